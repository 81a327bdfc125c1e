"""Several models on one cohort, and in its subgroups, as text, tables and a page."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from mroc.errors import list_values
from mroc.progress import with_progress
from mroc.validation import overviews, wording
from mroc.validation.contents import Contents, Entry
from mroc.validation.methods_paragraph import methods_paragraph
from mroc.validation.number_text import shown
from mroc.validation.parts import Part, Parts, Untested
from mroc.validation.pooling import POOLED, ROUGH, SMALL
from mroc.validation.reportable import Reportable
from mroc.validation.result import Validation
from mroc.validation.verdict import verdict

_ALL_OF = "Model {}, all subjects"


@dataclass(frozen=True, repr=False)
class Comparison(Parts, Reportable):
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
                part.subgroup or _ALL_OF.format(model): x.numbers()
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
            first_rows=[_ALL_OF.format(model) for model in self],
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
