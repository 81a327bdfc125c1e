"""The self-contained HTML page of `mroc validate`."""

from base64 import b64encode
from collections.abc import Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from mroc.figures import style
from mroc.figures.validation import FigureRow, validation_figure
from mroc.validation import wording
from mroc.validation.comparison import Entry


def validation_page(source: str, entries: Sequence[Entry], notes: Sequence[str]) -> str:
    templates = Environment(
        loader=PackageLoader("mroc.report"), undefined=StrictUndefined, autoescape=True
    )
    page = templates.get_template("validation.html.jinja")
    overview = wording.overview({entry.title: entry.numbers for entry in entries})
    return page.render(
        overview=overview,
        source=source,
        entries=entries,
        notes=notes,
        wording=wording,
        picture=_picture,
    )


def figure_rows(entries: Sequence[Entry]) -> list[FigureRow]:
    return [
        FigureRow(entry.title, entry.numbers, entry.result.display)
        for entry in entries
        if entry.result
    ]


def _picture(entry: Entry) -> str:
    svg = style.render(validation_figure(figure_rows([entry])), "svg")
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
