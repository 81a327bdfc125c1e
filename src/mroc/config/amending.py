"""A config that extends another can amend its studies, by giving only what changes."""

from collections.abc import Mapping
from typing import Any

from mroc.errors import InputError, suggestion

_BY_ENTRY = "grid", "predictors", "columns", "figure", "figure_names"
_TRUE, _PREDICTED = {"true_logit", "true_risk"}, {"predicted_logit", "predicted_risk"}


def amended(inherited: Mapping[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """If any study amends one, the other inherited studies stay too. Otherwise all are replaced."""
    changes = {name: keys for name, keys in given.items() if _lacks_a_design(keys)}
    for name in changes.keys() - inherited.keys():
        hint = suggestion(name, inherited) if inherited else "That config has no studies."
        raise InputError(
            f"studies.{name} has no design of its own, and the extended config has no such study "
            f"to amend. {hint} A new study needs a true and a predicted risk, or a generator."
        )
    merged = {name: _merged(inherited[name], keys) for name, keys in changes.items()}
    return {**inherited, **given, **merged} if changes else given


def _lacks_a_design(keys: Any) -> bool:
    if not isinstance(keys, dict):
        return False
    return not ("generator" in keys or (_TRUE & keys.keys() and _PREDICTED & keys.keys()))


def _merged(study: Any, changes: dict[str, Any]) -> Any:
    if not isinstance(study, dict):
        return study
    replaced = [key for pair in (_TRUE, _PREDICTED) if pair & changes.keys() for key in pair]
    merged = {key: value for key, value in study.items() if key not in replaced} | changes
    for key in _BY_ENTRY:
        if isinstance(study.get(key), dict) and isinstance(changes.get(key), dict):
            merged[key] = study[key] | changes[key]
    return merged
