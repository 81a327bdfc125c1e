"""Draw any of a run's figures from its stored tables."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

from mroc.paper.figures import PAPER_DRAWERS
from mroc.plots import style
from mroc.plots.catalogue import DRAWERS
from mroc.plots.specs import FigureSpec
from mroc.store.run import Run


def draw_figure(run: Run, spec: FigureSpec) -> "Figure":
    with style.styled():
        figure = {**DRAWERS, **PAPER_DRAWERS}[spec.kind](run, spec)
    if spec.choices.greyscale:
        style.to_greyscale(figure)
    return figure


def write_figure(run: Run, name: str, spec: FigureSpec, folder: Path) -> None:
    figure = draw_figure(run, spec)
    for kind in spec.formats:
        style.save(figure, folder / f"{name}.{kind}")
