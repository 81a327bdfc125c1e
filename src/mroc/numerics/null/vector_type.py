"""Teach Numba a type for vectors, and a way to call LLVM's instructions on them.

Vectors support + - & | ^ << >> lane by lane, with a vector or a number on the right; sums wrap
around, and >> shifts in zeros.
"""

import operator
from collections.abc import Callable
from functools import wraps
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mroc.numerics.null.width import BITS

I32, I64 = ir.IntType(32), ir.IntType(64)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, lane_bits: int) -> None:
        self.llvm = ir.VectorType(ir.IntType(lane_bits), BITS // lane_bits)
        super().__init__(name=f"Vector{lane_bits}")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def primitive(result: Callable[..., Any]) -> Callable[[Any], Any]:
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


def shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    """Pick lanes by number; a number past the last lane picks zero."""
    mask = ir.Constant(ir.VectorType(I32, len(lanes)), lanes)
    return builder.shuffle_vector(vector, ir.Constant(vector.type, None), mask)


def spread(builder: Any, value: Any, kind: Any) -> Any:
    if value.type == kind:
        return value
    lane = value if value.type == kind.element else builder.trunc(value, kind.element)
    return shuffle(builder, builder.insert_element(kind(None), lane, I32(0)), [0] * kind.count)


def _define_operator(symbol: Any, instruction: str) -> None:
    def choose_type(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, VectorType) else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = arguments
        return getattr(builder, instruction)(left, spread(builder, right, left.type))

    type_callable(symbol)(choose_type)
    lower_builtin(symbol, VectorType, types.Any)(emit)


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
