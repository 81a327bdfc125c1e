"""Summarise a run's simulations and populations into its tables."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from mroc.errors import located
from mroc.files import atomic
from mroc.store.block import scenario_name
from mroc.store.blocks import design_of
from mroc.store.csv import write_csv
from mroc.store.job import replay_command
from mroc.store.run import Run
from mroc.study.formula import Formula
from mroc.study.simulate import FIELDS, FROM_GENERATOR, make_generator
from mroc.study.summaries.estimates import performance
from mroc.study.summaries.populations import describe_population
from mroc.study.summaries.power import Record, paired_difference, rejection_rate
from mroc.study.summaries.sample_size import sample_sizes
from mroc.study.values import Values, canonical, describe, evaluate

_COUNTS = ["mcse", "iterations", "undefined"]


def write_power(run: Run) -> None:
    config = run.config
    records: dict[str, list[Record]] = {x: [] for x in ("power", "paired", "estimates", "failures")}
    for study, design in config.studies.items():
        for values in design.points():
            rows, where = run.rows(study, values), {"study": study, **values, "n": int(values["n"])}
            power, paired = _rejections(rows, config.tests_of(study), config.alphas_of(study))
            found = {
                "power": power,
                "paired": paired,
                "estimates": _estimates(rows, config.estimates_of(study), values),
                "failures": _failures(run, study, values, rows),
            }
            for name, new in found.items():
                records[name] += [where | record for record in new]

    def table(
        name: str, studies: Collection[str], before: list[str], after: list[str]
    ) -> pd.DataFrame:
        columns = ["study", *before, *_names_but_n(run, studies), "n", *after]
        return _with_text(pd.DataFrame(records[name], columns=columns), run.text_names(studies))

    rates = table("power", config.studies, ["test"], ["alpha", "power", *_COUNTS])
    write_csv(rates, run.folder / "power.csv")
    with atomic(run.folder / "power.parquet") as partial:
        rates.to_parquet(partial, index=False)
    run.write_table("sample_size", sample_sizes(rates, _names_but_n(run, config.studies)))
    run.write_table(
        "paired",
        table("paired", config.studies, ["rival"], ["alpha", "power_difference", *_COUNTS]),
    )
    columns = ["undefined", "iterations", "first_error", "replay_command"]
    run.write_table("failures", table("failures", config.studies, ["test"], columns))
    if studies := [*filter(config.estimates_of, config.studies)]:
        columns = ["estimate", "summary", "value", *_COUNTS]
        write_csv(table("estimates", studies, [], columns), run.folder / "estimates.csv")


def write_populations(run: Run, name: str) -> None:
    study, parts = run.config.studies[name], defaultdict(list)
    largest: dict[str, Values] = {}  # each panel's scenario with the largest n
    for values in sorted(study.points(), key=lambda values: values["n"]):
        largest[describe({key: values[key] for key in study.names_but_n})] = values
    for panel in study.points(study.names_but_n):
        values = largest[describe(panel)]
        with located(f"study {name}, scenario {describe(panel)}"):
            generator = make_generator(design_of(study), values)
            found = describe_population(generator, int(values["n"]), run.config.seed)
        for kind, columns in found.items():
            parts[kind].append(pd.DataFrame(panel | columns | panel))  # the user's names prevail
    for kind, tables in parts.items():
        run.write_table(f"{name}/{kind}", _with_text(pd.concat(tables), run.text_names([name])))


def _rejections(
    rows: pd.DataFrame, tests: list[str], alphas: list[float]
) -> tuple[list[Record], list[Record]]:
    pvalues = {test: rows[f"{test}_pvalue"].to_numpy() for test in tests}
    power, paired = [], []
    for alpha, test in itertools.product(alphas, tests):
        power.append({"test": test, "alpha": alpha} | rejection_rate(pvalues[test], alpha))
        if test != "unified" and "unified" in tests:
            difference = paired_difference(pvalues["unified"], pvalues[test], alpha)
            paired.append({"rival": test, "alpha": alpha} | difference)
    return power, paired


def _estimates(
    rows: pd.DataFrame, truths: Mapping[str, str | None], values: Values
) -> list[Record]:
    records = []
    for name, formula in truths.items():
        truth = float(evaluate(Formula(formula), values)) if formula else np.nan
        estimate, low, high = (rows[f"{name}_{field}"].to_numpy() for field in FIELDS["estimate"])
        for summary, (value, mcse) in performance(estimate, low, high, truth).items():
            needed = low if summary in ("coverage", "width") else estimate
            counts = {"iterations": len(rows), "undefined": int(np.isnan(needed).sum())}
            records.append(
                {"estimate": name, "summary": summary, "value": value, "mcse": mcse} | counts
            )
    return records


def _failures(run: Run, study: str, values: Values, rows: pd.DataFrame) -> list[Record]:
    errors: dict[str, pd.Series[str]] = {}
    for result in [*run.config.tests_of(study), *run.config.estimates_of(study)]:
        if f"{result}_error" in rows:
            found = rows[f"{result}_error"].set_axis(rows["iteration"]).dropna().astype("str")
            has_no_sample = found.str.startswith(FROM_GENERATOR)
            errors.setdefault("generator", found[has_no_sample].str.removeprefix(FROM_GENERATOR))
            if not has_no_sample.all():
                errors[result] = found[~has_no_sample]
    place = f"{study}/{scenario_name(values)}"
    return [
        {
            "test": name,
            "undefined": len(found),
            "iterations": len(rows),
            "first_error": found.iloc[0],
            "replay_command": replay_command(run.folder, place, name, found.index[0]),
        }
        for name, found in errors.items()
        if len(found)
    ]


def _names_but_n(run: Run, studies: Iterable[str]) -> list[str]:
    return [*dict.fromkeys(x for study in studies for x in run.config.studies[study].names_but_n)]


def _with_text(table: pd.DataFrame, names: set[str]) -> pd.DataFrame:
    text = {name: table[name].map(canonical, na_action="ignore") for name in names if name in table}
    return table.assign(**text)
