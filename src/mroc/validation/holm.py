"""Holm's correction, for a family of validations."""

from collections.abc import Sequence

import numpy as np

from mroc.numerics.holm import holm
from mroc.validation.result import Validation


def adjust(family: Sequence[Validation]) -> None:
    for test in dict.fromkeys(name for result in family for name in result.tests):
        having = [result for result in family if test in result.tests]
        adjusted = holm(np.array([result.tests[test].pvalue for result in having]))
        size = int(np.count_nonzero(~np.isnan(adjusted)))
        for result, pvalue in zip(having, adjusted.tolist(), strict=True):
            result.holm[test] = {"pvalue_holm": pvalue, "family_size": size}
