"""Instructions on vectors as wide as suits the CPU, and a few scalar ones, for compiled code.

All but one are generic LLVM, which picks the instructions that the CPU has. No sum of floats
is reordered, so every CPU gives the same bits.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from mroc.numerics.null.vector_type import I32, I64, VectorType, primitive, shuffle, spread
from mroc.numerics.null.width import BITS, FEATURES

WORDS = BITS // 64  # in a vector

Words = NDArray[np.uint64]
Vector = Any  # in annotations: a value that exists in compiled code only


def _same(first: Any, *_: Any) -> Any:
    return first


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def _address(builder: Any, data: Any, index: Any, bits: int) -> Any:
    """Of a piece of a vector, at a flat index of a contiguous array."""
    lane = data.type.pointee
    piece = ir.VectorType(lane, bits // lane.width)
    return builder.bitcast(builder.gep(data, [index]), piece.as_pointer())


def _join(builder: Any, pieces: list[Any]) -> Any:
    while len(pieces) > 1:
        lanes = 2 * pieces[0].type.count
        both = ir.VectorType(I32, lanes)([*range(lanes)])
        pieces = [
            builder.shuffle_vector(a, b, both)
            for a, b in zip(pieces[::2], pieces[1::2], strict=True)
        ]
    return pieces[0]


def _split(builder: Any, vector: Any, bits: int) -> list[Any]:
    step = bits // vector.type.element.width
    return [
        shuffle(builder, vector, [*range(i, i + step)]) for i in range(0, vector.type.count, step)
    ]


def _in_pieces(bits: int) -> tuple[Any, Any]:
    """A load and a store for vectors whose piece k lies at index + k · stride."""

    def addresses(builder: Any, data: Any, index: Any, stride: Any) -> list[Any]:
        indexes = (builder.add(index, builder.mul(stride, I64(k))) for k in range(BITS // bits))
        return [_address(builder, data, at, bits) for at in indexes]

    @primitive(_like_array)
    def load(builder: Any, data: Any, index: Any, stride: Any) -> Any:
        return _join(
            builder, [builder.load(at, align=1) for at in addresses(builder, data, index, stride)]
        )

    @primitive(lambda *_: types.void)
    def store(builder: Any, data: Any, index: Any, stride: Any, vector: Any) -> None:
        for piece, at in zip(
            _split(builder, vector, bits), addresses(builder, data, index, stride), strict=True
        ):
            builder.store(piece, at, align=1)

    return load, store


def _like_array(array: Any, *_: Any) -> Any:
    return VectorType(array.dtype.bitwidth)


load_128, _ = _in_pieces(128)
load_256, store_256 = _in_pieces(256)


@primitive(_like_array)
def gather_128(builder: Any, data: Any, rows: Any, stride: Any, offset: Any) -> Any:
    """A vector whose 128-bit piece k lies at rows[k] · stride + offset."""
    pieces = []
    for k in range(BITS // 128):
        row = builder.zext(builder.load(builder.gep(rows, [I64(k)])), I64)
        index = builder.add(builder.mul(row, stride), offset)
        pieces.append(builder.load(_address(builder, data, index, 128), align=1))
    return _join(builder, pieces)


def _word_at(builder: Any, data: Any, byte: Any) -> Any:
    address = builder.gep(builder.bitcast(data, cgutils.voidptr_t), [byte])
    return builder.bitcast(address, I64.as_pointer())


@primitive(lambda *_: types.uint64)
def load_word(builder: Any, data: Any, byte: Any) -> Any:
    """The 64 bits that start at any byte of a contiguous array."""
    return builder.load(_word_at(builder, data, byte), align=1)


@primitive(lambda *_: types.void)
def store_word(builder: Any, data: Any, byte: Any, word: Any) -> None:
    builder.store(word, _word_at(builder, data, byte), align=1)


def _words_at(builder: Any, data: Any, byte: Any, stride: Any) -> list[Any]:
    starts = (builder.add(byte, builder.mul(stride, I64(k))) for k in range(WORDS))
    return [_word_at(builder, data, start) for start in starts]


@primitive(lambda *_: VectorType(64))
def load_words(builder: Any, data: Any, byte: Any, stride: Any) -> Any:
    """A vector whose word k starts at byte + k · stride."""
    vector = VectorType(64).llvm(None)
    for k, at in enumerate(_words_at(builder, data, byte, stride)):
        vector = builder.insert_element(vector, builder.load(at, align=1), I32(k))
    return vector


@primitive(lambda *_: types.void)
def store_words(builder: Any, data: Any, byte: Any, stride: Any, vector: Any) -> None:
    for k, at in enumerate(_words_at(builder, data, byte, stride)):
        builder.store(builder.extract_element(vector, I32(k)), at, align=1)


@primitive(lambda *_: types.void)
def prefetch(builder: Any, data: Any, index: Any) -> None:
    address = builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t)
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, I32(0), I32(3), I32(1))


@primitive(lambda number: VectorType(number.bitwidth))
def repeat(builder: Any, number: Any) -> Any:
    """A vector with this number, of this width, in every lane."""
    return spread(builder, number, VectorType(number.type.width).llvm)


@primitive(lambda _: VectorType(16))
def as_16_bit(builder: Any, vector: Any) -> Any:
    return builder.bitcast(vector, VectorType(16).llvm)


@primitive(lambda _: VectorType(8))
def as_bytes(builder: Any, vector: Any) -> Any:
    return builder.bitcast(vector, VectorType(8).llvm)


@primitive(_same)
def absolute(builder: Any, vector: Any) -> Any:
    negative = builder.icmp_signed("<", vector, vector.type(None))
    return builder.select(negative, builder.sub(vector.type(None), vector), vector)


@primitive(_same)
def clamp(builder: Any, vector: Any, low: Any, high: Any) -> Any:
    for comparison, limit in ("<", low), (">", high):
        limits = spread(builder, limit, vector.type)
        vector = builder.select(builder.icmp_signed(comparison, vector, limits), limits, vector)
    return vector


@primitive(lambda value: value if isinstance(value, VectorType) else types.int64)
def count_ones(builder: Any, value: Any) -> Any:
    """The number of set bits in each lane, or in a 64-bit word."""
    kind = value.type
    suffix = f"v{kind.count}{kind.element}" if isinstance(kind, ir.VectorType) else kind
    return _call(builder, f"llvm.ctpop.{suffix}", kind, value)


@primitive(_same)
def running_total(builder: Any, vector: Any) -> Any:
    """Each 16-bit lane plus the lanes before it in its 128-bit piece."""
    count = vector.type.count
    for reach in 1, 2, 4:
        lanes = [lane - reach if lane % 8 >= reach else count for lane in range(count)]
        vector = builder.add(vector, shuffle(builder, vector, lanes))
    return vector


@primitive(_same)
def repeat_last(builder: Any, vector: Any) -> Any:
    """Fill each 128-bit piece with its last 16-bit lane."""
    return shuffle(builder, vector, [lane | 7 for lane in range(vector.type.count)])


def _add_pairs(builder: Any, vector: Any) -> Any:
    """Add neighbouring unsigned lanes, into half as many lanes of twice the width."""
    width = vector.type.element.width
    wide = builder.bitcast(vector, VectorType(2 * width).llvm)
    low = builder.and_(wide, spread(builder, I64(2**width - 1), wide.type))
    return builder.add(low, builder.lshr(wide, spread(builder, I64(width), wide.type)))


add_pairs = primitive(lambda vector: VectorType(2 * vector.llvm.element.width))(_add_pairs)


@primitive(lambda *_: types.void)
def store_sums(builder: Any, data: Any, vector: Any, factor: Any) -> None:
    """Write a factor times the sum of each 128-bit piece's two 64-bit lanes."""
    even, odd = (shuffle(builder, vector, [*range(i, WORDS, 2)]) for i in (0, 1))
    floats = builder.sitofp(builder.add(even, odd), ir.VectorType(ir.DoubleType(), WORDS // 2))
    floats = builder.fmul(floats, spread(builder, factor, floats.type))
    builder.store(floats, builder.bitcast(data, floats.type.as_pointer()), align=1)


@primitive(lambda *_: VectorType(64))
def byte_distances(builder: Any, left: Any, right: Any) -> Any:
    """Σ|left − right| over the eight unsigned bytes of each 64-bit lane."""
    # x86 has an instruction for this, which LLVM does not find by itself.
    for feature, bits, name in [
        ("+avx512bw", 512, "llvm.x86.avx512.psad.bw.512"),
        ("+avx2", 256, "llvm.x86.avx2.psad.bw"),
    ]:
        if feature in FEATURES and bits <= BITS:
            pairs = zip(_split(builder, left, bits), _split(builder, right, bits), strict=True)
            sums = ir.VectorType(I64, bits // 64)
            return _join(builder, [_call(builder, name, sums, *pair) for pair in pairs])
    larger = builder.icmp_unsigned(">", left, right)
    distances = builder.sub(
        builder.select(larger, left, right), builder.select(larger, right, left)
    )
    return _add_pairs(builder, _add_pairs(builder, _add_pairs(builder, distances)))


@primitive(lambda *_: types.UniTuple(types.uint64, 2))
def multiply_wide(builder: Any, left: Any, right: Any) -> Any:
    """The high and the low word of a 64 × 64-bit product."""
    wide = ir.IntType(128)
    product = builder.mul(builder.zext(left, wide), builder.zext(right, wide))
    words = builder.lshr(product, wide(64)), product
    return cgutils.pack_array(builder, [builder.trunc(word, I64) for word in words])


@primitive(lambda *_: types.float64)
def float_distance(builder: Any, left: Any, shift: Any, right: Any) -> Any:
    """Σ|left + shift − right| over eight floats, added in the same order on every CPU."""
    eight = ir.VectorType(ir.DoubleType(), 8)
    left, right = (
        builder.load(builder.bitcast(x, eight.as_pointer()), align=1) for x in (left, right)
    )
    gaps = builder.fsub(builder.fadd(left, spread(builder, shift, eight)), right)
    sums = _call(builder, "llvm.fabs.v8f64", eight, gaps)
    for half in 4, 2, 1:
        low, high = (shuffle(builder, sums, [*range(i, i + half)]) for i in (0, half))
        sums = builder.fadd(low, high)
    return builder.extract_element(sums, I32(0))
