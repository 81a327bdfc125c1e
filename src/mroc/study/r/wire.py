"""Values in R's own serialised form, version 2, so that none is ever pasted into code.

A vector of one element is a plain Python value, a list with names a dict, and NA is NaN or None.
"""

import struct
from functools import lru_cache
from io import BytesIO
from typing import Any

import numpy as np

# R's numbers for its types and flags
_SYMBOL, _PAIR, _CHARACTERS, _LOGICAL, _INTEGER, _DOUBLE, _TEXT, _LIST = 1, 2, 9, 10, 13, 14, 16, 19
_NULL, _SEEN_BEFORE = 254, 255
_IS_OBJECT, _HAS_ATTRIBUTES, _HAS_TAG, _IS_UTF_8 = 1 << 8, 1 << 9, 1 << 10, 1 << 15
_NA_INTEGER, _NA_DOUBLE = -(2**31), 0x7FF00000000007A2
_HEADER = b"X\n" + struct.pack(">3i", 2, 0x030500, 0x020300)


class Frame(dict[str, Any]):
    """Columns that arrive as a data frame."""


def encode(value: Any) -> bytes:
    return _HEADER + _encoded(value)


def decode(content: bytes) -> Any:
    return _read(BytesIO(content[len(_HEADER) :]), [])


def _encoded(value: Any) -> bytes:
    if value is None:
        return _integers(_NULL)
    if isinstance(value, list):
        return _integers(_LIST, len(value)) + b"".join(map(_encoded, value))
    if isinstance(value, dict):
        rows = len(next(iter(value.values()))) if isinstance(value, Frame) else None
        flags = _LIST | _HAS_ATTRIBUTES | _IS_OBJECT * isinstance(value, Frame)
        parts = map(_encoded, value.values())
        return b"".join([_integers(flags, len(value)), *parts, _of_a_list(tuple(value), rows)])
    array = np.asarray(value)
    kind, body = _vector(array.ravel("F"))
    shape = _attributes({"dim": np.array(array.shape)}) if array.ndim > 1 else b""
    return _integers(kind | _HAS_ATTRIBUTES * bool(shape), array.size) + body + shape


@lru_cache  # each call of a function has the same
def _of_a_list(names: tuple[Any, ...], rows: int | None) -> bytes:
    """Its attributes. With `rows`, those of a data frame."""
    attributes: dict[str, Any] = {"names": np.array([*map(str, names)], dtype=object)}
    if rows is not None:
        attributes |= {"class": "data.frame", "row.names": np.array([_NA_INTEGER, -rows], "i4")}
    return _attributes(attributes)


def _attributes(attributes: dict[str, Any]) -> bytes:
    tag = _integers(_PAIR | _HAS_TAG, _SYMBOL)
    pairs = (tag + _characters(name) + _encoded(x) for name, x in attributes.items())
    return b"".join(pairs) + _integers(_NULL)


def _vector(array: Any) -> tuple[int, bytes]:
    kind = array.dtype.kind
    if kind == "b":
        return _LOGICAL, array.astype(">i4").tobytes()
    if array.dtype == np.int32 or (kind in "iu" and np.abs(array).max(initial=0) < 2**31):
        return _INTEGER, array.astype(">i4").tobytes()
    if kind in "iuf":
        bits = array.astype(">f8").view(">u8")
        bits[np.isnan(array)] = _NA_DOUBLE
        return _DOUBLE, bits.tobytes()
    items = [None if _is_missing(item) else item for item in array.tolist()]
    known = [item for item in items if item is not None]
    if known and all(isinstance(item, bool | np.bool_) for item in known):
        return _LOGICAL, _integers(*(_NA_INTEGER if x is None else int(x) for x in items))
    if known and all(isinstance(item, int | float | np.number) for item in known):
        return _vector(np.array(items, dtype=float))
    return _TEXT, b"".join(map(_characters, items))


def _is_missing(item: Any) -> bool:
    return item is None or type(item).__name__ in ("NAType", "NaTType") or bool(item != item)


def _characters(text: Any) -> bytes:
    if text is None:
        return _integers(_CHARACTERS, -1)
    content = str(text).encode(errors="replace")
    return _integers(_CHARACTERS | _IS_UTF_8, len(content)) + content


def _integers(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}i", *numbers)


def _read(stream: BytesIO, symbols: list[str]) -> Any:
    def integer() -> int:
        return int.from_bytes(stream.read(4), signed=True)

    kind = (flags := integer()) & 255
    if kind == _NULL:
        return None
    if kind == _SEEN_BEFORE:
        return symbols[(flags >> 8) - 1]
    if kind == _SYMBOL:
        symbols.append(_read(stream, symbols))
        return symbols[-1]
    if kind == _PAIR:  # an attribute's name, its value, and the remaining attributes
        name, value, rest = (_read(stream, symbols) for _ in range(3))
        return {name: value} | (rest or {})
    size = integer()
    if kind == _CHARACTERS:
        return None if size < 0 else stream.read(size).decode(errors="replace")
    if kind in (_LIST, _TEXT):
        items: Any = [_read(stream, symbols) for _ in range(size)]
    elif kind == _DOUBLE:
        items = np.frombuffer(stream.read(8 * size), ">f8").astype(float)
        items[np.isnan(items)] = np.nan  # NA's own bits make NumPy warn
    else:
        items = np.frombuffer(stream.read(4 * size), ">i4").astype(np.int64)
        is_missing = items == _NA_INTEGER
        items = items.astype(bool) if kind == _LOGICAL else items
        if is_missing.any():
            items = np.where(is_missing, None if kind == _LOGICAL else np.nan, items)
    attributes = _read(stream, symbols) if flags & _HAS_ATTRIBUTES else {}
    if kind == _LIST:
        names = np.atleast_1d(attributes["names"]).tolist() if "names" in attributes else None
        return items if names is None else dict(zip(names, items, strict=True))
    array = np.array(items, dtype=object if None in items else str) if kind == _TEXT else items
    if "dim" in attributes:
        return array.reshape(attributes["dim"], order="F")
    return array.tolist()[0] if size == 1 else array
