"""The decision curve: a model's net benefit, against treating all and treating none."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from mroc.methods.decisions import check_thresholds, net_benefit_of_treating_all
from mroc.style import canvas
from mroc.validation.analysis import Validation
from mroc.validation.plots.one_model import checked


def plot_decision_curve(
    result: Validation, thresholds: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw the net benefit of treating those whose risk is at least each threshold.

    Parameters
    ----------
    result : Validation
        From `validate`.
    thresholds : array_like, optional
        Risks below 1. The curve spans their range, and marks each of up to ten. The default is
        from 0 to the risk that 99% of the subjects lie below.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc
    >>> result = mroc.validate([0, 1, 0, 1], [0.2, 0.3, 0.6, 0.7])
    >>> from matplotlib.figure import Figure
    >>> plot_decision_curve(result, [0.1, 0.5], ax=Figure().subplots()).get_ylabel()
    'Net benefit'
    """
    thresholds = checked(result).thresholds if thresholds is None else thresholds
    given = np.empty(0) if thresholds is None else np.unique(check_thresholds(thresholds))
    highest = float(np.clip(np.quantile(result.sample.risk, 0.99), 1e-6, 0.95))
    low, high = given[[0, -1]] if len(given) > 1 else (0, max([highest, *given]))
    t, observed = np.linspace(low, high, 200), result.measures["observed_risk"].estimate
    ax = ax or canvas.new_axes()
    ax.plot(t, result.net_benefit(t), color=canvas.BLUE, label="Treat by the model", zorder=3)
    ax.plot(
        t,
        net_benefit_of_treating_all(observed, t),
        color="black",
        linestyle=(0, (4, 1.5)),
        linewidth=0.9,
        label="Treat all",
    )
    ax.plot(t, 0 * t, color=canvas.GREY, linewidth=0.9, label="Treat none")
    if 0 < len(given) <= 10:
        ax.plot(
            given, result.net_benefit(given), "o", color=canvas.BLUE, markersize=3, clip_on=True
        )
    top = max(result.net_benefit(t).max(), observed if low == 0 else 0, 0.2 * observed, 1e-6)
    bottom = min(-0.15 * top, max(1.1 * result.net_benefit(t).min(), -0.6 * top))
    ax.set(xlabel="Threshold risk", ylabel="Net benefit", ylim=(bottom, 1.08 * top))
    ax.locator_params("x", nbins=5)
    ax.set_box_aspect(1)
    ax.legend(loc="upper right", fontsize="small", handlelength=1.8)
    return ax
