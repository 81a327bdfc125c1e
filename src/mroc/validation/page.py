"""The self-contained HTML page of `mroc validate`."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import cast

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc import __version__
from mroc.methods.table import label
from mroc.style import canvas, saving
from mroc.validation import wording
from mroc.validation.contents import Contents
from mroc.validation.number_text import Numbers
from mroc.validation.plot_data import Display
from mroc.validation.plots.forest import forest_figure
from mroc.validation.plots.overlays import PICTURES
from mroc.validation.verdict import verdict

_PANEL = 3.4  # inches: about a phone's width, so that no label shrinks there


def page(contents: Contents, title: str | None = None, outcome: str | None = None) -> str:
    templates = Environment(
        loader=PackageLoader("mroc.validation"), undefined=StrictUndefined, autoescape=True
    )
    return templates.get_template("validation.html.jinja").render(
        **contents._asdict(),
        title=title or f"Validation of {contents.facts.get('File', 'predicted risks')}",
        outcome=outcome,
        version=__version__,
        wording=wording,
        label=label,
        verdict=verdict,
        pictures=_pictures,
        forest=_forest,
    )


def _pictures(models: Mapping[str, Display]) -> list[str]:
    """The calibration plot, the ROC curves and the decision curve."""
    with canvas.styled():
        axes: list[Axes] = [canvas.new_figure(_PANEL + 0.1, _PANEL).subplots() for _ in PICTURES]
        for draw, ax in zip(PICTURES, axes, strict=True):
            draw(ax, models)
    return [_embedded(cast(Figure, ax.figure)) for ax in axes]


def _forest(measure: str, rows: Sequence[Numbers]) -> str:
    return _embedded(forest_figure({measure: rows}, _PANEL))


def _embedded(figure: Figure) -> str:
    return f"data:image/svg+xml;base64,{b64encode(saving.render(figure, 'svg')).decode()}"
