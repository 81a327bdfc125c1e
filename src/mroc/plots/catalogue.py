"""The function that draws each kind of a study's figures."""

from collections.abc import Callable

from matplotlib.figure import Figure

from mroc.plots.difference import difference_figure
from mroc.plots.estimates import estimates_figure
from mroc.plots.populations import calibration_figure, roc_figure
from mroc.plots.power import power_figure
from mroc.plots.specs import FigureSpec
from mroc.store.run import Run

Drawer = Callable[[Run, FigureSpec], Figure]

DRAWERS: dict[str, Drawer] = {
    "calibration": calibration_figure,
    "roc": roc_figure,
    "power": power_figure,
    "estimates": estimates_figure,
    "difference": difference_figure,
}
