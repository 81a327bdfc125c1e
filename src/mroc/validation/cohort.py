"""A cohort as samples: one for each model, with the subgroups."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from mroc.data.censored import CensoredSample, regrouped, with_automatic_groups
from mroc.data.columns import check_count
from mroc.data.construction import make_sample
from mroc.data.sample import Integers, Mask, Sample
from mroc.errors import InputError, collected_warnings, counted, option, per_column


@dataclass(frozen=True)
class Cohort:
    samples: dict[str, Sample]  # by model
    subgroups: dict[str, Mask] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict, kw_only=True)  # on each model's input
    imputation: Integers | None = field(default=None, kw_only=True)  # each row's, if stacked
    # The rest only describe it.
    file: str = ""
    dropped: int = 0
    gaps: dict[str, int] = field(default_factory=dict)  # the missing values in each column
    event: str = "1"  # what the outcome's value for an event is called
    outcome: str = ""
    by: str | None = None

    @property
    def source(self) -> str:
        return self.file and f"{Path(self.file).name}. {self.rows_used}"

    @property
    def rows_used(self) -> str:
        if not self.dropped:
            return self.file and "No rows were dropped."
        rows = counted(self.dropped, "row")
        return f"We dropped {rows} with a missing value ({per_column(self.gaps)})."

    def sample(self, model: str, subgroup: str | None) -> Sample:
        whole = self.samples[model]
        return whole if subgroup is None else regrouped(whole.take(self.subgroups[subgroup]))

    def imputations(self) -> list["Cohort"]:
        """Each as a cohort of its own. One that was not imputed is the only one."""
        if self.imputation is None:
            return [self]
        each = [self._take(self.imputation == m) for m in range(self.imputation.max() + 1)]
        for name in self.subgroups:
            if len({x.subgroups[name].sum() for x in each}) > 1:
                raise InputError(
                    f"The subgroup {name} has other subjects in each imputation, so it cannot be "
                    f"pooled. Give {option('by')} a column that was not imputed."
                )
        return each

    def _take(self, rows: Mask) -> "Cohort":
        samples = {name: regrouped(x.take(rows)) for name, x in self.samples.items()}
        subgroups = {name: x[rows] for name, x in self.subgroups.items()}
        return replace(self, samples=samples, subgroups=subgroups, imputation=None)

    def with_automatic_groups(self) -> "Cohort":
        samples: dict[str, Sample] = {
            name: with_automatic_groups(replace(x, first_risk=None))
            for name, x in self.samples.items()
            if isinstance(x, CensoredSample)
        }
        return replace(self, samples=samples)


def make_cohort(
    y: ArrayLike,
    risks: Mapping[str, Any],
    time: ArrayLike | None,
    horizon: float | None,
    censoring_groups: int | str,
    resamples: int,
    as_logits: bool = False,
    called: str = "{}",
) -> Cohort:
    """A sample for each model, not yet reviewed. `called` is how errors spell a model's name."""
    resamples = check_count(resamples, option("resamples"), 20, 100_000)
    make = partial(make_sample, y, as_logits=as_logits, reviewed=False)
    samples: dict[str, Sample] = {}
    notes = {}
    for name, p in risks.items():
        with collected_warnings() as notes[name]:
            sample = make(p, time, horizon, censoring_groups, names=("y", called.format(name)))
        if samples and isinstance(sample, CensoredSample) and censoring_groups == 1:
            # The models have the same weights, so they share the first one's resamples too.
            sample = replace(sample, first_risk=next(iter(samples.values())).risk)
        samples[name] = replace(sample, resamples=resamples)
    return Cohort(samples, notes=notes)
