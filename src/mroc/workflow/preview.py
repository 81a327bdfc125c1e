"""What a config would do: its scenarios and samples, what is stored, and what the rest costs."""

import textwrap
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from mroc.config.config import Config
from mroc.data.sample import Sample
from mroc.errors import collected_warnings
from mroc.methods.table import EXACT
from mroc.store import resources
from mroc.store.block import Block
from mroc.store.blocks import try_scenario
from mroc.store.job import is_kernel_cached, load_kernel
from mroc.store.parquet import block_path
from mroc.store.reuse import Stored
from mroc.study.formula_generator import FormulaGenerator
from mroc.study.simulate import simulate
from mroc.study.streams import digest, stream
from mroc.study.summaries.populations import expected_curves, pooled
from mroc.study.user_code import UserCodeError
from mroc.study.values import describe
from mroc.workflow.folder import stamp_of
from mroc.workflow.outputs import figures_of
from mroc.workflow.planning import make_plan, repeats

_SUBJECTS = 20_000
_MOST_DESCRIBED = 40  # scenarios of a study
_MOST_TIMED = 4
_SECONDS_EACH = 0.1  # to spend on describing a scenario, or on timing one


def preview(config: Config) -> Iterator[str]:
    plan = make_plan(config)
    blocks = list(plan.blocks.values())
    missing = {block.name: Stored.find(plan.folder, block).missing_iterations() for block in blocks}
    jobs = [block for block in blocks if not block_path(plan.folder, block).exists()]
    scenarios = sum(study.size for study in config.studies.values())
    yield (
        f"{config.name}: {scenarios:,} scenarios in {len(blocks):,} simulation jobs, into "
        f"{plan.folder}"
    )
    seconds = 0.0
    for name, study in config.studies.items():
        own = [block for block in blocks if block.study == name]
        yield (
            f"\nStudy {name}: {study.size:,} scenarios of {config.iterations_of(name):,} iterations"
        )
        yield textwrap.fill(
            ", ".join(own[0].results), 100, initial_indent="  Computes: ", subsequent_indent="    "
        )
        with collected_warnings():  # planning has given those that matter
            yield from _describe([block for block in own if block.first == 1])
            seconds += _seconds([block for block in jobs if block.study == name], missing)

    total = sum(len(block.iterations) * len(block.results) for block in blocks)
    left = sum(sum(counts.values()) for counts in missing.values())
    yield (
        f"\nStored already: {len(blocks) - len(jobs):,} of {len(blocks):,} jobs, and "
        f"{1 - left / max(total, 1):.0%} of the results."
    )
    yield from repeats(plan.folder, jobs)
    is_finished = stamp_of(plan).exists() and not jobs
    steps = 0 if is_finished else len(figures_of(config)) + len(config.studies) + 5
    seconds += (len(jobs) + 1.7 * steps) * resources.START_UP * resources.slowness()
    yield (
        f"To do: {len(jobs):,} simulation jobs; with tables and figures, about "
        f"{seconds / 60:,.1f} core-minutes on this machine."
    )


def _describe(blocks: list[Block]) -> Iterator[str]:
    """Of scenarios that differ only in n, the largest stands for all."""
    panels = {
        describe({k: x for k, x in b.values.items() if k != "n"}): b
        for b in sorted(blocks, key=lambda b: b.n)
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


def _samples(block: Block) -> list[Sample]:
    generator, rng = block.generator(), stream(block.key, "check")
    if isinstance(generator, FormulaGenerator):
        return [generator.subjects(_SUBJECTS, rng)]
    samples, end = [try_scenario(block)], time.process_time() + _SECONDS_EACH
    while len(samples) * block.n < _SUBJECTS and time.process_time() < end:
        with suppress(UserCodeError):
            samples.append(generator(rng))
    return samples


def _seconds(jobs: list[Block], missing: Mapping[str, Mapping[str, int]]) -> float:
    """Time a few scenarios, and scale the cost model of the others to them."""

    def modelled(block: Block) -> float:
        return resources.seconds(block, missing[block.name]) - resources.START_UP

    jobs = sorted((block for block in jobs if modelled(block) > 0), key=modelled)
    if not (timed := _spread(jobs, _MOST_TIMED)):
        return 0
    measured = sum(_time(block, missing[block.name]) for block in timed)
    return measured / sum(map(modelled, timed)) * sum(map(modelled, jobs))


def _time(block: Block, missing: Mapping[str, int]) -> float:
    results = [result for result, count in missing.items() if count]
    generator, methods, draws, left_out = block.generator(), block.methods(), block.null_draws, 0.0
    if EXACT.outputs.keys() & results:
        cost = partial(resources.drawing_seconds, block.n, is_censored=block.is_censored)
        whole = cost(draws)
        if not is_kernel_cached(block.is_censored):  # compiling would take half a minute
            results = [result for result in results if result not in EXACT.outputs]
            left_out = resources.slowness() * (whole + resources.RANKING)
        else:
            load_kernel(block.is_censored)
            if whole > 0.5:  # too long to wait for
                draws = max(int(draws * 0.5 / whole), 1)
                left_out = resources.slowness() * (whole - cost(draws))
    times: list[float] = []  # the first may include imports
    while sum(times[1:]) < _SECONDS_EACH and len(times) < 200 and sum(times) < 2:
        # A result that no method has still makes the sample.
        wanted = dict.fromkeys(results or [""], range(len(times), len(times) + 1))
        start = time.process_time()
        simulate(generator, digest(block.key, "check"), methods, wanted, draws)
        times.append(time.process_time() - start)
    return (float(np.mean(times[1:] or times)) + left_out) * max(missing.values())


def _spread(items: list[Any], most: int) -> list[Any]:
    places = np.unique(np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(int))
    return [items[place] for place in places]
