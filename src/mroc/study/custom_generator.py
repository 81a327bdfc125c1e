"""The generator that a user writes in Python."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from mroc.data.columns import as_column, check_risks
from mroc.data.construction import censored_sample
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, list_values, located
from mroc.study.formula import Formula
from mroc.study.generator import plain_values
from mroc.study.user_code import UserCodeError, UserFunction, call
from mroc.study.values import Values, evaluate


class CustomGenerator:
    def __init__(self, design: Mapping[str, Any], values: Values) -> None:
        source = UserFunction.at(design["generator"], "generate")
        self._function, self._scenario = source.load(), plain_values(values)
        # Its code is not among these, so that tidying it leaves the random numbers alone.
        self.definition = {"generator": source.name, "grid": values}
        self._horizon, self._censoring_groups = (
            float(evaluate(Formula(design[key]), values)) if key in design else None
            for key in ("horizon", "censoring_groups")
        )
        try:
            inspect.signature(self._function).bind(None, **self._scenario)
        except TypeError as error:
            raise InputError(
                f"the generator cannot take the scenario ({error}). Define it as "
                f"{source.name}(rng, *, {', '.join(values)})."
            ) from None

    def __call__(self, rng: np.random.Generator) -> Sample:
        returned = call(self._function, rng, **self._scenario)
        try:
            return self._as_sample(returned)
        except InputError as error:
            raise UserCodeError(f"returned an unusable sample. {error}") from None

    def _as_sample(self, returned: Any) -> Sample:
        if not (isinstance(returned, Mapping) or hasattr(returned, "columns")):
            raise InputError(
                f"It is a {type(returned).__name__}. Return a mapping or a data frame, as in "
                '{"outcome": y, "risk": p}.'
            )
        given = {name: returned[name] for name in getattr(returned, "columns", returned)}
        if "outcome" not in given or not given.keys() & {"risk", "logit"}:
            found = list_values(list(given)) or "nothing"
            raise InputError(f"It needs `outcome`, and `risk` or `logit`, but has {found}.")
        if ("time" in given) != (self._horizon is not None):
            raise InputError("A censored sample has `time`, and its study `horizon`. Give both.")
        outcome = as_column(given.pop("outcome"), "outcome")
        risk, logits = _risks_and_logits(given)
        if "true_risk" in given:
            with located("true_risk"):
                given["true_risk"] = check_risks(as_column(given["true_risk"], "it"))
        columns = {name: _column(values, len(outcome)) for name, values in given.items()}
        for name, column in {"risk": risk, **columns}.items():
            if len(column) != len(outcome):
                raise InputError(f"`{name}` has {len(column)} rows, and `outcome` {len(outcome)}.")

        if self._horizon is None:
            if not np.isin(outcome, [0, 1]).all():
                raise InputError(
                    f"`outcome` must be 0 or 1, not {list_values(np.unique(outcome))}."
                )
            sample = Sample(outcome.astype(np.int64), risk, logits)
        else:
            time, groups = as_column(columns["time"], "time"), self._censoring_groups
            sample = censored_sample(
                outcome, risk, logits, time, self._horizon, 1 if groups is None else groups
            )
        return replace(sample, columns=columns, scenario=self._scenario)


def _risks_and_logits(given: dict[str, Any]) -> tuple[Floats, Floats]:
    if "logit" not in given:
        risk = check_risks(as_column(given.pop("risk"), "risk"))
        return risk, logit(risk)
    logits = as_column(given.pop("logit"), "logit")
    risk = as_column(given.pop("risk"), "risk") if "risk" in given else expit(logits)
    if len(risk) != len(logits) or not np.allclose(risk, expit(logits)):
        raise InputError("`risk` and `logit` disagree. Return only one of them.")
    return expit(logits), logits


def _column(values: Any, n: int) -> NDArray[Any]:
    """One value stands for every subject's."""
    array = np.asarray(values)
    return array if array.ndim else np.full(n, array)
