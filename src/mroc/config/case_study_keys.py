"""The `case_study` section of a config."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from mroc.config.fields import FormulaText, Whole
from mroc.data.construction import check_follow_up_options
from mroc.errors import InputError
from mroc.settings import Settings, Several, as_list, distinct
from mroc.study.values import number, scenario_value


class CohortSource(Settings):
    shorthand = "file"

    file: str
    label: str | None = None
    columns: dict[str, FormulaText] = Field(default_factory=dict)
    keep: FormulaText | None = None
    drop_missing: bool = False


def _horizon(given: Any) -> float:
    """A number, or an expression such as 5 * 365.25."""
    value = scenario_value(given) if isinstance(given, str) else number(given)
    if isinstance(value, str) or value <= 0:
        raise InputError(f"{given!s:.60} is not a number above 0.")
    return value


class Outcome(Settings):
    shorthand = "event"

    event: FormulaText
    keep: FormulaText | None = None
    time: FormulaText | None = None
    horizon: (
        Annotated[float, BeforeValidator(_horizon), WithJsonSchema({"type": ["number", "string"]})]
        | None
    ) = None
    competing: FormulaText | None = None
    censoring_groups: Whole | Literal["auto"] = 1

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        check_follow_up_options(self.time, self.horizon, self.censoring_groups)
        if self.competing and not self.time:
            raise InputError("`competing` needs `time` and `horizon`. Give them.")
        return self


def _by_name(outcomes: Any) -> Any:
    """A list of columns stands for outcomes that are named after them."""
    if isinstance(outcomes, dict):
        return outcomes
    return {name: f"`{name}`" for name in distinct([str(item) for item in as_list(outcomes)])}


class CaseStudy(Settings):
    development: CohortSource
    validation: CohortSource
    outcomes: Annotated[
        dict[str, Outcome], BeforeValidator(_by_name), Field(min_length=1, max_length=6)
    ]
    terms: Several[FormulaText]
    zeroed_terms: Annotated[list[FormulaText], BeforeValidator(as_list)] = Field(
        default_factory=list
    )
    labels: dict[str, str] = Field(default_factory=dict)
    note: str | None = None
