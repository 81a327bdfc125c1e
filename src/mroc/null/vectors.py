"""256-bit vectors of integers, and a few scalar instructions, for compiled code.

All but one are generic LLVM, which picks the instructions that the CPU has. The arithmetic is
all in integers, so every CPU gives the same bits. Vectors support + - & | ^ << >> lane by lane,
with a vector or a number on the right; sums wrap around, and >> shifts in zeros.
"""

import operator
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

WORDS = 4  # 64-bit words in a vector

Words = NDArray[np.uint64]
Vector = Any  # in annotations: a value that exists in compiled code only

_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, lane_bits: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(lane_bits), 256 // lane_bits)
        super().__init__(name=f"Vector{lane_bits}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def _primitive(result: Callable[..., Any]) -> Callable[[Any], Any]:
    """Make `emit(builder, *values)` callable in compiled code. `result` gives its Numba type.

    An array arrives as the address of its first element.
    """

    def decorate(emit: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(signature.args, arguments, strict=True)
            ]
            value = emit(builder, *values)
            return context.get_dummy_value() if value is None else value

        def typer(_: Any, *given: Any) -> Any:
            return result(*given)(*given), generate

        # Numba reads the arguments' names and number from the function that it is given.
        return intrinsic(wraps(emit)(typer))

    return decorate


def _same(first: Any, *_: Any) -> Any:
    return first


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def _shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    """Pick lanes by number; a number past the last lane picks zero."""
    mask = ir.Constant(ir.VectorType(_I32, len(lanes)), lanes)
    return builder.shuffle_vector(vector, ir.Constant(vector.type, None), mask)


def _spread(builder: Any, value: Any, kind: Any) -> Any:
    if value.type == kind:
        return value
    single = builder.insert_element(kind(None), builder.trunc(value, kind.element), _I32(0))
    return _shuffle(builder, single, [0] * kind.count)


def _define_operator(symbol: Any, instruction: str) -> None:
    @_primitive(_same)
    def apply(builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(left, _spread(builder, right, left.type))

    def choose(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if isinstance(left, _VectorType) else None

    choose.__annotations__ = {}  # Numba wants the signature of the lambda above
    overload(symbol, inline="always")(choose)


for _symbol, _instruction in {
    operator.add: "add",
    operator.sub: "sub",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.xor: "xor",
    operator.lshift: "shl",
    operator.rshift: "lshr",
}.items():
    _define_operator(_symbol, _instruction)


@_primitive(lambda array, _: _VectorType(array.dtype.bitwidth))
def load(builder: Any, data: Any, index: Any) -> Any:
    """The vector that starts at a flat index of a contiguous array."""
    kind = _VectorType(data.type.pointee.width).llvm
    return builder.load(builder.bitcast(builder.gep(data, [index]), kind.as_pointer()), align=1)


@_primitive(lambda array, *_: _VectorType(array.dtype.bitwidth))
def load_halves(builder: Any, data: Any, first: Any, second: Any) -> Any:
    """A vector of two 128-bit halves, each from its own index."""
    kind = _VectorType(data.type.pointee.width).llvm
    half = ir.VectorType(kind.element, kind.count // 2).as_pointer()
    low, high = (
        builder.load(builder.bitcast(builder.gep(data, [index]), half), align=1)
        for index in (first, second)
    )
    return builder.shuffle_vector(low, high, ir.VectorType(_I32, kind.count)([*range(kind.count)]))


@_primitive(lambda *_: types.void)
def store(builder: Any, data: Any, index: Any, vector: Any) -> None:
    address = builder.bitcast(builder.gep(data, [index]), vector.type.as_pointer())
    builder.store(vector, address, align=1)


@_primitive(lambda *_: types.void)
def prefetch(builder: Any, data: Any, index: Any) -> None:
    address = builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t)
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _I32(0), _I32(3), _I32(1))


@_primitive(lambda number: _VectorType(number.bitwidth))
def repeat(builder: Any, number: Any) -> Any:
    """A vector with this number, of this width, in every lane."""
    return _spread(builder, number, _VectorType(number.type.width).llvm)


@_primitive(lambda _: _VectorType(16))
def as_16_bit(builder: Any, vector: Any) -> Any:
    return builder.bitcast(vector, _VectorType(16).llvm)


@_primitive(lambda _: _VectorType(8))
def as_bytes(builder: Any, vector: Any) -> Any:
    return builder.bitcast(vector, _VectorType(8).llvm)


@_primitive(_same)
def absolute(builder: Any, vector: Any) -> Any:
    negative = builder.icmp_signed("<", vector, vector.type(None))
    return builder.select(negative, builder.sub(vector.type(None), vector), vector)


@_primitive(_same)
def clamp(builder: Any, vector: Any, low: Any, high: Any) -> Any:
    for comparison, limit in ("<", low), (">", high):
        limits = _spread(builder, limit, vector.type)
        vector = builder.select(builder.icmp_signed(comparison, vector, limits), limits, vector)
    return vector


@_primitive(lambda value: value if isinstance(value, _VectorType) else types.int64)
def count_ones(builder: Any, value: Any) -> Any:
    """The number of set bits in each lane, or in a 64-bit word."""
    kind = value.type
    suffix = f"v{kind.count}{kind.element}" if isinstance(kind, ir.VectorType) else kind
    return _call(builder, f"llvm.ctpop.{suffix}", kind, value)


@_primitive(_same)
def running_total(builder: Any, vector: Any) -> Any:
    """Each 16-bit lane plus the lanes before it in its half."""
    for reach in 1, 2, 4:
        lanes = [lane - reach if lane % 8 >= reach else 16 for lane in range(16)]
        vector = builder.add(vector, _shuffle(builder, vector, lanes))
    return vector


@_primitive(_same)
def repeat_last(builder: Any, vector: Any) -> Any:
    """Fill each half with its last 16-bit lane."""
    return _shuffle(builder, vector, [7] * 8 + [15] * 8)


def _add_pairs(builder: Any, vector: Any) -> Any:
    """Add neighbouring unsigned lanes, into half as many lanes of twice the width."""
    width = vector.type.element.width
    wide = builder.bitcast(vector, _VectorType(2 * width).llvm)
    low = builder.and_(wide, _spread(builder, _I64(2**width - 1), wide.type))
    return builder.add(low, builder.lshr(wide, _spread(builder, _I64(width), wide.type)))


add_pairs = _primitive(lambda vector: _VectorType(2 * vector.llvm.element.width))(_add_pairs)


@_primitive(lambda _: types.UniTuple(types.int64, 2))
def add_halves(builder: Any, vector: Any) -> Any:
    """The sum of each half's two 64-bit lanes."""
    sums = builder.add(vector, _shuffle(builder, vector, [1, 0, 3, 2]))
    return cgutils.pack_array(builder, [builder.extract_element(sums, _I32(i)) for i in (0, 2)])


@_primitive(lambda *_: _VectorType(64))
def byte_distances(builder: Any, left: Any, right: Any) -> Any:
    """Σ|left − right| over the eight unsigned bytes of each 64-bit lane."""
    # x86 has an instruction for this, which LLVM does not find by itself.
    if "+avx2" in cpu_target.target_context.codegen().magic_tuple()[2]:
        return _call(builder, "llvm.x86.avx2.psad.bw", _VectorType(64).llvm, left, right)
    larger = builder.icmp_unsigned(">", left, right)
    distances = builder.sub(
        builder.select(larger, left, right), builder.select(larger, right, left)
    )
    return _add_pairs(builder, _add_pairs(builder, _add_pairs(builder, distances)))


@_primitive(lambda *_: types.UniTuple(types.uint64, 2))
def multiply_wide(builder: Any, left: Any, right: Any) -> Any:
    """The high and the low word of a 64 × 64-bit product."""
    wide = ir.IntType(128)
    product = builder.mul(builder.zext(left, wide), builder.zext(right, wide))
    words = builder.lshr(product, wide(64)), product
    return cgutils.pack_array(builder, [builder.trunc(word, _I64) for word in words])
