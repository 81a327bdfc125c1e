"""What a page shows, as plain data. The results fill it in, and the page knows nothing of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mroc.validation.number_text import Numbers
from mroc.validation.plot_data import Display
from mroc.validation.wording import Rows


class Entry(NamedTuple):
    """One analysis. A subgroup that could not be tested has only its warnings."""

    title: str
    warnings: Sequence[str]
    numbers: Numbers | None = None
    display: Display | None = None


class Contents(NamedTuple):
    facts: Mapping[str, str]
    methods: str
    warnings: Sequence[str] = ()
    sentences: Sequence[str] = ()  # a verdict on the whole
    verdicts: Sequence[Entry] = ()  # of which only the words are shown
    together: Mapping[str, Display] = {}  # by model, in one set of pictures
    tables: Mapping[str, Rows] = {}
    first_rows: Sequence[str] = ()  # in a table of subgroups: the title of each model's
    footnotes: Sequence[str] = ()
    forests: Mapping[str, Sequence[Numbers]] = {}  # by measure
    entries: Iterable[Entry] = ()  # in full; each is made when its turn comes
