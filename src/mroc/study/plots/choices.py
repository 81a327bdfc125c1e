"""The `figure` section of a config: how results are shown, never what they are."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from mroc.errors import InputError
from mroc.settings import Settings, Several

Kind = Literal["panels", "bars", "lines", "heatmap", "nested_loop"]
Format = Literal["png", "pdf", "svg", "tiff", "eps"]

_INCHES = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1.0}
_NARROWEST, _WIDEST = 50, 500  # mm


def inches(length: str) -> float:
    if not (match := re.fullmatch(r"(\d+(?:\.\d+)?) *(mm|cm|in)", length.strip().lower())):
        raise InputError(
            f"{length[:60]!r} is not a length. Write one such as 85 mm, 12 cm or 7 in."
        )
    value = float(match[1]) * _INCHES[match[2]]
    if not _NARROWEST <= round(value * 25.4, 6) <= _WIDEST:
        raise InputError(f"{length} is out of range. Give {_NARROWEST} to {_WIDEST} mm.")
    return value


def _length(text: str) -> str:
    inches(text)
    return text


class FigureChoices(Settings):
    x: str | None = None
    tests: Several[str] | None = None
    labels: dict[str, str] = Field(default_factory=dict)
    width: Annotated[str, AfterValidator(_length)] | None = None
    height: Annotated[str, AfterValidator(_length)] | None = None
    dpi: Annotated[int, Field(ge=50, le=1200)] | None = None
    columns: Annotated[int, Field(ge=1, le=12)] | None = None  # panels in a row
    notes: bool | None = None  # whether the lines under a figure are shown
    formats: Several[Format] | None = None
    greyscale: bool | None = None
    font: str | None = None
    math: bool | None = None  # whether labels have mathematics between dollar signs
    kind: Kind | None = None
    adjusted: bool | None = None  # whether that shows size-adjusted power

    def overlaid(self, other: "FigureChoices") -> "FigureChoices":
        """These choices, but with the other's wherever it makes one."""
        made = other.model_dump(exclude_none=True)
        return self.model_copy(update=made | {"labels": self.labels | other.labels})
