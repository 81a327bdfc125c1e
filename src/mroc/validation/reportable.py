"""The ways in which every kind of validation can be handed on: a page, or a manuscript's table."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING

from mroc.files import write_text
from mroc.validation.contents import Contents
from mroc.validation.wording import Rows

if TYPE_CHECKING:
    import pandas as pd


class Reportable(ABC):
    @abstractmethod
    def contents(self, details: bool = False) -> Contents: ...

    @abstractmethod
    def manuscript_table(self) -> Rows:
        """With headings."""

    def to_html(
        self,
        path: str | Path,
        *,
        title: str | None = None,
        outcome: str | None = None,
        details: bool = False,
    ) -> None:
        """Write the self-contained page of `mroc validate --report`.

        `outcome` names it, as in "death within five years". `details` adds each subgroup's whole
        analysis.
        """
        from mroc.validation.page import page  # loads Matplotlib

        write_text(Path(path).expanduser(), page(self.contents(details), title, outcome))

    def to_markdown(self) -> str:
        """The table for a manuscript."""
        from mroc.style.tables import as_markdown

        return as_markdown(self._as_frame())

    def to_latex(self) -> str:
        """As `to_markdown`, in a `tabular` that needs no package."""
        from mroc.style.tables import as_latex

        return as_latex(self._as_frame())

    def _as_frame(self) -> "pd.DataFrame":
        import pandas as pd

        headings, *rows = self.manuscript_table()
        return pd.DataFrame(rows, columns=list(headings))
