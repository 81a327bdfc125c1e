"""The generator that a config's predictors and formulas describe."""

import hashlib
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from mroc.data.construction import make_sample
from mroc.data.sample import Floats, Sample
from mroc.errors import InputError, warn
from mroc.files import files_in, sha256
from mroc.study.distributions import Distribution, Sampler
from mroc.study.formula import Formula
from mroc.study.prevalence import INTERCEPT, solve_intercept
from mroc.study.streams import digest, stream
from mroc.study.values import Values, evaluate

Columns = Mapping[str, Floats]

_formula, _distribution = cache(Formula), cache(Distribution)  # a study's scenarios share them
_intercepts: dict[str, float] = {}  # and these
_SOLVING_SUBJECTS = 1_000_000


class FileColumn(NamedTuple):
    file: str
    column: str
    drop_missing: bool = False


class Formulas(NamedTuple):
    predictors: Mapping[str, str | FileColumn]  # a distribution, or a column to resample
    columns: Mapping[str, str]
    risks: Mapping[str, str]  # true_logit or true_risk, and predicted_logit or predicted_risk
    prevalence: str | None = None  # the mean true risk, which defines `intercept`

    def by_key(self) -> Iterator[tuple[str, Formula]]:
        """Each formula, in the order in which they are computed."""
        for name, source in self.predictors.items():
            arguments = _distribution(source).arguments if isinstance(source, str) else {}
            yield from ((f"predictors.{name}", formula) for formula in arguments.values())
        yield from ((f"columns.{name}", _formula(text)) for name, text in self.columns.items())
        yield from ((key, _formula(text)) for key, text in self.risks.items())

    def behind_true_risk(self) -> set[str]:
        """The names on which the true risk depends, directly or through columns and predictors."""
        names: set[str] = set()
        for key, formula in reversed([*self.by_key()]):
            if key.startswith("true_") or key.partition(".")[2] in names:
                names |= formula.names | formula.text_names
        return names


