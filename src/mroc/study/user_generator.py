"""The generator that a user writes."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mroc.data.columns import as_column, as_risks, check_same_labels, is_number, unmasked
from mroc.data.construction import make_sample
from mroc.data.sample import Sample
from mroc.errors import InputError, check_known, list_values, located
from mroc.study.user_code import UserFunction, call
from mroc.study.user_errors import UserCodeError
from mroc.study.values import Values

ONLY_MODEL = ""  # the name of a model that a generator gives without one


class Model(NamedTuple):
    """One model in one iteration."""

    sample: Sample
    truth: Mapping[str, float]  # by estimate


class UserGenerator:
    def __init__(
        self,
        source: UserFunction,
        values: Values,
        arguments: dict[str, Any],
        horizon: float | None,
        censoring_groups: float | str,
    ) -> None:
        self._function, self._scenario = source.load(), arguments
        self._horizon, self._censoring_groups = horizon, censoring_groups
        # Its code is not among these, so that tidying it leaves the random numbers alone.
        self.definition: dict[str, Any] = {"generator": source.name, "grid": values}
        source.kind.check_generator(self._function, source.name, values)

    def __call__(self, rng: np.random.Generator, /, **instead: Any) -> Sample:
        """The first model's sample."""
        return next(iter(self.models(rng, **instead).values())).sample

    def models(self, rng: np.random.Generator, /, **instead: Any) -> dict[str, Model]:
        returned = call(self._function, rng, **self._scenario | instead)
        try:
            return self._as_models(returned)
        except InputError as error:
            raise UserCodeError(f"returned an unusable sample. {error}") from None

    def _as_models(self, returned: Any) -> dict[str, Model]:
        if not (isinstance(returned, Mapping) or hasattr(returned, "columns")):
            raise InputError(
                f"It is a {type(returned).__name__}. Return a mapping or a data frame, as in "
                '{"outcome": y, "risk": p}.'
            )
        given = {name: returned[name] for name in getattr(returned, "columns", returned)}
        if "outcome" not in given or not given.keys() & {"risk", "logit"}:
            found = list_values(list(given)) or "nothing"
            raise InputError(f"It needs `outcome`, and `risk` or `logit`, but has {found}.")
        truth = given.pop("truth") if isinstance(given.get("truth"), Mapping) else {}
        by_model = _by_model({key: given.pop(key) for key in ("risk", "logit") if key in given})
        samples: dict[str, Sample] = {}
        for name, predictions in by_model.items():
            with located(f"The model {name}") if name else nullcontext():
                samples[name] = self._as_sample(given | predictions)
        return {
            name: Model(x, _truth_of(name, truth, list(samples))) for name, x in samples.items()
        }

    def _as_sample(self, given: dict[str, Any]) -> Sample:
        check_same_labels({f"`{name}`": column for name, column in given.items()}, strict=False)
        given = {name: x.to_numpy() if hasattr(x, "iloc") else x for name, x in given.items()}
        name = "logit" if "logit" in given else "risk"
        sample = make_sample(
            given.pop("outcome"),
            given.pop(name),
            given.get("time"),
            self._horizon,
            self._censoring_groups,
            as_logits=name == "logit",
            names=("`outcome`", f"`{name}`"),
            reviewed=False,
        )
        if "risk" in given:
            risk = as_column(given.pop("risk"), "`risk`")
            if len(risk) != sample.n or not np.allclose(risk, sample.risk):
                raise InputError("`risk` and `logit` disagree. Return only one of them.")
        if "true_risk" in given:
            with located("true_risk"):
                given["true_risk"] = as_risks(given["true_risk"], "it")
        columns = {name: _column(values, sample.n) for name, values in given.items()}
        for name, column in columns.items():
            if len(column) != sample.n:
                raise InputError(f"`{name}` has {len(column)} rows, and `outcome` {sample.n}.")
        return replace(sample, columns=columns, scenario=self._scenario)


def _by_model(predictions: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each model's `risk`, `logit` or both."""
    predictions = {
        key: {name: x[name] for name in x.columns} if len(getattr(x, "columns", ())) > 1 else x
        for key, x in predictions.items()
    }
    if not any(isinstance(x, Mapping) for x in predictions.values()):
        return {ONLY_MODEL: predictions}
    by_model: dict[str, dict[str, Any]] = {}
    for key, models in predictions.items():
        if not (isinstance(models, Mapping) and models and all(map(str, models))):
            raise InputError(f'Name each model under `{key}`, as in {{"full": p1, "small": p2}}.')
        for name, values in models.items():
            by_model.setdefault(str(name), {})[key] = values
    return by_model


def _truth_of(model: str, truth: Mapping[str, Any], models: list[str]) -> dict[str, float]:
    found = {}
    for estimate, value in truth.items():
        if isinstance(value, Mapping):
            check_known(map(str, value), models, f"truth.{estimate}")
            value = {str(name): x for name, x in value.items()}.get(model, np.nan)
        if not is_number(value):
            raise InputError(f"truth.{estimate} must be a number, or one for each model.")
        found[str(estimate)] = float(value)
    return found


def _column(values: Any, n: int) -> NDArray[Any]:
    """One value stands for every subject's."""
    array = np.asarray(unmasked(values))
    return array if array.ndim else np.full(n, array)
