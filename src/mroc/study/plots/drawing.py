"""Draw any of the figures that a `FigureSpec` describes."""

from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name

from matplotlib.figure import Figure

from mroc.study.plots.catalogue import FigureSpec
from mroc.study.results import Results
from mroc.style import canvas, saving


def draw_figure(results: Results, spec: FigureSpec) -> Figure:
    with canvas.styled():
        figure: Figure = resolve_name(f"mroc.{spec.drawer}")(results, spec)
    if spec.choices.greyscale:
        saving.to_greyscale(figure)
    return figure


def write_figure(results: Results, spec: FigureSpec, paths: Iterable[Path]) -> None:
    figure = draw_figure(results, spec)
    for path in paths:
        saving.save(figure, path)
