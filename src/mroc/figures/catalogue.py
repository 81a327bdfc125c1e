"""The function that draws each kind of a study's figures."""

from collections.abc import Callable

from matplotlib.figure import Figure

from mroc.figures.difference import difference_figure
from mroc.figures.estimates import estimates_figure
from mroc.figures.populations import calibration_figure, roc_figure
from mroc.figures.power import power_figure
from mroc.figures.specs import FigureSpec
from mroc.runs.run import Run

Drawer = Callable[[Run, FigureSpec], Figure]

DRAWERS: dict[str, Drawer] = {
    "calibration": calibration_figure,
    "roc": roc_figure,
    "power": power_figure,
    "estimates": estimates_figure,
    "difference": difference_figure,
}
