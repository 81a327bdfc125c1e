"""What a config would do: its scenarios and samples, what is stored, and what the rest costs."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from mroc.config.config import Config
from mroc.data.sample import Sample
from mroc.errors import counted
from mroc.runs.folder import is_recorded
from mroc.runs.outputs import figures_of
from mroc.runs.planning import make_plan, other_step_seconds
from mroc.store.written import not_current
from mroc.study.clock import working_seconds
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.streams import stream
from mroc.study.study import Scenario, Study
from mroc.study.summaries.populations import expected_curves, pooled
from mroc.study.trial import trial_sample
from mroc.study.user_code import silenced
from mroc.study.user_errors import UserCodeError

_SUBJECTS = 20_000
_MOST_DESCRIBED = 40  # scenarios of a study
_SECONDS_EACH = 0.1  # to spend on describing a scenario


def preview(config: Config) -> Iterator[str]:
    plan = make_plan(config)
    blocks = list(plan.blocks.values())
    missing = {block.name: block.missing_iterations() for block in blocks}
    jobs, studies = plan.missing_blocks(), config.all_studies()
    scenarios = sum(study.scenarios.size for study in studies.values())
    yield (
        f"{config.name}: {counted(scenarios, 'scenario')} in "
        f"{counted(len(blocks), 'simulation job')}, into {plan.folder}"
    )
    for name, study in studies.items():
        yield f"\nStudy {name}: {study.size}"
        yield textwrap.fill(
            ", ".join(study.results), 100, initial_indent="  Computes: ", subsequent_indent="    "
        )
        with silenced():  # planning has given those that matter
            yield from _describe(study)

    total = sum(len(block.iterations) * len(block.results) for block in blocks)
    left = sum(sum(counts.values()) for counts in missing.values())
    yield (
        f"\nStored already: {len(blocks) - len(jobs):,} of {len(blocks):,} jobs, and "
        f"{1 - left / max(total, 1):.0%} of the results."
    )
    yield from plan.notes
    is_finished = is_recorded(plan) and not (jobs or not_current(plan.folder, plan.written))
    steps = 0 if is_finished else len(figures_of(config)) + len(config.studies) + 5
    seconds = steps * other_step_seconds() + sum(plan.seconds(x, afresh=False) for x in jobs)
    yield (
        f"To do: {counted(len(jobs), 'simulation job')}; with tables and figures, about "
        f"{seconds / 60:,.1f} core-minutes on this machine."
    )


def _describe(study: Study) -> Iterator[str]:
    """Of scenarios that differ only in n, the largest stands for all."""
    typed = {name: study.scenarios.levels(name) for name in study.scenarios.names}
    panels = {
        ", ".join(f"{k} = {typed[k][x]}" for k, x in scenario.values.items() if k != "n"): scenario
        for scenario in sorted(study, key=lambda scenario: scenario.n)
    }
    chosen = _spread(list(panels), _MOST_DESCRIBED)
    measures, columns = [], defaultdict(list)
    for panel in chosen:
        samples = _samples(panels[panel])
        risk, y, weight = pooled(samples)
        auc = expected_curves(y, risk, weight)[0].auc
        measures.append((float(np.average(y, weights=weight)), auc, risk.mean()))
        for name, column in samples[0].columns.items():
            if column.ndim == 1 and column.dtype.kind in "biuf":
                parts = [x.columns[name] for x in samples if name in x.columns]
                columns[name].append(np.concatenate(parts).astype(float))

    width = max(map(len, [*chosen, *columns, "Scenario"])) + 2
    yield f"  {'Scenario':<{width}}{'Prevalence':>12}{'AUC':>12}{'Mean predicted risk':>22}"
    for panel, (prevalence, auc, mean) in zip(chosen, measures, strict=True):
        yield f"  {panel or 'all':<{width}}{prevalence:>12.3g}{auc:>12.3f}{mean:>22.3g}"
    if len(chosen) < len(panels):
        yield f"  and {len(panels) - len(chosen):,} more"
    if columns:
        headings = "".join(f"{heading:>12}" for heading in ("Min", "Max", "Mean", "SD"))
        yield f"  {'Column':<{width}}{headings}  (over these scenarios)"
    for name, parts in columns.items():
        x = np.concatenate(parts)
        summaries = x.min(), x.max(), x.mean(), x.std()
        yield f"  {name:<{width}}" + "".join(f"{value:>12.3g}" for value in summaries)


def _samples(scenario: Scenario) -> list[Sample]:
    generator, rng = scenario.generator, stream(scenario.key, "check")
    if isinstance(generator, FormulaGenerator):
        return [generator.subjects(_SUBJECTS, rng)]
    samples, end = [trial_sample(scenario)], working_seconds() + _SECONDS_EACH
    while len(samples) * scenario.n < _SUBJECTS and working_seconds() < end:
        with suppress(UserCodeError):
            samples.append(generator(rng))
    return samples


def _spread(items: list[Any], most: int) -> list[Any]:
    places = np.unique(np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int))
    return [items[place] for place in places]
