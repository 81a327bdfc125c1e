"""A page of panels, one for each combination of a study's grid values beside n."""

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mroc.config.keys import Study
from mroc.config.numbers import number
from mroc.figures.style import PAGE_WIDTH, new_figure
from mroc.runs.outputs import Panel, pages


class Panels:
    def __init__(self, study: Study, page: int, shape: float = 1, most_width: float = 3) -> None:
        """`shape` is a panel's height over its width."""
        rows = pages(study)[page]
        self.columns = max(map(len, rows))
        self.width = min((PAGE_WIDTH - 0.5) / self.columns, most_width)
        titles = [[_title(study, panel, self.width) for panel in row] for row in rows]
        title_lines = max(len(title.splitlines()) for row in titles for title in row)
        height = len(rows) * ((self.width - 0.1) * shape + 0.13 * title_lines + 0.1) + 0.75
        self.figure: Figure = new_figure(height, self.columns * self.width + 0.5)
        self._body = self.figure.add_subfigure(self.figure.add_gridspec()[0])  # above any notes
        axes = self._body.subplots(len(rows), self.columns, sharex=True, sharey=True, squeeze=False)
        self._panels = []
        for (r, c), ax in np.ndenumerate(axes):
            if c < len(rows[r]):
                ax.set_title(titles[r][c])
                self._panels.append((ax, rows[r][c]))
            else:
                ax.set_visible(False)
                axes[r - 1, c].tick_params(labelbottom=True)

    def each(self, table: pd.DataFrame) -> Iterator[tuple[Axes, pd.DataFrame]]:
        """Each panel's axes, with the table's rows for it."""
        for ax, panel in self._panels:
            yield ax, table[(table[list(panel)] == list(panel.values())).all(axis="columns")]

    def label(self, x: str, y: str) -> None:
        self._body.supxlabel(x)
        self._body.supylabel(y)


def _title(study: Study, panel: Panel, width: float) -> str:
    """Values as the user typed them, so that 1/3 stays a fraction."""
    typed = {
        name: next(text for text in study.grid[name] if number(text) == value)
        for name, value in panel.items()
    }
    title = ", ".join(f"{name}\xa0=\xa0{text.replace('-', '−')}" for name, text in typed.items())
    return textwrap.fill(title, int(width * 16))
