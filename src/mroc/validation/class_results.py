"""What a validation of several classes found, and its views."""

import textwrap
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from mroc.errors import list_values
from mroc.methods.results import Result
from mroc.numerics.intervals import Estimate
from mroc.progress import with_progress
from mroc.validation import overviews, wording
from mroc.validation.contents import Contents, Entry
from mroc.validation.methods_paragraph import methods_paragraph
from mroc.validation.number_text import interval, p_text, shown
from mroc.validation.reportable import Reportable
from mroc.validation.result import Validation
from mroc.validation.verdict import Finding

if TYPE_CHECKING:
    import pandas as pd

MAX_CLASSES = 50


_WEAKER = (
    "The joint test checks each class's own risk. That is weaker than calibration of all the "
    "risks together, which a model can lack and still pass."
)


@dataclass(frozen=True, repr=False)
class ClassValidation(Reportable):
    """What `validate_classes` found. It prints as a summary, and shows as a table in a notebook.

    Attributes
    ----------
    classes : dict of str to Validation
        Each class against the rest.
    tests : dict of str to Result
        `unified`, whose statistic is the smallest of the classes' p-values; and `likelihood_ratio`,
        which depends on which class is first. If you name tests, `with_named_tests` decides.
    measures : dict of str to Estimate
        `brier`, summed over the classes; and `pdi`, the polytomous discrimination index.
    at_fault : list of str
        The classes whose own test rejects, after Holm's correction.
    findings : dict of str to Finding
        `calibration`, by the joint test.

    Examples
    --------
    >>> risks = {"a": [0.6, 0.3, 0.5, 0.4], "b": [0.4, 0.7, 0.5, 0.6]}
    >>> import mroc
    >>> mroc.validate_classes(["a", "b", "b", "a"], risks).at_fault
    []
    """

    classes: dict[str, Validation]
    tests: dict[str, Result]
    measures: dict[str, Estimate]
    at_fault: list[str]
    warnings: list[str] = field(default_factory=list)
    facts: Mapping[str, str] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """The numbers, in plain types."""
        return {
            "tests": {name: asdict(test) for name, test in self.tests.items()},
            "measures": {name: asdict(measure) for name, measure in self.measures.items()},
            "at_fault": self.at_fault,
            "findings": {name: asdict(finding) for name, finding in self.findings.items()},
            "classes": {
                name: x.to_dict() | {"warnings": x.warnings} for name, x in self.classes.items()
            },
        }

    def to_frame(self) -> "pd.DataFrame":
        """The joint results, which have no `class`, and then each class's `Validation.to_frame`."""
        import pandas as pd

        results: dict[str, Any] = {**self.measures, **self.tests}
        joint = pd.DataFrame({"name": name, **asdict(x)} for name, x in results.items())
        own = [x.to_frame().reset_index().assign(**{"class": k}) for k, x in self.classes.items()]
        return pd.concat([joint, *own], ignore_index=True)[["class", *own[0].columns[:-1]]]

    @property
    def findings(self) -> dict[str, Finding]:
        claim = "miscalibrated" if self.at_fault else None
        return {"calibration": Finding(claim, " ".join(self.verdict()))}

    def manuscript_table(self) -> wording.Rows:
        return overviews.overview({f"Class {k}": x.numbers() for k, x in self.classes.items()})

    def contents(self, details: bool = False) -> Contents:
        first = next(iter(self.classes.values())).numbers()
        more = f"We did so for each class against the rest, joined by Holm's method. {_WEAKER}"
        entries = (
            Entry(f"Class {k}", x.warnings, x.to_dict(), x.display)
            for k, x in with_progress(self.classes.items(), "Page")
        )
        methods = methods_paragraph(first, self.facts, [more])
        return Contents(
            self.facts,
            methods,
            self.warnings,
            self.verdict(),
            tables=self.tables(),
            entries=entries,
        )

    def verdict(self) -> list[str]:
        if self.at_fault:
            noun = "class" if len(self.at_fault) == 1 else "classes"
            which = f"{noun} {list_values(self.at_fault, MAX_CLASSES)}"
            return [f"The joint test finds miscalibration at the 5% level, in the {which}."]
        return ["The joint test finds no evidence of miscalibration at the 5% level.", _WEAKER]

    def tables(self) -> dict[str, wording.Rows]:
        """By their titles, with headings."""
        numbers = {f"Class {name}": x.numbers() for name, x in self.classes.items()}
        brier, index, count = self.measures["brier"], self.measures["pdi"], len(self.classes)
        floor = min(count * max(wording.floor_of("unified", x) for x in numbers.values()), 0.05)
        joint: wording.Rows = [
            ("All classes together", "Result", "Meaning"),
            (
                "Unified mROC",
                p_text(self.tests["unified"].pvalue, floor),
                "the smallest Holm p below" if count > 2 else "the last class's",
            ),
            (
                "Likelihood ratio",
                p_text(self.tests["likelihood_ratio"].pvalue),
                "for comparison only",
            ),
            (
                "Brier score",
                f"{shown(brier.estimate, 4)} ({interval(asdict(brier)) or 'no interval'})",
                "summed over the classes",
            ),
            (
                "PDI",
                shown(index.estimate),
                index.note or f"discrimination; {1 / count:.2f} is chance",
            ),
        ]
        if named := self.tests.get("with_named_tests"):
            joint.insert(1, ("With the named tests", p_text(named.pvalue, floor), "the verdict's"))
        return {"Joint results": joint, "Each class against the rest": overviews.overview(numbers)}

    def __repr__(self) -> str:
        words = textwrap.fill(" ".join(dict.fromkeys([*self.verdict(), _WEAKER])), 88)
        return "\n\n".join([words, *map(wording.aligned, self.tables().values())])

    def _repr_html_(self) -> str:
        return wording.html_paragraph(self.verdict()) + "".join(
            map(wording.html_table, self.tables().values())
        )
