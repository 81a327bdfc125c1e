"""Arrow's quick reading of a clean file gives what the careful reader gives."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mroc.data.tables import delimited
from mroc.data.tables.table import read_table
from mroc.errors import InputError, collected_warnings

pytestmark = pytest.mark.slow

ODD = [
    '"',
    '""',
    '"a{}b"',
    ' "1"',
    "\n",
    "\r",
    "\n\n",
    "{}",
    "{}{}\n",
    " ",
    "\xa0",
    "é",
    "\\",
    "\x1a",
]
ODD += ["Total", "NA", "# note\n", "\n{}{}\n", "\n\x1c{}{}\n", "\ufeff", "\nMean{}0.5{}0.3\n"]


def outcome(path):
    with collected_warnings() as notes:
        try:
            cells = read_table(str(path), ["y", "p"]).cells
        except InputError as error:
            return str(error)
    return (
        {k: list(x) for k, x in cells.columns.items()},
        list(cells.lines),
        cells.decimal_marks,
        notes,
    )


def table(separator, quote="", end="\n", title=""):
    rows = [("site", "y", "p"), *((f"s{i}", i % 2, i / 32) for i in range(25))]
    return title + "".join(
        f"{quote}{a}{quote}{separator}{b}{separator}{c}{end}" for a, b, c in rows
    )


@settings(max_examples=300)
@given(
    separator=st.sampled_from(",;\t|"),
    form=st.tuples(
        *map(st.sampled_from, (["", '"'], ["\n", "\r\n"], ["", "My cohort\n", "\ufeff"]))
    ),
    changes=st.lists(st.tuples(st.integers(0, 450), st.sampled_from(ODD)), max_size=2),
)
def test_both_paths_give_the_same_table_or_error(tmp_path_factory, separator, form, changes):
    text = table(separator, *form)
    for back, odd in changes:
        at = max(len(text) - back, 0)
        text = text[:at] + odd.replace("{}", separator) + text[at:]
    (path := tmp_path_factory.getbasetemp() / "c.csv").write_bytes(text.encode())
    with patch.object(delimited, "_collect_with_arrow", return_value=None):
        carefully = outcome(path)
    assert outcome(path) == carefully


@pytest.mark.parametrize("form", [(), ('"', "\r\n"), ("", "\n", "My cohort\n")])
def test_a_clean_file_takes_the_quick_path(tmp_path, form, monkeypatch):
    (tmp_path / "c.csv").write_bytes(table(",", *form).encode())
    monkeypatch.delattr(delimited, "collect")
    assert len(read_table(str(tmp_path / "c.csv"), ["y", "p"])) == 25
