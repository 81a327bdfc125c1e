"""Holm's correction, for a family of p-values or of validations."""

from collections.abc import Sequence

import numpy as np

from mroc.data.sample import Floats
from mroc.validation.result import Validation


def holm(pvalues: Floats) -> Floats:
    """NaN stays NaN, and is no member of the family."""
    order = pvalues.argsort()[: np.count_nonzero(~np.isnan(pvalues))]
    adjusted = np.full_like(pvalues, np.nan)
    adjusted[order] = np.maximum.accumulate(pvalues[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def adjust(family: Sequence[Validation]) -> None:
    for test in dict.fromkeys(name for result in family for name in result.tests):
        having = [result for result in family if test in result.tests]
        adjusted = holm(np.array([result.tests[test].pvalue for result in having]))
        size = int(np.count_nonzero(~np.isnan(adjusted)))
        for result, pvalue in zip(having, adjusted.tolist(), strict=True):
            result.holm[test] = {"pvalue_holm": pvalue, "family_size": size}
