"""A figure as a file."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import collections
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from mroc.errors import InputError
from mroc.files import atomic
from mroc.style.canvas import styled
from mroc.style.fonts import fit_fonts

DPI = 300
_MOST_PIXELS = 89_000_000  # beyond which image programs start to refuse a file


def to_greyscale(figure: Figure) -> None:
    """Curves differ in their dashes or markers too, so nothing is lost."""

    def grey(colour: Any) -> Any:
        rgba = to_rgba_array(colour).copy()
        rgba[:, :3] = rgba[:, :3] @ [[0.3], [0.59], [0.11]]
        return rgba

    for line in figure.findobj(Line2D):
        line.set_color(grey(line.get_color())[0])
    for patch in figure.findobj(Patch):
        patch.set(
            facecolor=grey(patch.get_facecolor())[0], edgecolor=grey(patch.get_edgecolor())[0]
        )
    for shapes in figure.findobj(collections.Collection):
        shapes.set(facecolor=grey(shapes.get_facecolor()), edgecolor=grey(shapes.get_edgecolor()))


def save(
    figure: Figure, path: Path, dpi: int = DPI, greyscale: bool = False, title: str = ""
) -> None:
    kind = path.suffix.removeprefix(".").lower()
    if kind in ("png", "tiff") and np.prod(figure.get_size_inches() * dpi) > _MOST_PIXELS:
        raise InputError(
            f"{path.name} would have over {_MOST_PIXELS:,} pixels. Lower the dpi, or use pdf."
        )
    _settle(figure)
    content = _tiff(figure, dpi, greyscale) if kind == "tiff" else render(figure, kind, dpi, title)
    with atomic(path) as partial:
        partial.write_bytes(content)


def render(figure: Figure, kind: str, dpi: int = DPI, title: str = "") -> bytes:
    # No date, so that the same figure is the same file.
    metadata: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind, {})
    metadata |= {"Title": title} if title else {}
    content = BytesIO()
    with _drawing():
        if figure.get_layout_engine():  # a page's picture, for which settling would hold a raster
            fit_fonts(figure)
        figure.savefig(content, format=kind, dpi=dpi, metadata=metadata)
    if kind == "eps":  # Matplotlib has no option for leaving its date out
        return re.sub(rb"%%CreationDate: .*\n", b"", content.getvalue(), count=1)
    return content.getvalue()


@contextmanager
def _drawing() -> Iterator[None]:
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not")  # see fit_fonts
        yield


def _settle(figure: Figure) -> None:
    """Lay it out once for all formats. Matplotlib would draw each twice, and move it a little."""
    if layout := figure.get_layout_engine():
        with _drawing():
            fit_fonts(figure)
            FigureCanvasAgg(figure)
            figure.set_dpi(DPI)
            layout.execute(figure)
            figure.set_layout_engine(None)


def _tiff(figure: Figure, dpi: int, greyscale: bool) -> bytes:
    """Journals refuse an alpha channel, and want a grey figure in one channel."""
    image = Image.open(BytesIO(render(figure, "png", dpi))).convert("L" if greyscale else "RGB")
    image.save(content := BytesIO(), "tiff", compression="tiff_lzw", dpi=(dpi, dpi))
    return content.getvalue()
