"""Draw any of the figures that a `FigureSpec` describes."""

from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name

from matplotlib.figure import Figure

from mroc.errors import warn
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import inches
from mroc.study.results import Results
from mroc.style import canvas, saving

Drawn = tuple[Figure, Sequence[str | None]]  # with the lines to go under it


def draw_figure(results: Results, spec: FigureSpec, name: str = "The figure") -> Figure:
    choices = spec.choices
    with canvas.styled():
        drawn: Drawn = resolve_name(f"mroc.{spec.drawer}")(results, spec)
        figure, notes = drawn
        if choices.width:
            figure.set_figwidth(inches(choices.width))
        if choices.notes is not False:
            canvas.add_notes(figure, [*notes, spec.note])
        if choices.height:
            _set_height(figure, choices.height, name)
    if choices.greyscale:
        saving.to_greyscale(figure)
    return figure


def _set_height(figure: Figure, height: str, name: str) -> None:
    """The text keeps its size, so the panels alone give way."""
    if inches(height) < 0.75 * (suited := figure.get_figheight()):
        warn(
            f"{name} is crowded at a height of {height}, where {25.4 * suited:.0f} mm would suit "
            "it. Check that its labels do not overlap."
        )
    figure.set_figheight(inches(height))


def write_figure(results: Results, spec: FigureSpec, paths: Sequence[str | Path]) -> None:
    figure = draw_figure(results, spec, Path(paths[0]).stem)
    for path in map(Path, paths):
        saving.save(figure, path, spec.choices.dpi or saving.DPI, bool(spec.choices.greyscale))
