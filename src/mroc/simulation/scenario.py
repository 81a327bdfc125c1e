"""One point of a study's grid: how its samples are made, and from which random numbers."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import expit, logit

from mroc.config.distributions import Distribution
from mroc.config.formula import Formula
from mroc.errors import InputError
from mroc.sample import Floats, Sample

Cohort = Mapping[str, Floats]  # predictors from one file, whose rows are resampled together


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def stream(key: str, name: str, iteration: int = 0) -> np.random.Generator:
    """Random numbers that depend on these three alone."""
    return np.random.default_rng(np.frombuffer(bytes.fromhex(digest(key, name, iteration)), "<u4"))


class Scenario:
    """Predictors, a true and a predicted risk, and a value for each grid name."""

    def __init__(
        self,
        distributions: Mapping[str, Distribution],
        cohorts: Sequence[Cohort],
        formulas: Mapping[str, Formula],
        grid: Mapping[str, float],
    ) -> None:
        self.distributions = dict(sorted(distributions.items()))
        self.cohorts = sorted(cohorts, key=min)
        self.formulas = formulas  # true_logit or true_risk, and predicted_logit or predicted_risk
        self.grid = {name: np.float64(value) for name, value in grid.items()}
        self.n = int(grid["n"])

    def definition(self, cohort_digests: Sequence[str]) -> dict[str, Any]:
        """All that the samples depend on, in one spelling."""
        return {
            "predictors": {name: str(source) for name, source in self.distributions.items()},
            "resampled": sorted(cohort_digests),
            **{key: str(formula) for key, formula in self.formulas.items()},
            "grid": self.grid,
        }

    def population(self, n: int, rng: np.random.Generator) -> tuple[Floats, Sample]:
        """The true risks of n subjects, and their outcomes and predictions."""
        values: dict[str, Any] = dict(self.grid)
        for name, sampler in self._samplers.items():
            values[name] = sampler(n, rng)
        for cohort in self.cohorts:
            rows = rng.integers(len(cohort[min(cohort)]), size=n)
            values |= {name: column[rows] for name, column in cohort.items()}
        true_risk, _ = self._risk_and_logit("true", values, n)
        outcome = (rng.random(n) < true_risk).astype(np.int64)
        return true_risk, Sample(outcome, *self._risk_and_logit("predicted", values, n))

    def sample(self, key: str, iteration: int) -> Sample:
        return self.population(self.n, stream(key, "sample", iteration))[1]

    @cached_property
    def _samplers(self) -> dict[str, Any]:
        return {name: source.sampler(self.grid) for name, source in self.distributions.items()}

    def _risk_and_logit(self, role: str, values: dict[str, Any], n: int) -> tuple[Floats, Floats]:
        is_logit = f"{role}_logit" in self.formulas
        key = f"{role}_logit" if is_logit else f"{role}_risk"
        formula = self.formulas[key]
        result = formula(values) + np.zeros(n)
        wrong = np.isnan(result) if is_logit else ~((result >= 0) & (result <= 1))
        if wrong.any():
            row = wrong.argmax()
            inputs = ", ".join(
                f"{name} = {np.broadcast_to(values[name], n)[row]:.4g}"
                for name in sorted(formula.names)
            )
            raise InputError(
                f"{key} gives {result[row]:.4g}".replace("nan", "NaN")
                + (f" at {inputs}" if inputs else "")
                + ". It must give a number for every subject, and a risk must lie from 0 to 1. "
                "Change the predictor's distribution, or use abs() or clip()."
            )
        return (expit(result), result) if is_logit else (result, logit(result))
