"""Where a scenario's predictors come from: a distribution, or the rows of a user's file."""

import ast
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mroc.data.sample import Floats
from mroc.errors import InputError, suggestion, warn
from mroc.study.formula import Formula, parse
from mroc.study.values import evaluate

Sampler = Callable[[int, np.random.Generator], Floats]


class Distribution:
    """A `scipy.stats` distribution, written as a call whose arguments are formulas."""

    def __init__(self, text: str) -> None:
        match parse(text):
            case ast.Name(name):
                arguments: list[ast.expr] = []
                keywords: list[ast.keyword] = []
            case ast.Call(ast.Name(name), arguments, keywords):
                pass
            case _:
                raise InputError(f"{text!r} is not a distribution. Write one such as norm(0, 1).")
        self.name = name
        shapes, optional = _parameters(name)
        known = [*shapes, *optional]
        given = [*known[: len(arguments)], *(str(keyword.arg) for keyword in keywords)]
        values = [*arguments, *(keyword.value for keyword in keywords)]
        if len(set(given)) != len(values) or not set(shapes) <= set(given) <= set(known):
            defaults = (f"{parameter}={value:g}" for parameter, value in optional.items())
            raise InputError(f"{text!r} does not fit {name}({', '.join([*shapes, *defaults])}).")
        self.arguments = {key: Formula(str(value)) for key, value in optional.items()}
        self.arguments |= {key: Formula(value) for key, value in zip(given, values, strict=True)}
        self._is_loc_unnamed = len(arguments) > len(shapes)

    def __str__(self) -> str:
        arguments = (f"{key}={self.arguments[key]}" for key in sorted(self.arguments))
        return f"{self.name}({', '.join(arguments)})"

    def sampler(self, grid: Mapping[str, Any]) -> Sampler:
        values = {key: float(evaluate(formula, grid)) for key, formula in self.arguments.items()}
        if self.name == "norm" and values["scale"] > 0:
            return lambda n, rng: rng.standard_normal(n) * values["scale"] + values["loc"]
        family = _families()[self.name]
        shown = ", ".join(f"{key}={value:g}" for key, value in values.items())
        if np.isnan(family.support(**values)).any():
            raise InputError(f"{self.name}({shown}) is not a distribution. Check its arguments.")
        low, high = family.support(**values)
        if self._is_loc_unnamed and values["loc"] != 0 and np.isfinite(low):
            warn(
                f"{self.name}({shown}) draws from {low:g} to {high:g}, since SciPy reads such "
                "arguments as a shift and a scale, not as limits or a rate. If that is meant, "
                "write them with loc= and scale=."
            )
        whole = {key: int(value) if value.is_integer() else value for key, value in values.items()}
        return lambda n, rng: np.asarray(family.rvs(**whole, size=n, random_state=rng), dtype=float)


def _parameters(name: str) -> tuple[list[str], dict[str, float]]:
    """The shape parameters of a family, and its optional ones with their defaults."""
    # The normal is known without scipy.stats, whose import would double a job's start-up.
    if name == "norm":
        return [], {"loc": 0, "scale": 1}
    families = _families()
    if name not in families:
        hint = suggestion(name, families, most=8)
        raise InputError(f"scipy.stats has no distribution {name!r}. {hint}")
    shapes = (families[name].shapes or "").replace(",", " ").split()
    return shapes, {"loc": 0, "scale": 1} if hasattr(families[name], "pdf") else {"loc": 0}


def _families() -> dict[str, Any]:
    from scipy import stats

    kinds = stats.rv_continuous, stats.rv_discrete
    common = dict.fromkeys(["norm", "uniform", "bernoulli", "expon", "lognorm", "beta", "t"])
    return common | {name: item for name, item in vars(stats).items() if isinstance(item, kinds)}
