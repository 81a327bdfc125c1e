"""A cohort as samples: one for each model, with the subgroups."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from mroc.data.columns import check_count
from mroc.data.construction import make_sample
from mroc.data.sample import Mask, Sample
from mroc.errors import counted, option, per_column


@dataclass(frozen=True)
class Cohort:
    samples: dict[str, Sample]  # by model
    subgroups: dict[str, Mask] = field(default_factory=dict)
    # The rest only describe it.
    file: str = ""
    dropped: int = 0
    gaps: dict[str, int] = field(default_factory=dict)  # the missing values in each column
    event: str = "1"  # what the outcome's value for an event is called
    outcome: str = ""
    by: str | None = None

    @property
    def source(self) -> str:
        dropped = "No rows were dropped."
        if self.dropped:
            rows = counted(self.dropped, "row")
            dropped = f"Dropped {rows} with a missing value ({per_column(self.gaps)})."
        return self.file and f"{Path(self.file).name}. {dropped}"

    def sample(self, model: str, subgroup: str | None) -> Sample:
        whole = self.samples[model]
        return whole if subgroup is None else whole.take(self.subgroups[subgroup])


def make_samples(
    y: ArrayLike,
    risks: Mapping[str, Any],
    time: ArrayLike | None,
    horizon: float | None,
    censoring_groups: int,
    resamples: int,
    as_logits: bool = False,
) -> dict[str, Sample]:
    """One for each model, all with the same weights and resamples. They are not yet reviewed."""
    resamples = check_count(resamples, option("resamples"), 20, 100_000)
    make = partial(make_sample, y, as_logits=as_logits, reviewed=False)
    samples: dict[str, Sample] = {}
    for name, p in risks.items():
        first = next(iter(samples.values())).risk if samples else None
        sample = make(p, time, horizon, censoring_groups, names=("y", name), first_risk=first)
        samples[name] = replace(sample, resamples=resamples)
    return samples
