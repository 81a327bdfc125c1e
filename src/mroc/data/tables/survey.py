"""One quick pass over a text file, which refuses too large a one at once."""

import codecs
from collections.abc import Iterable
from typing import NamedTuple

from mroc.data.tables.layout import PREVIEW_ROWS, check_rows
from mroc.errors import InputError

MAX_BYTES = 2 * 10**9
MAX_LINE_BYTES = 10**7
_TAIL_BYTES = 2**18


class Survey(NamedTuple):
    is_guessed: bool  # whether the encoding fails somewhere
    has_backslash_quote: bool
    lines: int | None  # if it is plain UTF-8, which Arrow and Python's csv would split alike
    last_lines: list[str]


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(
            f"it holds over {MAX_BYTES / 1e9:g} GB, which is the limit. Save fewer columns."
        )


def survey(chunks: Iterable[bytes], encoding: str) -> Survey:
    size = line_feeds = returns = line_bytes = 0
    decoder, tail = codecs.getincrementaldecoder(encoding)(errors="replace"), b""
    is_guessed = has_backslash_quote = False
    is_plain = encoding.startswith("utf-8")
    for chunk in chunks:
        size += len(chunk)
        line_feeds += chunk.count(b"\n")
        returns += chunk.count(b"\r") if b"\r" in chunk else 0
        check_bytes(size)
        check_rows(max(line_feeds, returns) - PREVIEW_ROWS)
        last_end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line_bytes = line_bytes + len(chunk) if last_end < 0 else len(chunk) - last_end
        if line_bytes > MAX_LINE_BYTES:
            raise InputError(
                f"a line is over {MAX_LINE_BYTES / 1e6:g} MB long, which is the limit. Check that "
                "each row is on a line of its own."
            )
        text = decoder.decode(chunk)
        is_guessed |= "\ufffd" in text
        is_plain &= not any(mark in chunk for mark in (b"\0", b"\x1a"))
        if b'"' in chunk:
            has_backslash_quote |= '\\"' in text
            is_plain &= b' "' not in tail[-1:] + chunk
        tail = (tail + chunk[-_TAIL_BYTES:])[-_TAIL_BYTES:]
    is_plain &= not (is_guessed or has_backslash_quote) and returns in (0, line_feeds)
    lines = line_feeds + (not tail.endswith(b"\n")) if is_plain else None
    last_lines = [line.decode(errors="replace") + "\n" for line in tail.splitlines()[1:]]
    return Survey(is_guessed, has_backslash_quote, lines, last_lines)
