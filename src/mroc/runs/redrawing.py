"""Draw several figures of a run, on all cores."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from mroc import start_up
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
    workers = min(check_workers(-1), len(specs) // _FIGURES_A_WORKER, _MOST_WORKERS)
    draw = partial(_draw, run, output, how_drawn(choices), spelling())
    gc.freeze()  # so that clearing a figure away need not look through the libraries' objects
    with _mapping(workers) as each:
        for note in chain.from_iterable(each(draw, specs, specs.values())):
            warn(note)


@contextmanager
def _mapping(workers: int) -> Iterator[Any]:
    if workers < 2:
        yield map
        return
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=start_up.sweep_seldom)
    try:
        yield pool.map
    finally:
        pool.shutdown(kill_workers=True)


def _draw(run: Run, output: Path, how: str, spelt: Any, name: str, spec: FigureSpec) -> list[str]:
    """Returns its warnings."""
    gc.collect()  # the last figure
    paths = [output / f"{name}.{kind}" for kind in spec.formats]
    listed = paths if output == run.folder / "figures" else []
    with written.listing(run.folder, listed, how), collected_warnings() as notes, spelt_for(spelt):
        write_figure(run, spec, paths)
    return notes