class FormulaGenerator:
    def __init__(self, design: Formulas, values: Values, arguments: dict[str, Any]) -> None:
        self._distributions: dict[str, Distribution] = {}
        by_file: dict[str, dict[str, FileColumn]] = {}
        for name, source in sorted(design.predictors.items()):
            if isinstance(source, str):
                self._distributions[name] = _distribution(source)
            else:
                by_file.setdefault(source.file, {})[name] = source
        _join_spellings(by_file)
        files = [_read(file, wanted) for file, wanted in by_file.items()]
        self._resampled = sorted((columns for columns, _ in files), key=min)
        self.files = {Path(file): x for file, (_, x) in zip(by_file, files, strict=True)}  # digests
        self._derived = {name: _formula(text) for name, text in design.columns.items()}
        self._formulas = {key: _formula(text) for key, text in design.risks.items()}
        self._values = {k: x if isinstance(x, str) else np.float64(x) for k, x in values.items()}
        self._scenario = arguments
        self._solved: dict[str, np.float64] = {}
        if design.prevalence:
            target = float(evaluate(_formula(design.prevalence), values))
            self._solved[INTERCEPT] = np.float64(self._intercept(design, target))

    @property
    def definition(self) -> dict[str, Any]:
        """What, beside the seed, its random numbers derive from, in one spelling."""
        derived = {name: str(formula) for name, formula in self._derived.items()}
        return {
            "predictors": {name: str(source) for name, source in self._distributions.items()},
            "resampled": sorted(self.files.values()),
            **({"columns": derived} if derived else {}),
            **{key: str(formula) for key, formula in self._formulas.items()},
            **self._solved,
            "grid": self._values,
        }

    def __call__(self, rng: np.random.Generator) -> Sample:
        return self.subjects(self._scenario["n"], rng)

    def subjects(self, n: int, rng: np.random.Generator) -> Sample:
        constants = self._values | self._solved
        columns = self._with_derived(self._predictors(n, rng), constants, n)
        true, is_logit = self._evaluate("true", constants | columns, n)
        true_risk = expit(true) if is_logit else true
        predicted, is_logit = self._evaluate("predicted", constants | columns, n)
        sample = make_sample(
            rng.random(n) < true_risk, predicted, as_logits=is_logit, reviewed=False
        )
        return replace(sample, columns=columns | {"true_risk": true_risk}, scenario=self._scenario)

    def _predictors(self, n: int, rng: np.random.Generator) -> dict[str, Floats]:
        columns = {name: sampler(n, rng) for name, sampler in self._samplers.items()}
        for file in self._resampled:  # a file's columns are resampled together, row by row
            rows = rng.integers(len(file[min(file)]), size=n)
            columns |= {name: column[rows] for name, column in file.items()}
        return columns

    def _with_derived(
        self, predictors: Columns, constants: dict[str, Any], n: int
    ) -> dict[str, Floats]:
        columns = dict(predictors)
        for name, formula in self._derived.items():
            columns[name] = evaluate(formula, constants | columns) + np.zeros(n)
        return columns

    def _intercept(self, design: Formulas, prevalence: float) -> float:
        """Scenarios that differ only in values on which the true risk does not depend share it."""
        used = {name: x for name, x in self._values.items() if name in design.behind_true_risk()}
        if (key := digest(self.definition | {"grid": used}, prevalence)) not in _intercepts:
            predictors = self._predictors(_SOLVING_SUBJECTS, stream("prevalence", "predictors"))

            def mean_risk(intercept: float) -> float:
                values: dict[str, Any] = self._values | {INTERCEPT: intercept}
                values = values | self._with_derived(predictors, values, _SOLVING_SUBJECTS)
                if "true_logit" in self._formulas:
                    return float(np.mean(expit(evaluate(self._formulas["true_logit"], values))))
                return float(np.mean(np.clip(evaluate(self._formulas["true_risk"], values), 0, 1)))

            _intercepts[key] = solve_intercept(mean_risk, prevalence)
        return _intercepts[key]

    @cached_property
    def _samplers(self) -> dict[str, Sampler]:
        return {name: source.sampler(self._values) for name, source in self._distributions.items()}

    def _evaluate(self, role: str, values: Mapping[str, Any], n: int) -> tuple[Floats, bool]:
        """The true or predicted risks, and whether they are logits."""
        is_logit = f"{role}_logit" in self._formulas
        key = f"{role}_logit" if is_logit else f"{role}_risk"
        formula = self._formulas[key]
        result = evaluate(formula, values) + np.zeros(n)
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
        return result, is_logit


def _join_spellings(by_file: dict[str, dict[str, FileColumn]]) -> None:
    """book.xlsx and book.xlsx#data may be one sheet, whose rows must then stay together."""
    for with_sheet in list(by_file):
        if wanted := by_file.get(book := with_sheet.rpartition("#")[0]):
            with suppress(InputError):
                if _read(with_sheet, wanted)[1] == _read(book, wanted)[1]:
                    by_file[with_sheet] |= by_file.pop(book)


def _read(file: str, wanted: Mapping[str, FileColumn]) -> tuple[Columns, str]:
    """Each scenario asks, so a file is parsed again only once its bytes have changed."""
    contents = []
    for path in filter(None, (file, file.rpartition("#")[0])):
        with suppress(OSError):
            contents += [(x, sha256(x)) for x in files_in(Path(path))]
    return _read_file(file, tuple(wanted.items()), tuple(contents))


@lru_cache(maxsize=32)
def _read_file(
    file: str, wanted: tuple[tuple[str, FileColumn], ...], _: Hashable
) -> tuple[Columns, str]:
    """The columns, and a digest of their values, which a new encoding or name leaves alone."""
    from mroc.data.tables.table import read_table  # loads pandas

    table = read_table(file, [source.column for _, source in wanted])
    table = table.complete(any(source.drop_missing for _, source in wanted))
    for source in dict(wanted).values():
        if doubt := table.two_readings(source.column):
            warn(f"{doubt} The label's value is used.")
    columns = {name: table.measurements(source.column) for name, source in wanted}
    return columns, digest({k: hashlib.sha256(v.tobytes()).hexdigest() for k, v in columns.items()})
