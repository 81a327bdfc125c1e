"""The generator that a user writes in Python."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mroc.data.columns import as_column, as_risks, check_same_labels
from mroc.data.construction import make_sample
from mroc.data.sample import Sample
from mroc.errors import InputError, list_values, located
from mroc.study.user_code import UserCodeError, UserFunction, call
from mroc.study.values import Values, plain_values


class UserGenerator:
    def __init__(
        self, source: UserFunction, values: Values, horizon: float | None, censoring_groups: float
    ) -> None:
        self._function, self._scenario = source.load(), plain_values(values)
        self._horizon, self._censoring_groups = horizon, censoring_groups
        # Its code is not among these, so that tidying it leaves the random numbers alone.
        self.definition: dict[str, Any] = {"generator": source.name, "grid": values}
        try:
            inspect.signature(self._function).bind(None, **self._scenario)
        except TypeError as error:
            raise InputError(
                f"the generator cannot take the scenario ({error}). Define it as "
                f"{source.name}(rng, *, {', '.join(values)})."
            ) from None

    def __call__(self, rng: np.random.Generator, /, **instead: Any) -> Sample:
        returned = call(self._function, rng, **self._scenario | instead)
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
        check_same_labels({f"`{name}`": column for name, column in given.items()}, strict=False)
        given = {name: x.to_numpy() if hasattr(x, "iloc") else x for name, x in given.items()}
        as_logits, outcome = "logit" in given, given.pop("outcome")
        name = "logit" if as_logits else "risk"
        sample = make_sample(
            outcome,
            given.pop(name),
            given.get("time"),
            self._horizon,
            self._censoring_groups,
            as_logits=as_logits,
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


def _column(values: Any, n: int) -> NDArray[Any]:
    """One value stands for every subject's."""
    array = np.asarray(values)
    return array if array.ndim else np.full(n, array)
