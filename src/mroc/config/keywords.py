"""The keywords of `run_study` as a config of one study, so that they get the same checks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np

from mroc.config.config import Config
from mroc.config.loading import resolve
from mroc.config.study_keys import StudyKeys
from mroc.errors import InputError, suggestion, warn
from mroc.settings import check
from mroc.study.study import Study
from mroc.study.user_code import GIVEN, UserFunction
from mroc.study.values import scenario_value

_IN_THE_STUDY = [key for key in StudyKeys.model_fields if key not in Config.model_fields]
_AT_THE_TOP = ["name", "seed", "custom_tests", "custom_estimates", "note"]
_AT_THE_TOP += [key for key in StudyKeys.model_fields if key in Config.model_fields]
_AT_THE_TOP.remove("uses")  # nothing is stored, so nothing could be out of date


def study_from(keywords: Mapping[str, Any]) -> tuple[Config, Study]:
    if unknown := [key for key in keywords if key not in _IN_THE_STUDY + _AT_THE_TOP]:
        hint = suggestion(unknown[0], [*_IN_THE_STUDY, *_AT_THE_TOP, "workers", "progress"])
        raise InputError(f"run_study has no keyword {unknown[0]!r}. {hint}")
    typed = {key: _as_typed(value, key) for key, value in keywords.items() if value is not None}
    name = typed["name"] = str(typed.get("name") or "study")
    settings = {key: value for key, value in typed.items() if key in _AT_THE_TOP}
    settings["studies"] = {name: {key: x for key, x in typed.items() if key in _IN_THE_STUDY}}
    try:
        config = check(Config, resolve(settings, Path(), ()))
    except InputError as error:
        raise InputError(_for_python(str(error), name)) from None

    if "generator" in typed:
        for values in [keywords.get("grid") or {}, *_records(keywords.get("scenarios"))]:
            _warn_of_numbers_in_strings(values)

    def given(function: UserFunction, value: Any) -> UserFunction:
        return replace(function, given=value) if callable(value) else function

    study, generator = config.study(name), keywords.get("generator")
    own = {**(keywords.get("custom_tests") or {}), **(keywords.get("custom_estimates") or {})}
    study = replace(study, custom={key: given(x, own[key]) for key, x in study.custom.items()})
    if isinstance(study.generator, UserFunction):
        study = replace(study, generator=given(study.generator, generator))
    return config, study


def _records(scenarios: Any) -> Any:
    """The rows of a data frame, or of a list."""
    if hasattr(scenarios, "iterrows"):
        return scenarios.to_dict("records")
    return scenarios.to_dicts() if hasattr(scenarios, "to_dicts") else scenarios or []


def _warn_of_numbers_in_strings(grid: Mapping[str, Any]) -> None:
    for name, values in grid.items():
        for text in (x for x in np.ravel(np.array(values, object)) if isinstance(x, str)):
            if name != "n" and not isinstance(value := scenario_value(text.strip()), str):
                warn(
                    f"The generator gets the string {text!r} of {name} as the number {value:.6g}. "
                    f"To keep it a name, write 'name({text})'. For the number, give a number."
                )
                break


def _as_typed(value: Any, key: str) -> Any:
    """A value as it would stand in a config file: text, in lists and mappings."""
    if hasattr(value, "to_dicts") or hasattr(value, "iterrows"):
        value = _records(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | Number | Path):
        return str(value)
    if isinstance(value, Mapping):
        return {str(name): _as_typed(part, key) for name, part in value.items()}
    if callable(value) and key in ("generator", "custom_tests", "custom_estimates"):
        function = getattr(value, "func", value)  # inside a partial
        return GIVEN + getattr(function, "__name__", type(function).__name__)
    if isinstance(value, Iterable):
        parts = [_as_typed(part, key) for part in value]
        if key != "grid" or not any(isinstance(part, list | dict) for part in parts):
            return parts
        value = next(part for part in parts if isinstance(part, list | dict))
    if value is None and key not in ("grid", "scenarios"):
        return None
    if key in ("grid", "scenarios"):
        cure = "A scenario's value is a number or a name. Give a name, and look it up yourself."
    else:
        cure = 'Give a number or text, such as "norm(0, 1)", or write a generator.'
    raise InputError(f"{key} holds {value!r:.60}. {cure}")


def _for_python(message: str, study: str) -> str:
    """studies.study.grid.n becomes grid['n']."""
    message = re.sub(rf"^studies\.{re.escape(study)}(\.|: )", "", message)
    message = re.sub(r"`\w+: value` lines", "a dict", message)
    message = message.replace(", with each entry after a dash", "")
    return re.sub(r"^\w+(\.\w+)+", lambda path: re.sub(r"\.(\w+)", r"['\1']", path[0]), message)
