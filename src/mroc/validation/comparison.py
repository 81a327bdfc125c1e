"""Several models on one cohort, and in its subgroups."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mroc.data.sample import NO_SUBGROUP, Sample
from mroc.errors import InputError, list_values, option, suggestion
from mroc.numerics.holm import holm
from mroc.progress import with_progress
from mroc.validation import claims, overviews, wording
from mroc.validation.contents import Contents, Entry
from mroc.validation.methods_paragraph import methods_paragraph
from mroc.validation.number_text import shown
from mroc.validation.pooling import POOLED, ROUGH, SMALL, cochran_pvalue, pool
from mroc.validation.reportable import Reportable
from mroc.validation.result import Validation
from mroc.validation.verdict import verdict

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
        """Puts Centre 2 before Centre 10. Numbers and intervals are in order already."""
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
class Comparison(Reportable):
    """What `compare` found. `found["new"]` and `found["new", "north"]` are `Validation`s.

    Attributes
    ----------
    differences : DataFrame
        Each later model less the first, in the whole cohort: `model`, `measure`, `estimate`, `low`
        and `high`, and for net benefit the `threshold`.
    pooled : DataFrame
        With `by`: the AUC, O/E and slope pooled over the subgroups, with `prediction_low` and
        `prediction_high` for a new one, and `tau2`, the variance between them.
    warnings : list of str

    Examples
    --------
    >>> import mroc
    >>> found = mroc.compare([0, 1, 0, 1], {"a": [0.2, 0.3, 0.6, 0.7], "b": [0.5] * 4})
    >>> found["a"].auc
    0.75
    """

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

    def subgroups_only(self) -> "Comparison":
        parts = {part: x for part, x in self.parts.items() if part.subgroup}
        return replace(self, parts=parts or self.parts)

    def _of_model(self, model: str) -> dict[Part, Validation | Untested]:
        """In the order in which they are shown."""
        own = sorted((part for part in self.parts if part.model == model), key=lambda x: x.place)
        return {part: self.parts[part] for part in own}

    def forest(self, measure: str) -> list[dict[str, Any]]:
        """A row for each model in each subgroup, and in the pooled centres if they are shown."""
        rows = [
            part._asdict() | asdict(x.measures[measure])
            for model in self
            for part, x in self._of_model(model).items()
            if isinstance(x, Validation)
        ]
        pooled = self.pooled_rows if self.shows_pooled else []
        return rows + [row for row in pooled if row["measure"] == measure and row["low"] > -np.inf]

    def manuscript_table(self) -> wording.Rows:
        """The models side by side; or with subgroups, each model's in turn."""
        if not self.has_subgroups:
            return overviews.side_by_side({name: x.to_dict() for name, x in self.whole.items()})
        rows: wording.Rows = []
        for model in self:
            titled = {
                part.subgroup or f"Model {model}, all subjects": x.numbers()
                for part, x in self._of_model(model).items()
            }
            pooled = (
                [x for x in self.pooled_rows if x["model"] == model] if self.shows_pooled else []
            )
            rows += overviews.overview(titled, pooled)[1 if rows else 0 :]
        return rows

    def tables(self) -> dict[str, wording.Rows]:
        """The page's, by their titles."""
        heading = "Each subgroup" if self.has_subgroups else "The models side by side"
        return {f"{heading}, with 95% intervals": self.manuscript_table()}

    def to_text(self, details: bool = False) -> str:
        """With subgroups: the verdict and one table. `details` adds every part's whole analysis."""
        texts = [
            f"{part.title}\n\n{x if isinstance(x, Validation) else x.warnings[0]}"
            for part, x in self._in_full(details).items()
        ]
        if not self.has_subgroups:
            numbers = {part.title: x.numbers() for part, x in self.parts.items()}
            table = [wording.aligned(overviews.overview(numbers))] if texts[1:] else []
            return "\n\n\n".join([*texts, *table])
        verdicts = [
            wording.filled(
                [f"Model {name}", wording.subjects(x.numbers()), *verdict(x.for_the_verdict())]
            )
            for name, x in self.whole.items()
        ]
        table = [wording.aligned(self.manuscript_table()), wording.filled(self._footnotes())]
        return "\n\n".join([*verdicts, "\n".join(table), *texts])

    def contents(self, details: bool = False) -> Contents:
        whole = self.whole
        entries = (
            Entry(part.title, x.warnings, x.to_dict(), x.display)
            if isinstance(x, Validation)
            else Entry(part.title, x.warnings)
            for part, x in with_progress(self._in_full(details).items(), "Page")
        )
        paragraph = methods_paragraph(
            next(iter(whole.values())).numbers(), self.facts, self._methods()
        )
        contents = Contents(self.facts, paragraph, entries=entries)
        if len(self.parts) > 1:
            together = {name: x.display for name, x in whole.items()}
            contents = contents._replace(together=together, tables=self.tables())
        if not self.has_subgroups:
            return contents
        return contents._replace(
            verdicts=[
                Entry(f"Model {name}", x.warnings, x.for_the_verdict()) for name, x in whole.items()
            ],
            footnotes=self._footnotes(),
            forests={measure: self.forest(measure) for measure in POOLED},
        )

    def _in_full(self, details: bool) -> Mapping[Part, Validation | Untested]:
        models = self if details or not self.has_subgroups else ()
        return {part: x for model in models for part, x in self._of_model(model).items()}

    def _footnotes(self) -> list[str]:
        notes = ["Brackets hold 95% intervals. Holm's correction is over a model's subgroups."]
        for name, x in self.whole.items():
            for gap in x.differences[:1]:
                words = wording.bracketed(gap, partial(shown, sign="+"))
                notes.append(f"The AUC of {name} less that of {next(iter(self))} is {words}.")
        if warned := {
            part.subgroup: None for part, x in self.parts.items() if part.subgroup and x.warnings
        }:
            notes.append(
                f"There are warnings, which the details give, for {list_values([*warned])}."
            )
        return notes + (
            [ROUGH, *overviews.pooling_notes(self.pooled_rows)] if self.shows_pooled else []
        )

    def _methods(self) -> list[str]:
        said = {
            "Differences between models have paired intervals.": len(self.whole) > 1,
            "Across subgroups, p-values were adjusted by Holm's method, and we tested whether O/E "
            "or the slope differs by Cochran's Q.": self.has_subgroups,
            "We pooled the logit of the AUC, the log of O/E and the slope over centres by random "
            "effects (REML, with Knapp and Hartung's error), and give 95% prediction intervals for "
            "a new centre.": self.shows_pooled,
            SMALL: self.shows_pooled and any(SMALL in row["note"] for row in self.pooled_rows),
        }
        return [sentence for sentence, applies in said.items() if applies]

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        words = (
            wording.html_paragraph([f"{k}:", *verdict(x.for_the_verdict())])
            for k, x in self.whole.items()
        )
        return "".join([*words, wording.html_table(self.manuscript_table())])
