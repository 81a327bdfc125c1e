"""Find the encoding of a text file."""

import codecs
from unicodedata import normalize

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# An error handler for decoding. Taking it byte by byte also serves a file pasted from both kinds.
OR_WINDOWS_1252 = "mroc-or-windows-1252"

GUESSED = (
    "The file's encoding is not UTF-8, so it was read as Windows-1252, which garbles names in "
    "other code pages. If they look wrong, save it as UTF-8."
)


def detect_encoding(start: bytes) -> str:
    """What the file's first bytes show, or else UTF-8. Decode with `OR_WINDOWS_1252`."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes beside its ASCII characters.
    even, odd = start[:2000:2].count(0), start[1:2000:2].count(0)
    if max(even, odd) > len(start[:2000]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def folded(name: str) -> str:
    """Without what a reader would not count as a difference: letter case, and outer spaces."""
    return normalize("NFC", name).strip().casefold().replace("i\u0307", "i")  # of the Turkish İ


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return "".join(_character(error.object, at) for at in range(error.start, error.end)), error.end


def _character(content: bytes, at: int) -> str:
    """No two bytes may end as one name, so none becomes a placeholder or an invisible space."""
    beside = content[max(at - 1, 0) : at] + content[at + 1 : at + 2]
    if content[at] == 0xA0 and not beside.isascii():  # a letter in many other code pages
        return "␣"
    return content[at : at + 1].decode("cp1252", "ignore") or chr(content[at])


codecs.register_error(OR_WINDOWS_1252, _as_windows_1252)
