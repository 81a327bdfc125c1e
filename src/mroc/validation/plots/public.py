"""A validation's pictures, one at a time, on any axes."""

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from mroc.errors import InputError, check_known
from mroc.methods.decisions import check_thresholds
from mroc.style import canvas
from mroc.validation.comparison import Comparison
from mroc.validation.plots import forest, overlays
from mroc.validation.result import Validation


def plot_roc(result: Validation | Comparison, *, ax: Axes | None = None) -> Axes:
    """Draw the ROC curve and the mROC, with the band in which a calibrated model's ROC lies.

    Parameters
    ----------
    result : Validation or Comparison
        A comparison's models are drawn over each other.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc
    >>> result = mroc.validate([0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7])
    >>> plot_roc(result).get_xlabel()
    'False positive rate'
    """
    models = {name: x.display for name, x in _models(result).items()}
    return overlays.draw_roc(ax or canvas.new_axes(), models)


def plot_calibration(result: Validation | Comparison, *, ax: Axes | None = None) -> Axes:
    """Draw observed against predicted risk, above the distribution of the risks by outcome.

    It shows the smooth curve with its 95% pointwise band, and tenths of the subjects.

    Parameters
    ----------
    result : Validation or Comparison
        A comparison's models are drawn over each other.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc
    >>> result = mroc.validate([0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7])
    >>> plot_calibration(result).get_xlabel()
    'Predicted risk'
    """
    models = {name: x.display for name, x in _models(result).items()}
    return overlays.draw_calibration(ax or canvas.new_axes(), models)


def plot_decision_curve(
    result: Validation | Comparison, thresholds: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the net benefit of treating those whose risk is at least each threshold.

    Parameters
    ----------
    result : Validation or Comparison
        A comparison's models are drawn over each other.
    thresholds : array_like, optional
        Risks below 1. Up to ten are marked on the curve, which runs from 0 to the risk that 99% of
        the subjects lie below. More than ten are a range, which the curve then spans.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc
    >>> result = mroc.validate([0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7])
    >>> plot_decision_curve(result, [0.1, 0.5]).get_ylabel()
    'Net benefit'
    """
    given = None if thresholds is None else check_thresholds(thresholds)
    models = {
        name: x.decision_curve(x.thresholds if given is None else given)
        for name, x in _models(result).items()
    }
    return overlays.draw_decisions(ax or canvas.new_axes(), models)


def plot_forest(result: Comparison, measure: str = "oe_ratio", *, ax: Axes | None = None) -> Axes:
    """Draw one measure of each model in each subgroup, with its 95% interval.

    Parameters
    ----------
    result : Comparison
        From `compare`. With `pool`, the last line has the pooled centres.
    measure : str
        Such as "oe_ratio", "slope" or "auc". A ratio has a log axis, at whose edge 0 is an arrow.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc
    >>> found = mroc.compare([0, 1] * 40, {"a": [0.3, 0.4, 0.5, 0.6] * 20}, by=[1] * 40 + [2] * 40)
    >>> plot_forest(found, "oe_ratio").get_xscale()
    'log'
    """
    if not isinstance(result, Comparison):
        raise InputError(f"Pass the result of mroc.compare to plot, not a {type(result).__name__}.")
    check_known([measure], list(next(iter(result.tested.values())).measures), "measure")
    rows = result.forest(measure)
    ax = ax or canvas.shown(canvas.new_figure(1.3 * forest.height_of(rows, 5), 5)).subplots()
    if len(legend := forest.draw_forest(ax, measure, rows)) > 1:
        with canvas.literal_text():
            ax.legend(legend.values(), legend, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return ax


def _models(result: Validation | Comparison) -> dict[str, Validation]:
    if not isinstance(result, Validation | Comparison):
        raise InputError(
            f"Pass the result of mroc.validate(y, p) or mroc.compare to plot, not a "
            f"{type(result).__name__}."
        )
    return result.whole if isinstance(result, Comparison) else {"": result}
