"""An outcome with several classes: each against the rest, and all of them together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mroc.data.columns import as_risks, check_count, check_same_labels, significant_digits
from mroc.data.construction import make_sample
from mroc.data.doubts import SURVIVAL
from mroc.data.sample import Floats, Integers
from mroc.data.tables.outcomes import matching
from mroc.data.tables.table import Table, table_of
from mroc.errors import (
    InputError,
    collected_warnings,
    counted,
    list_values,
    repeated_warnings,
    warn,
)
from mroc.methods.mroc import Seed
from mroc.methods.multiclass import multiclass_brier, multinomial_likelihood_ratio, pdi
from mroc.methods.results import Result
from mroc.numerics.holm import holm
from mroc.progress import with_progress
from mroc.validation import claims
from mroc.validation.analysis import DEFAULT_SEED, Analysis, analyse
from mroc.validation.class_results import MAX_CLASSES, ClassValidation
from mroc.validation.coding import by_name
from mroc.validation.cohort import Cohort
from mroc.validation.comparing import facts_of
from mroc.validation.holm import adjust
from mroc.validation.number_text import LEVEL


def validate_classes(
    y: ArrayLike,
    risks: Any,
    *,
    classes: Sequence[Any] | None = None,
    method: str = "exact",
    tests: Sequence[str] | None = None,
    n_draws: int = 100_000,
    rng: Seed = DEFAULT_SEED,
    workers: int = 1,
    progress: bool | None = None,
) -> ClassValidation:
    """Validate the risks of an outcome with several classes.

    Parameters
    ----------
    y : array_like
        Each subject's class.
    risks : DataFrame, dict or 2-D array
        A column for each class, named after it. Each row sums to 1.
    classes : list, optional
        For an array: its columns' classes, such as scikit-learn's `model.classes_`.
    method, tests, n_draws, rng, workers, progress
        As for `validate`.

    Returns
    -------
    ClassValidation

    Examples
    --------
    >>> risks = [[0.5, 0.3, 0.2], [0.2, 0.5, 0.3], [0.1, 0.3, 0.6], [0.3, 0.3, 0.4]] * 9
    >>> y = ["low", "middle", "high"] * 12
    >>> list(validate_classes(y, risks, classes=["low", "middle", "high"]).classes)
    ['low', 'middle', 'high']
    """
    given = _by_class(risks, classes)
    check_same_labels({"y": y, **{f"risks[{name!r}]": x for name, x in given.items()}})
    with repeated_warnings() as notes:
        columns = {name: as_risks(x, f"The risk of {name}") for name, x in given.items()}
        how = Analysis(n_draws, rng, workers, progress, method, tests=tests)
        found = analyse_classes(table_of(y, "y"), "y", columns, how)
    for name, result in found.classes.items():
        for note in result.warnings:
            warn(f"Class {name}: {note}")
    return replace(found, warnings=notes)


def _by_class(risks: Any, classes: Sequence[Any] | None) -> dict[str, Any]:
    names = None if classes is None else [str(name) for name in classes]
    if isinstance(risks, Mapping) or hasattr(risks, "columns"):
        given = by_name(risks)
        if names is None or names == list(given):
            return given
        if list(given) != [str(place) for place in range(len(given))]:  # which are no names
            raise InputError("The columns' names already say their classes. Leave out `classes`.")
        columns = list(given.values())
    elif (table := np.asarray(risks)).ndim == 2:
        columns = list(table.T)
    else:
        raise InputError("Give the risks as a table, with a column for each class.")
    if names is None or len(set(names)) < len(names):
        raise InputError(
            "Say which class each column of the risks is for, once each, as in "
            "classes=model.classes_."
        )
    if len(names) != len(columns):
        raise InputError(
            f"There are {len(names)} classes, and {counted(len(columns), 'column')} of risks. Give "
            "a column for every class."
        )
    return dict(zip(names, columns, strict=True))


def analyse_classes(
    table: Table, outcome: str, risks: Mapping[str, Floats], how: Analysis
) -> ClassValidation:
    y, matrix = _classes_in(table, outcome, list(risks)), _summing_to_1(table, risks)
    classes = {}
    is_misordered = _warn_if_misordered(y, matrix, list(risks))
    for k, (name, risk) in enumerate(with_progress(risks.items(), "Classes", how.progress)):
        with collected_warnings() as notes:
            result = analyse(make_sample(y == k, risk).with_intervals(how.intervals), None, how)
        notes = [note for note in notes if not (is_misordered and note.startswith(SURVIVAL))]
        classes[name] = replace(result, warnings=notes)
        if not result.events:
            warn(
                f"The class {name} never occurs, so only its mean risk is tested, and there is no "
                "PDI."
            )
    numbers = [result.numbers() for result in classes.values()]
    unified, adjusted = _joined([claims.pvalue_of(x, claims.headline(x)) for x in numbers])
    if len(classes) > 2:
        adjust(list(classes.values()))
        for result, pvalue in zip(classes.values(), adjusted.tolist(), strict=True):
            result.holm["unified"] = {"pvalue_holm": pvalue, "family_size": len(classes)}
    tests = {"unified": unified, "likelihood_ratio": multinomial_likelihood_ratio(y, matrix)}
    if "named_tests" in numbers[0]:
        tests["with_named_tests"], adjusted = _joined([claims.decider(x).pvalue for x in numbers])
    measures = {"brier": multiclass_brier(y, matrix), "pdi": pdi(y, matrix)}
    at_fault = [name for name, pvalue in zip(classes, adjusted, strict=True) if pvalue < LEVEL]
    cohort = Cohort({}, outcome=f"The classes are {list_values(list(classes), MAX_CLASSES)}.")
    return ClassValidation(classes, tests, measures, at_fault, facts=facts_of(cohort, None, how))


def _joined(pvalues: list[float]) -> tuple[Result, Floats]:
    """The joint test of the classes, and each one's p-value after Holm's correction."""
    if len(pvalues) == 2:  # they are one binary outcome
        return Result(pvalues[-1], pvalues[-1]), np.full(2, pvalues[-1])
    adjusted = holm(np.array(pvalues))
    return Result(min(pvalues), float(adjusted.min())), adjusted


def _warn_if_misordered(y: Integers, risks: Floats, names: list[str]) -> bool:
    """If the columns would fit the outcomes far better under other names."""
    from scipy.optimize import linear_sum_assignment

    fit = np.eye(len(names))[y].T @ np.log(risks.clip(1e-4))  # by class and column
    _, best = linear_sum_assignment(fit, maximize=True)
    if len(names) == 2 or fit[range(len(names)), best].sum() - np.trace(fit) < max(
        10, 0.05 * len(y)
    ):
        return False
    warn(
        "The columns of risks seem to be in another order than their classes: they fit far better "
        f"as {list_values([names[k] for k in best.argsort()], MAX_CLASSES)}. Check which is which."
    )
    return True


def _classes_in(table: Table, outcome: str, names: list[str]) -> Integers:
    check_count(len(names), "The number of classes", 2, MAX_CLASSES)
    labels = table.names(outcome)
    # As typed, if that accounts for every row, or if only letter case tells the classes apart.
    if labels.isin(names).all() or len({name.lower() for name in names}) < len(names):
        rows = np.array([(labels == name).to_numpy() for name in names])
    else:
        rows = np.array([matching(table, outcome, name) for name in names])
    if (twice := rows.sum(axis=0) > 1).any():
        alike = list(compress(names, rows[:, twice.argmax()]))
        raise InputError(
            f"The classes {list_values(alike)} name the same subjects. Give each class once."
        )
    if (lacking := np.ravel(rows.sum(axis=0) == 0)).any():
        raise InputError(
            f"{table.file}: the outcome is {labels.iloc[lacking.argmax()]!r:.60} on "
            f"{table.place(lacking)}, and no column of risks is for that class. Classes are "
            f"matched by name, and those given are {list_values(names, MAX_CLASSES)}."
        )
    return np.asarray(rows.argmax(axis=0))


def _summing_to_1(table: Table, risks: Mapping[str, Floats]) -> Floats:
    if {len(table)} != {len(x) for x in risks.values()}:
        raise InputError(
            "The outcomes and the risks differ in length. Give a row for each subject."
        )
    matrix = np.column_stack(list(risks.values()))
    decimals = next((d for d in (2, 3, 4) if np.abs(matrix - matrix.round(d)).max() < 1e-7), 4)
    decimals = min(decimals, 2 if significant_digits(matrix) <= 2 else 3)
    tolerance = max(len(risks) * 0.5 * 10.0**-decimals, 2**-8) + 1e-6  # the second is bfloat16's
    if (wrong := np.abs(matrix.sum(axis=1) - 1) > tolerance).any():
        raise InputError(
            f"{table.file}: the risks sum to {matrix[wrong][0].sum():.4g} on {table.place(wrong)}, "
            f"not to 1; that holds for {counted(wrong.sum(), 'row')}. Give a column for every "
            "class. If each has a model of its own, validate them one by one."
        )
    return matrix
