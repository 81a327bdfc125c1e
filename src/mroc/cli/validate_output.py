"""What `mroc validate` reads, prints and saves."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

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
from mroc.validation.analysis import Analysis
from mroc.validation.classes import analyse_classes
from mroc.validation.cohort import Cohort
from mroc.validation.comparing import compare_cohort, facts_of
from mroc.validation.comparison import Comparison
from mroc.validation.pooling import POOLED
from mroc.validation.reading import Reading, read_cohorts
from mroc.validation.reportable import Reportable
from mroc.validation.result import Validation
from mroc.validation.verdict import subgroups_finding

_MOST_PLOT_ROWS = 24
_FOREST = "A forest plot by mroc"  # in the file's metadata


class Views(NamedTuple):
    as_json: bool
    report: Path | None
    plot: Path | None
    warnings: list[str]  # that the command has gathered
    details: bool
    title: str | None
    outcome_name: str | None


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
    with_whole = not (reading.by and views.as_json and not views.report)  # JSON has only subgroups
    whole = next(iter(cohort.samples.values()))
    _advise(how, len(cohort.samples) * (with_whole + bool(reading.by)), whole.n, whole.is_censored)
    found = compare_cohort(cohort, next(iter(earlier), None), how, pool, with_whole)
    listed = found.subgroups_only()
    _warn(
        {part.title: x.warnings for part, x in (listed if views.as_json else found).parts.items()}
    )
    if views.as_json:
        common = {"seed": how.rng, "dropped": cohort.dropped, "outcome": reading.outcome}
        objects = _objects(found, common | {"event": cohort.event}, views.warnings)
        click.echo(
            to_json(objects if reading.by or len(reading.risks) > 1 else objects[0], indent=2)
        )
    else:
        _print(found.to_text(views.details), found.facts)
    _write_page(found, views)
    if views.plot:
        _plot({part.title: x for part, x in listed.tested.items()}, found.facts, views.plot)
    if views.plot and reading.by:
        _plot_forest(listed, views.plot)


def _objects(
    found: Comparison, common: dict[str, Any], warnings: list[str]
) -> list[dict[str, Any]]:
    """One for each model, or for each of its subgroups. These repeat what holds across them."""
    across = (
        {model: found.across_subgroups(model) for model in found} if found.has_subgroups else {}
    )
    objects = []
    for part, x in found.subgroups_only().parts.items():
        entry: dict[str, Any] = (
            part._asdict() | x.to_dict() | common | {"warnings": [*warnings, *x.warnings]}
        )
        if own := across.get(part.model):
            entry["findings"] = entry.get("findings", {}) | {
                "subgroups": asdict(subgroups_finding(own))
            }
            entry |= {"pooled": own["pooled"]} if found.shows_pooled else {}
        objects.append(entry)
    return objects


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
    _advise(how, len(risks), len(table), False)
    found = analyse_classes(table, reading.outcome, risks, how)
    gaps = {name: int(whole.missing(name).sum()) for name in needed}
    source = Cohort({}, file=file, dropped=len(whole) - len(table), gaps=gaps)
    found = replace(found, facts=facts_of(source, None, how) | dict(found.facts))
    titled = {f"Class {name}": result for name, result in found.classes.items()}
    _warn({title: result.warnings for title, result in titled.items()})
    if views.as_json:
        more = {"seed": how.rng, "dropped": source.dropped, "warnings": views.warnings}
        click.echo(to_json(found.to_dict() | more, indent=2))
    else:
        _print(found, found.facts)
    _write_page(found, views)
    if views.plot:
        _plot(titled, found.facts, views.plot)


def _advise(how: Analysis, passes: int, n: int, is_censored: bool) -> None:
    seconds = passes * slowness() * EXACT.seconds(n, how.n_draws, is_censored)
    if how.method == "exact" and seconds / how.workers > 60:
        click.echo("This may take over a minute. --method asymptotic is quicker.", sys.stderr)


def _write_page(found: Reportable, views: Views) -> None:
    if views.report:
        from mroc.validation.page import page

        contents = found.contents(views.details)
        contents = contents._replace(warnings=[*views.warnings, *contents.warnings])
        write_text(views.report, page(contents, views.title, views.outcome_name))
        click.echo(f"Wrote {views.report}", sys.stderr)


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
    from mroc.validation.plots.overlays import comparison_figure

    if not results:
        raise InputError("every subgroup is too small, so there is nothing to plot. Merge some.")
    rows = {title: (result.numbers(), result.display) for title, result in results.items()}
    save(comparison_figure(rows, facts["Outcome"]), path)
    click.echo(f"Wrote {path}", sys.stderr)


def _plot_forest(found: Comparison, beside: Path) -> None:
    """The user did not name this file, so it replaces only an earlier one of ours."""
    from mroc.style.saving import save
    from mroc.validation.plots.forest import forest_figure

    names = (beside.with_stem(f"{beside.stem}_forest{f'_{i}' if i > 1 else ''}") for i in count(1))
    path = next(x for x in names if not x.exists() or _is_our_forest(x))
    save(forest_figure({measure: found.forest(measure) for measure in POOLED}), path, title=_FOREST)
    click.echo(f"Wrote {path}", sys.stderr)


def _is_our_forest(path: Path) -> bool:
    return path.is_file() and _FOREST.encode() in path.read_bytes()
