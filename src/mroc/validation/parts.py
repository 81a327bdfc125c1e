"""The results of several models in a cohort's subgroups, and what holds across them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mroc.data.sample import NO_SUBGROUP, Sample
from mroc.errors import InputError, option, suggestion
from mroc.numerics.holm import holm
from mroc.validation import claims
from mroc.validation.pooling import POOLED, cochran_pvalue, pool
from mroc.validation.result import Validation

if TYPE_CHECKING:
    import pandas as pd

MIN_SUBGROUP = 20


class Part(NamedTuple):
    model: str
    subgroup: str | None  # None is the whole cohort

    @property
    def title(self) -> str:
        return f"Model {self.model}" + (f", subgroup {self.subgroup}" if self.subgroup else "")

    @property
    def place(self) -> str:
        """Shows Centre 2 before Centre 10. Numbers and intervals are in order already.

        The analysis keeps the order of plain text, on which a seeded generator's draws depend.
        """
        name = self.subgroup or ""
        return (
            re.sub(r"\d+", lambda digits: digits[0].zfill(30), name) if name[:1].isalpha() else ""
        )


class Untested(NamedTuple):
    """A subgroup that cannot be validated."""

    sample: Sample
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        n, events = self.sample.n, self.sample.events
        too_small = {"too_small": True} if n < MIN_SUBGROUP else {}
        return {"n": n, "events": events, "auc": None, "mauc": None, "tests": {}, **too_small}

    def numbers(self) -> dict[str, Any]:
        return self.to_dict()


@dataclass(frozen=True, repr=False)
class Parts:
    parts: Mapping[Part, Validation | Untested]
    facts: Mapping[str, str] = field(default_factory=dict)  # what was analysed, and how
    shows_pooled: bool = False

    def __contains__(self, key: Any) -> bool:
        return self._part(key) in self.parts

    def __iter__(self) -> Iterator[str]:
        """The models' names."""
        return iter(dict.fromkeys(part.model for part in self.parts))

    def _part(self, key: Any) -> Part:
        model, subgroup = key if isinstance(key, tuple) else (key, None)
        if isinstance(subgroup, bool | np.bool_):
            subgroup = str(subgroup).lower()
        part = Part(str(model), None if subgroup is None else str(subgroup))
        if part not in self.parts and isinstance(subgroup, float):
            part = part._replace(subgroup=str(subgroup).removesuffix(".0"))
        return part

    def __getitem__(self, key: Any) -> Validation:
        if (part := self._part(key)) not in self.parts:
            raise KeyError(f"{key!r}. {suggestion(part.title, (x.title for x in self.parts))}")
        if isinstance(result := self.parts[part], Untested):
            raise InputError(f"{part.title}: {result.warnings[0]}")
        return result

    @property
    def tested(self) -> dict[Part, Validation]:
        return {part: x for part, x in self.parts.items() if isinstance(x, Validation)}

    @property
    def whole(self) -> dict[str, Validation]:
        """Each model in the whole cohort."""
        return {part.model: x for part, x in self.tested.items() if part.subgroup is None}

    @property
    def warnings(self) -> list[str]:
        return [f"{part.title}: {note}" for part, x in self.parts.items() for note in x.warnings]

    @property
    def has_subgroups(self) -> bool:
        return any(part.subgroup for part in self.parts)

    @property
    def differences(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [{"model": model} | row for model, x in self.whole.items() for row in x.differences]
        return pd.DataFrame(
            rows, columns=["model", "measure", "estimate", "low", "high", "threshold"]
        )

    @property
    def pooled(self) -> "pd.DataFrame":
        import pandas as pd

        if not self.pooled_rows:
            raise InputError(f"There are no centres to pool. Name them with {option('by')}.")
        return pd.DataFrame(self.pooled_rows)

    @cached_property
    def pooled_rows(self) -> list[dict[str, Any]]:
        models = self if self.has_subgroups else ()
        return [{"model": x} | pool(self.centres(x), measure) for x in models for measure in POOLED]

    def centres(self, model: str) -> dict[str, Validation | None]:
        """Rows without a centre are no centre."""
        tested = self.tested
        own = (part for part in self.parts if part.model == model)
        return {x.subgroup: tested.get(x) for x in own if x.subgroup and x.subgroup != NO_SUBGROUP}

    def across_subgroups(self, model: str) -> dict[str, Any]:
        """How O/E and the slope differ between them, and in which the model fails."""
        centres, found = self.centres(model), {}
        tested = {name: result for name, result in centres.items() if result}
        for measure in "oe_ratio", "slope":
            values = [x for y in tested.values() if np.isfinite(x := y.measures[measure].estimate)]
            limits = {"low": min(values, default=np.nan), "high": max(values, default=np.nan)}
            found[measure] = limits | {"pvalue": cochran_pvalue(centres, measure)}
        pvalues = holm(np.array([x["pvalue"] for x in found.values()]))
        return found | {
            "pvalue": float(np.fmin(*pvalues)),
            "failing": [
                name for name, x in tested.items() if claims.calibration(claims.judged(x.numbers()))
            ],
            "pooled": [row for row in self.pooled_rows if row["model"] == model]
            if self.shows_pooled
            else [],
        }

    def to_frame(self) -> "pd.DataFrame":
        """Each `Validation.to_frame`, after `model` and `subgroup`, which the whole lacks."""
        import pandas as pd

        frames = [
            x.to_frame().reset_index().assign(**part._asdict()) for part, x in self.tested.items()
        ]
        table = pd.concat(frames, ignore_index=True)
        return table[[*Part._fields, *table.columns[:-2]]]
