"""A page of panels, one for each of some of a study's scenarios."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from mroc.errors import InputError
from mroc.study.plots.choices import FigureChoices
from mroc.study.plots.layout import Page, width_of
from mroc.study.plots.naming import Naming, rows_for
from mroc.study.values import Values, describe
from mroc.style.canvas import new_figure
from mroc.style.sizes import wrap

_MOST_HEIGHT = 7.5  # inches, so that titles and a legend still fit the page


class Panels:
    def __init__(
        self,
        naming: Naming,
        rows: Page,
        choices: FigureChoices,
        shape: float = 1,
        most_width: float = 3,
        share_x: bool = True,
    ) -> None:
        """`shape` is a panel's height over its width."""
        self.columns = max(map(len, rows))
        self.width = (width_of(choices) - 0.5) / self.columns
        if not choices.width:
            self.width = min(self.width, most_width)
            if shape == 1:  # a square narrows with its height
                self.width = min(self.width, _MOST_HEIGHT / len(rows))
        titles = [[naming.title(panel, int(self.width * 16)) for panel in row] for row in rows]
        title_lines = max(len(title.splitlines()) for row in titles for title in row)
        panel_height = min((self.width - 0.1) * shape, _MOST_HEIGHT / len(rows), 4.4)
        height = len(rows) * (panel_height + 0.13 * title_lines + 0.1) + 0.75
        self.figure: Figure = new_figure(height, self.columns * self.width + 0.5)
        self._body: Figure | SubFigure = self.figure
        if choices.notes is not False:  # which go below the panels' own label
            self._body = self.figure.add_subfigure(self.figure.add_gridspec()[0])
        axes = self._body.subplots(
            len(rows), self.columns, sharex=share_x, sharey=True, squeeze=False
        )
        self._panels = []
        for (r, c), ax in np.ndenumerate(axes):
            if c < len(rows[r]):
                ax.set_title(titles[r][c], y=1)  # Matplotlib's search for a place is slow
                self._panels.append((ax, rows[r][c]))
            else:
                ax.set_visible(False)
                axes[r - 1, c].tick_params(labelbottom=True)

    def each(self, table: pd.DataFrame) -> Iterator[tuple[Axes, Values, pd.DataFrame]]:
        """Each panel's axes and values, with the table's rows for it."""
        for ax, panel in self._panels:
            scenario = {name: value for name, value in panel.items() if name != "model"}
            if rows_for(table, scenario).empty:  # a bare diagonal would read as perfect calibration
                raise InputError(
                    f"the stored tables lack {describe(scenario)}, so they are from an earlier "
                    "config. Make them again with: mroc run CONFIG tables"
                )
            yield ax, panel, rows_for(table, panel)

    def label(self, x: str, y: str) -> None:
        width, height = self.figure.get_size_inches()
        self._body.supxlabel(wrap(x, int(width * 13)))
        self._body.supylabel(wrap(y, int(height * 13)), multialignment="center")
