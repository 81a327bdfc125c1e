"""Draw several figures of a run, on all cores."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mroc.data.columns import check_workers
from mroc.errors import collected_warnings, spelling, spelt_for, warn
from mroc.store import written
from mroc.store.run import Run
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.drawing import how_drawn, write_figure

_FIGURES_A_WORKER = 3  # a process takes as long to start as a figure to draw
_MOST_WORKERS = 8


def redraw(run: Run, choices: FigureChoices, specs: Mapping[str, FigureSpec], output: Path) -> None:
    paths = {k: [output / f"{k}.{kind}" for kind in spec.formats] for k, spec in specs.items()}
    listed = [x for own in paths.values() for x in own if output == run.folder / "figures"]
    workers = min(check_workers(-1), len(specs) // _FIGURES_A_WORKER, _MOST_WORKERS)
    tasks = [(run, specs[name], paths[name], spelling()) for name in specs]
    with written.listing(run.folder, listed, how_drawn(choices)), _mapping(workers) as each:
        for notes in each(_draw, *zip(*tasks, strict=True)) if tasks else ():
            for note in notes:
                warn(note)


@contextmanager
def _mapping(workers: int) -> Iterator[Any]:
    if workers < 2:
        yield map
        return
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers)
    try:
        yield pool.map
    finally:
        pool.shutdown(kill_workers=True)


def _draw(run: Run, spec: FigureSpec, paths: Sequence[Path], spelt: Any) -> list[str]:
    """Returns its warnings."""
    gc.collect()  # the last figure
    with collected_warnings() as notes, spelt_for(spelt):
        write_figure(run, spec, paths)
    return notes
