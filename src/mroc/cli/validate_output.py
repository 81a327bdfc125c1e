"""What `mroc validate` prints and saves."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mroc.data.sample import Floats
from mroc.data.tables.numbers import read_numbers
from mroc.errors import InputError
from mroc.files import to_json
from mroc.methods.decisions import check_thresholds, net_benefit_of_treating_all
from mroc.validation import wording
from mroc.validation.analysis import Validation
from mroc.validation.cohort import Cohort, Reading
from mroc.validation.comparison import Entry


def read_thresholds(lists: Sequence[str]) -> Floats | None:
    texts = [text for given in lists for text in re.split(r"[,;\s]+", given.strip()) if text]
    values = read_numbers(texts, decimal_comma=False, percent=False)
    if wrong := [text for text, value in zip(texts, values, strict=True) if math.isnan(value)]:
        raise InputError(
            f"--thresholds: {wrong[0]!r} is not a risk. Write them as 0.1,0.2 or 10%,20%."
        )
    return check_thresholds(values) if values else None


def add_net_benefit(entries: Sequence[Entry], thresholds: Floats | None) -> None:
    for entry in entries:
        if entry.result and thresholds is not None:
            observed = entry.result.measures["observed_risk"].estimate
            columns = (
                thresholds,
                entry.result.net_benefit(thresholds),
                net_benefit_of_treating_all(observed, thresholds),
            )
            keys = "threshold", "model", "treat_all"
            entry.numbers["net_benefit"] = [
                dict(zip(keys, row, strict=True)) for row in np.transpose(columns).tolist()
            ]


def facts(
    cohort: Cohort, development: Cohort | None, reading: Reading, seed: int, draws: int
) -> dict[str, str]:
    """What was analysed, and how."""

    def source(read: Cohort) -> str:
        dropped = (
            f"Dropped {read.dropped:,} rows with a missing value."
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


def as_json(entries: Sequence[Entry], cohort: Cohort, reading: Reading, seed: int) -> str:
    common = {
        "seed": seed,
        "dropped": cohort.dropped,
        "outcome": reading.outcome,
        "event": cohort.event,
    }
    objects = [{"model": x.model, "subgroup": x.subgroup, **x.numbers, **common} for x in entries]
    return to_json(objects if reading.by or len(reading.risks) > 1 else objects[0], indent=2)


def as_text(entries: Sequence[Entry], facts: Mapping[str, str]) -> str:
    parts = [
        f"{x.title}\n\n{wording.summary(x.numbers) if x.result else x.notes[0]}" for x in entries
    ]
    if len(entries) > 1:
        parts.append(wording.aligned(wording.overview({x.title: x.numbers for x in entries})))
    return "\n\n\n".join(parts) + "\n\n" + wording.aligned([(f"{k}:", x) for k, x in facts.items()])


def write_plots(
    entries: Sequence[Entry], facts: Mapping[str, str], thresholds: Floats | None, path: Path
) -> list[Path]:
    """The figure, and with subgroups a forest plot beside it."""
    from mroc.plots.decisions import plot_decision_curve
    from mroc.plots.forest import forest_figure
    from mroc.plots.style import save
    from mroc.plots.validation import FigureRow, validation_figure

    def decisions(result: Validation) -> Callable[[Any], object]:
        return lambda ax: plot_decision_curve(result, thresholds, ax=ax)

    rows = [
        FigureRow(x.title, x.numbers, x.result.display, decisions(x.result))
        for x in entries
        if x.result
    ]
    if not rows:
        raise InputError("every subgroup is too small, so there is nothing to plot. Merge some.")
    save(validation_figure(rows, [facts["Outcome"]], width=10.5), path)
    if not entries[0].subgroup:
        return [path]
    save(forest_figure(entries), forest := path.with_stem(f"{path.stem}_forest"))
    return [path, forest]
