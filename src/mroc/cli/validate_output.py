"""What `mroc validate` reads, prints and saves."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import click

from mroc.data.sample import Floats
from mroc.data.tables.numbers import read_numbers
from mroc.data.tables.roles import read_risks
from mroc.data.tables.table import read_table
from mroc.errors import InputError
from mroc.files import to_json, write_text
from mroc.methods.decisions import check_thresholds
from mroc.methods.table import EXACT
from mroc.study.cost import slowness
from mroc.validation import wording
from mroc.validation.analysis import Analysis, Validation
from mroc.validation.classes import analyse_classes
from mroc.validation.cohort import Cohort
from mroc.validation.comparison import compare_cohort
from mroc.validation.reading import Reading, read_cohorts

_MOST_PLOT_ROWS = 24


class Views(NamedTuple):
    as_json: bool
    report: Path | None
    plot: Path | None
    warnings: list[str]  # that the command has gathered


def read_thresholds(lists: Sequence[str]) -> Floats | None:
    texts = [text for given in lists for text in re.split(r"[,;\s]+", given.strip()) if text]
    values = read_numbers(texts)
    if wrong := [text for text, value in zip(texts, values, strict=True) if math.isnan(value)]:
        raise InputError(
            f"--thresholds: {wrong[0]!r} is not a risk. Write them as 0.1,0.2 or 10%,20%."
        )
    return check_thresholds(values) if values else None


def show_comparison(
    files: list[str], reading: Reading, how: Analysis, pool: bool, views: Views
) -> None:
    cohort, *earlier = read_cohorts(files, reading)
    _check_plot(len(cohort.samples) * len(cohort.subgroups), views)
    # The page shows the whole cohort beside its subgroups. The other outputs do not.
    with_whole = bool(views.report) or not reading.by
    passes = len(cohort.samples) * (with_whole + bool(reading.by))
    whole = next(iter(cohort.samples.values()))
    how = _with_progress(how, passes, whole.n, whole.is_censored)
    found = replace(
        compare_cohort(cohort, next(iter(earlier), None), how, with_whole), shows_pooled=pool
    )
    listed = found.subgroups_only()
    _warn({part.title: x.warnings for part, x in listed.parts.items()})
    if views.as_json:
        common = {
            "seed": how.rng,
            "dropped": cohort.dropped,
            "outcome": reading.outcome,
            "event": cohort.event,
        }
        objects = [
            part._asdict() | x.to_dict() | common | {"warnings": [*views.warnings, *x.warnings]}
            for part, x in listed.parts.items()
        ]
        for entry in objects if pool else ():
            entry["pooled"] = [row for row in found.pooled_rows if row["model"] == entry["model"]]
        click.echo(
            to_json(objects if reading.by or len(reading.risks) > 1 else objects[0], indent=2)
        )
    else:
        _print(listed, found.facts)
    if views.report:
        from mroc.validation.page import comparison_page

        write_text(views.report, comparison_page(found, views.warnings))
        click.echo(f"Wrote {views.report}", sys.stderr)
    if views.plot:
        _plot({part.title: x for part, x in listed.tested.items()}, found.facts, views.plot)
    if views.plot and reading.by:
        from mroc.style.saving import save
        from mroc.validation.plots.comparison import forest_figure

        save(forest_figure(listed), path := views.plot.with_stem(f"{views.plot.stem}_forest"))
        click.echo(f"Wrote {path}", sys.stderr)


def show_classes(
    file: str, classes: Sequence[str], reading: Reading, how: Analysis, views: Views
) -> None:
    columns = {name.strip(): column for name, _, column in (x.rpartition("=") for x in classes)}
    if "" in columns or len(set(columns.values())) < len(classes):
        raise InputError("Give each class once, with a column of its own, as --class NAME=COLUMN.")
    _check_plot(len(columns), views)
    needed = [reading.outcome, *columns.values()]
    whole = read_table(file, needed, reading.missing)
    table = whole.complete(reading.drop_missing, needed, reading.outcome)
    risks = {name: read_risks(table, column, reading.scale) for name, column in columns.items()}
    found = analyse_classes(
        table, reading.outcome, risks, _with_progress(how, len(risks), len(table), False)
    )
    gaps = {name: int(whole.missing(name).sum()) for name in needed}
    source = Cohort({}, file=file, dropped=len(whole) - len(table), gaps=gaps)
    found = replace(found, facts={"File": source.source, **found.facts})
    titled = {f"Class {name}": result for name, result in found.classes.items()}
    _warn({title: result.warnings for title, result in titled.items()})
    if views.as_json:
        more = {"seed": how.rng, "dropped": source.dropped, "warnings": views.warnings}
        click.echo(to_json(found.to_dict() | more, indent=2))
    else:
        _print(found, found.facts)
    if views.report:
        from mroc.validation.page import classes_page

        write_text(views.report, classes_page(found, views.warnings))
        click.echo(f"Wrote {views.report}", sys.stderr)
    if views.plot:
        _plot(titled, found.facts, views.plot)


def _with_progress(how: Analysis, passes: int, n: int, is_censored: bool) -> Analysis:
    seconds = passes * slowness() * EXACT.seconds(n, how.n_draws, is_censored)
    if how.method == "exact" and not is_censored and seconds / how.workers > 60:
        click.echo("This may take over a minute. --method asymptotic takes seconds.", sys.stderr)
    return how._replace(progress=seconds > 1)


def _check_plot(rows: int, views: Views) -> None:
    if views.plot and rows > _MOST_PLOT_ROWS:
        raise InputError(f"--plot holds at most {_MOST_PLOT_ROWS} analyses. Use --report instead.")


def _warn(by_title: Mapping[str, list[str]]) -> None:
    for title, notes in by_title.items():
        for note in notes:
            click.echo(f"Warning ({title}): {note}", sys.stderr)


def _print(found: object, facts: Mapping[str, str]) -> None:
    click.echo(f"{found}\n\n" + wording.aligned([(f"{name}:", x) for name, x in facts.items()]))


def _plot(results: Mapping[str, Validation], facts: Mapping[str, str], path: Path) -> None:
    from mroc.style.saving import save
    from mroc.validation.plots.comparison import comparison_figure

    if not results:
        raise InputError("every subgroup is too small, so there is nothing to plot. Merge some.")
    save(comparison_figure(results, facts["Outcome"]), path)
    click.echo(f"Wrote {path}", sys.stderr)
