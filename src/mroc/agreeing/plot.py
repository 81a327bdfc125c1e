"""`plot_agreement`: each cell's difference in standard errors, by method."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from mroc.agreeing.result import Agreement, method_of
from mroc.errors import InputError
from mroc.numerics.intervals import Z
from mroc.style import canvas


def plot_agreement(found: Agreement, *, ax: Axes | None = None) -> Axes:
    """Draw the differences between two tables, in standard errors, with a row for each method.

    Parameters
    ----------
    found : Agreement
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> import mroc, pandas
    >>> rates = pandas.DataFrame({"test": ["mine"], "power": [0.52], "iterations": [1000]})
    >>> plot_agreement(mroc.agreement(rates, rates)).get_xlabel()
    'Ours less theirs, in standard errors'
    """
    if not isinstance(found, Agreement):
        raise InputError("Pass the result of mroc.agreement to plot.")
    with np.errstate(divide="ignore", invalid="ignore"):
        cells, shifts = (
            x.assign(
                name=[*map(method_of, x.to_dict("records"))],
                z=(x["difference"] / x["mcse"]).fillna(0).clip(-20, 20),
            )
            for x in (found.table, found.shifts)
        )
    names = list(dict.fromkeys(cells["name"]))
    with canvas.literal_text() if ax else canvas.styled():
        ax = ax or canvas.shown(canvas.new_figure(1.2 + 0.42 * len(names), 6)).subplots()
        ax.axvspan(-Z, Z, color=canvas.tint(ax, canvas.GREY, 0.15), label="95% by chance", zorder=0)
        ax.axvline(0, color=canvas.GREY, linewidth=0.5, zorder=0)
        spread = cells.groupby("name")["z"].transform(
            lambda z: (np.arange(len(z)) + 0.5) / len(z) - 0.5
        )
        kinds = [(cells, 0.6 * spread, "o", 2.5, "A scenario"), (shifts, 0, "D", 6, "All together")]
        for table, offset, marker, size, name in kinds:
            rows, differs = table["name"].map(names.index).to_numpy() + offset, table["differs"]
            look: dict[str, Any] = {"marker": marker, "markersize": size, "linestyle": ""}
            colour = canvas.BLUE if table is cells else canvas.ink(ax)
            ax.plot(
                table["z"][~differs],
                rows[~differs],
                color=colour,
                fillstyle="none",
                mew=0.6,
                label=name,
                **look,
            )
            if differs.any():
                ax.plot(
                    table["z"][differs],
                    rows[differs],
                    color=canvas.RED,
                    label=f"{name}: differs",
                    **look,
                )
        reach = 1.1 * max(3, cells["z"].abs().max(), shifts["z"].abs().max())
        ax.set_yticks(range(len(names)), names)
        ax.set(xlim=(-reach, reach), ylim=(len(names) - 0.5, -0.5))
        ax.set_xlabel("Ours less theirs, in standard errors")
        ax.spines[["top", "right"]].set_visible(False)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize="small")
    return ax
