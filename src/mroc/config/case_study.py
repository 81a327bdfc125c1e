"""The `case_study` section of a config."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from mroc.config.settings import FormulaText, Settings, Several, as_list, distinct


class Cohort(Settings):
    shorthand = "file"

    file: str
    label: str | None = None
    columns: dict[str, FormulaText] = Field(default_factory=dict)
    keep: FormulaText | None = None
    drop_missing: bool = False


class Outcome(Settings):
    shorthand = "event"

    event: FormulaText
    keep: FormulaText | None = None


def _by_name(outcomes: Any) -> Any:
    """A list of columns stands for outcomes that are named after them."""
    if isinstance(outcomes, dict):
        return outcomes
    return {name: f"`{name}`" for name in distinct([str(item) for item in as_list(outcomes)])}


class CaseStudy(Settings):
    development: Cohort
    validation: Cohort
    outcomes: Annotated[
        dict[str, Outcome], BeforeValidator(_by_name), Field(min_length=1, max_length=6)
    ]
    terms: Several[FormulaText]
    zeroed_terms: Annotated[list[FormulaText], BeforeValidator(as_list)] = Field(
        default_factory=list
    )
    labels: dict[str, str] = Field(default_factory=dict)
    note: str | None = None
