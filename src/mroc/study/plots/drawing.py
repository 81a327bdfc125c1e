"""Draw any of the figures that a `FigureSpec` describes."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from pkgutil import resolve_name

from matplotlib.figure import Figure

from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import inches
from mroc.study.results import Results
from mroc.style import canvas, saving

Drawn = tuple[Figure, Sequence[str | None]]  # with the lines to go under it


def draw_figure(results: Results, spec: FigureSpec) -> Figure:
    choices = spec.choices
    with canvas.styled():
        drawn: Drawn = resolve_name(f"mroc.{spec.drawer}")(results, spec)
        figure, notes = drawn
        if choices.width:
            figure.set_figwidth(inches(choices.width))
        if choices.notes is not False:
            canvas.add_notes(figure, [*notes, spec.note])
        if choices.height:
            figure.set_figheight(inches(choices.height))
    if choices.greyscale:
        saving.to_greyscale(figure)
    return figure


def write_figure(results: Results, spec: FigureSpec, paths: Iterable[Path]) -> None:
    figure = draw_figure(results, spec)
    for path in paths:
        saving.save(figure, path, spec.choices.dpi or saving.DPI, bool(spec.choices.greyscale))
