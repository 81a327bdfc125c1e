"""Compute a few stored iterations of a user's code again, before its rows are reused.

That catches what no record can see: an environment variable, or a file that compiled code reads.
"""

import pickle
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import chain, product, zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from mroc.errors import located, warn
from mroc.methods.table import BY_RESULT
from mroc.store.parquet import read_rows
from mroc.store.reuse import Stored
from mroc.study.rows import Rows
from mroc.study.simulate import simulate
from mroc.study.study import GENERATOR, Scenario, Study
from mroc.study.trial import OWN_RNG
from mroc.study.values import describe

SECONDS = 5
TOLERANCE = 1e-6  # relative: the last bits of a fit differ between CPUs
_STRICT = 1e-9  # for the replay, where a false alarm costs only a rerun
_ITERATIONS = 4  # of each block, if the time allows


class Failure(NamedTuple):
    study: Study
    results: list[str]  # none of whose stored rows can be trusted
    why: str


def judge(stored: Sequence[Stored], distrusted: dict[str, list[str]]) -> dict[str, list[str]]:
    """Hold the stored rows against their records, and replay some. Adds to the `distrusted`."""
    tried = set()
    for one in stored:
        one.judge(distrusted)
        if (study := one.block.study).files and study.name not in tried and any(one.repeated()):
            # Only running the code shows which files are its own caches, or lie where they did.
            tried.add(study.name)
            with located(one.block.scenario.title):
                simulate(
                    one.block.scenario, dict.fromkeys(study.files.keys() & study.results, (1,))
                )
            one.judge(distrusted)
    for study, results, why in replay(stored):
        for one, result in product((x for x in stored if x.block.study is study), results):
            for name in one.distrust(result, why):
                distrusted.setdefault(name, []).append(result)
    return distrusted


def replay(stored: Sequence[Stored]) -> Iterator[Failure]:
    """The studies take turns, and every block has one iteration before any has a second."""
    by_study: dict[str, list[Stored]] = {}
    for place in np.random.default_rng().permutation(len(stored)):  # so that each gets its turn
        if stored[place].block.study.files:
            by_study.setdefault(stored[place].block.study.name, []).append(stored[place])
    blocks = [x for x in chain.from_iterable(zip_longest(*by_study.values())) if x]
    settled: set[tuple[str, str]] = set()  # results that have failed, or that nobody can repeat
    end, longest = time.monotonic() + SECONDS, 0.0
    for share, one in ((share, x) for share in np.linspace(0, 1, _ITERATIONS) for x in blocks):
        if (started := time.monotonic()) + longest > end:
            return
        scenario, study = one.block.scenario, one.block.study
        sources = {k: x for k, x in one.sources().items() if (study.name, k) not in settled}
        if not (results := _telling(study, list(sources))):
            continue
        place = round(share * (min(sources[x].iterations for x in results) - 1))
        iteration = one.block.first + place
        then = {x: read_rows(sources[x].file, study, x, place, place + 1) for x in results}
        with located(scenario.title):
            now = _rows(scenario, results, iteration)
        longest = max(longest, time.monotonic() - started)
        if not (differing := _differing(then, now)):
            continue
        ours = set(results) - study.files.keys()
        if GENERATOR in study.files and (not ours or ours & set(differing)):
            differing = study.results  # nothing shows that the samples are still the same
        settled |= {(study.name, result) for result in differing}
        if _is_repeatable(scenario, now, iteration):
            why = (
                f"iteration {iteration} of the scenario {describe(scenario.values)} now gives "
                "other numbers, as after a change to an environment variable, or to a file that "
                "compiled code reads"
            )
            yield Failure(study, differing, why)
        else:
            warn(
                f"{scenario.title}: your code has randomness of its own, so its stored rows are "
                f"reused unchecked. {OWN_RNG}"
            )


def _telling(study: Study, results: list[str]) -> list[str]:
    """The user's own results; and for a generator ours too, but no more slow ones than needed."""
    own = [x for x in results if x in study.files]
    if GENERATOR not in study.files:
        return own
    ours = [x for x in results if x not in own]
    is_censored = study.horizon is not None
    quick = [x for x in ours if x in study.custom or not BY_RESULT[x].simulates(is_censored)]
    return own + (quick or ours[:1])


def _rows(scenario: Scenario, results: Sequence[str], iteration: int) -> Rows:
    return simulate(scenario, {result: [iteration] for result in results})


def _differing(one: Rows, other: Rows) -> list[str]:
    def agree(result: str) -> bool:
        first, second = (
            [(*x.values, x.truth, x.se) for x in rows[result]] for rows in (one, other)
        )
        return len(first) == len(second) and np.allclose(first, second, _STRICT, 1e-12, True)

    return [result for result in one if not agree(result)]


def _is_repeatable(scenario: Scenario, now: Rows, iteration: int) -> bool:
    """Both here and in a new process. Other code would be simulated again in every run."""
    if _differing(now, _rows(scenario, list(now), iteration)):
        return False
    with TemporaryDirectory() as folder:
        file = Path(folder, "task")
        file.write_bytes(pickle.dumps((scenario.study, scenario.values, list(now), iteration)))
        other = subprocess.run([sys.executable, "-P", "-m", __name__, file], capture_output=True)
        return bool(other.returncode) or not _differing(now, pickle.loads(file.read_bytes()))


if __name__ == "__main__":
    study, values, *task = pickle.loads(Path(sys.argv[1]).read_bytes())
    Path(sys.argv[1]).write_bytes(pickle.dumps(_rows(Scenario(study, values), *task)))
