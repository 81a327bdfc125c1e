"""Draw any of the figures that a `FigureSpec` describes."""

import json
import platform
import sys
import zlib
from collections.abc import Sequence
from contextlib import AbstractContextManager
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name

from matplotlib.figure import Figure

from mroc.errors import warn
from mroc.study.plots.catalogue import FigureSpec
from mroc.study.plots.choices import FigureChoices, inches
from mroc.study.results import Results
from mroc.style import canvas, saving
from mroc.style.fonts import installed
from mroc.style.mathematics import formulas_in, set_formulas

Drawn = tuple[Figure, Sequence[str | None]]  # with the lines to go under it


def draw_figure(results: Results, spec: FigureSpec, name: str = "The figure") -> Figure:
    choices = spec.choices
    with _in_its_font(spec), canvas.styled():
        formulas = formulas_in(choices.labels.values(), choices.math)
        drawn: Drawn = resolve_name(f"mroc.{spec.drawer}")(results, spec)
        figure, notes = drawn
        if choices.width:
            figure.set_figwidth(inches(choices.width))
        if choices.notes is not False:
            canvas.add_notes(figure, [*notes, spec.note])
        if choices.height:
            _set_height(figure, choices.height, name)
        set_formulas(figure, formulas)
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


def write_figure(results: Results, spec: FigureSpec, paths: Sequence[str | Path]) -> Figure:
    with _in_its_font(spec):
        figure = draw_figure(results, spec, Path(paths[0]).stem)
        for path in map(Path, paths):
            saving.save(figure, path, spec.choices.dpi or saving.DPI, bool(spec.choices.greyscale))
    return figure


def _in_its_font(spec: FigureSpec) -> AbstractContextManager[None]:
    return canvas.in_font(spec.choices.font and installed(spec.choices.font))


def tools() -> dict[str, str]:
    """With the same of these, and the same fonts, a figure is the same file."""
    versions = {name: version(name) for name in ("mroc", "matplotlib", "pillow", "fonttools")}
    return versions | {"zlib": zlib.ZLIB_RUNTIME_VERSION, "on": sys.platform + platform.machine()}


def how_drawn(choices: FigureChoices | None = None) -> str:
    """For drawing it again: the tools, and any choices that took the place of the config's."""
    made = choices.model_dump(exclude_defaults=True) if choices else {}
    return json.dumps({"tools": tools(), "choices": made}, separators=(",", ":"))
