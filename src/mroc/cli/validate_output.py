"""What `mroc validate` prints and saves."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from mroc.data.sample import Floats
from mroc.data.tables.numbers import read_numbers
from mroc.data.tables.table import per_column
from mroc.errors import InputError, counted
from mroc.files import to_json
from mroc.methods.decisions import check_thresholds
from mroc.validation import wording
from mroc.validation.cohort import Cohort, Reading
from mroc.validation.comparison import Comparison


def read_thresholds(lists: Sequence[str]) -> Floats | None:
    texts = [text for given in lists for text in re.split(r"[,;\s]+", given.strip()) if text]
    values = read_numbers(texts)
    if wrong := [text for text, value in zip(texts, values, strict=True) if math.isnan(value)]:
        raise InputError(
            f"--thresholds: {wrong[0]!r} is not a risk. Write them as 0.1,0.2 or 10%,20%."
        )
    return check_thresholds(values) if values else None


def facts(
    cohort: Cohort, development: Cohort | None, reading: Reading, seed: int, draws: int
) -> dict[str, str]:
    """What was analysed, and how."""

    def source(read: Cohort) -> str:
        dropped = (
            f"Dropped {counted(read.dropped, 'row')} with a missing value "
            f"({per_column(read.gaps)})."
            if read.dropped
            else "No rows were dropped."
        )
        return f"{Path(read.file).name}. {dropped}"

    outcome = f"The event is {reading.outcome} = {cohort.event}"
    if reading.time:
        outcome += f", by {reading.time} = {reading.horizon:g}"
    return {
        "File": source(cohort),
        **({"Development": source(development)} if development else {}),
        "Outcome": f"{outcome}.",
        **({"Subgroups": f"By {reading.by}."} if reading.by else {}),
        "Test": f"Seed {seed}, {draws:,} null draws."
        if draws
        else "Asymptotic: the large-sample limit, which needs no seed.",
    }


def as_json(
    found: Comparison, cohort: Cohort, reading: Reading, seed: int, warnings: list[str]
) -> str:
    common = {
        "seed": seed,
        "dropped": cohort.dropped,
        "outcome": reading.outcome,
        "event": cohort.event,
    }
    objects = [
        part._asdict() | x.to_dict() | common | {"warnings": [*warnings, *x.warnings]}
        for part, x in found.parts.items()
    ]
    return to_json(objects if reading.by or len(reading.risks) > 1 else objects[0], indent=2)


def as_text(found: Comparison, facts: Mapping[str, str]) -> str:
    return f"{found}\n\n" + wording.aligned([(f"{name}:", x) for name, x in facts.items()])


def write_plots(found: Comparison, facts: Mapping[str, str], path: Path) -> list[Path]:
    """The figure, and with subgroups a forest plot beside it."""
    from mroc.plots.comparison import comparison_figure, forest_figure
    from mroc.plots.style import save

    if not found.tested:
        raise InputError("every subgroup is too small, so there is nothing to plot. Merge some.")
    save(comparison_figure(found, facts["Outcome"]), path)
    if not any(part.subgroup for part in found.parts):
        return [path]
    save(forest_figure(found), forest := path.with_stem(f"{path.stem}_forest"))
    return [path, forest]
