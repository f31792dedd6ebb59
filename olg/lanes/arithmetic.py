"""Arithmetic on lanes as LLVM's vector instructions, which LLVM fits to any processor."""

import operator
from collections.abc import Callable
from functools import reduce
from types import MappingProxyType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global

from olg.lanes import operations
from olg.lanes.operations import WIDTH

DOUBLE, INDEX, WHOLE = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_BITS_OF_ROOT_HALF = int(np.float64(0.5**0.5).view(np.int64))
_BUILD = ir.IRBuilder
Emit = Callable[..., Any]


class Vector(types.Type):
    """So many numbers or truth values."""

    def __init__(self, width: int, holds_numbers: bool = True) -> None:
        super().__init__(f"{'Lanes' if holds_numbers else 'Mask'}{width}")
        self.width, self.holds_numbers = width, holds_numbers

    def can_convert_from(self, context: Any, other: types.Type) -> Any:
        return Conversion.safe if isinstance(other, types.Number if self.holds_numbers else types.Boolean) else None


@extending.register_model(Vector)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(DOUBLE if kind.holds_numbers else ir.IntType(1), kind.width))


def vector_of(builder: Any, values: list[Any]) -> Any:
    vector = ir.VectorType(values[0].type, len(values))(ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, INDEX(lane))
    return vector


def _shaped_like(value: Any, element: Any) -> Any:
    return ir.VectorType(element, value.type.count) if isinstance(value.type, ir.VectorType) else element


def integers(builder: Any, vector: Any) -> list[Any]:
    whole = builder.fptosi(vector, _shaped_like(vector, INDEX))
    return [builder.sext(builder.extract_element(whole, INDEX(lane)), WHOLE) for lane in range(vector.type.count)]


@extending.lower_cast(types.Number, Vector)
@extending.lower_cast(types.Boolean, Vector)
def _in_every_lane(context: Any, builder: Any, given: Any, wanted: Vector, value: Any) -> Any:
    scalar = context.cast(builder, value, given, types.float64 if wanted.holds_numbers else types.boolean)
    if isinstance(scalar, ir.Constant):
        return ir.VectorType(scalar.type, wanted.width)([scalar] * wanted.width)
    return vector_of(builder, [scalar] * wanted.width)


def _define(function: Any, form: str, emit: Emit, least_width: int = 0) -> None:
    """`form` has a letter for the result and each operand: numbers, a mask, or a plain integer or truth value.

    They take the width of any vector among the operands. With none, our functions are plain, and Python's are not ours.
    """
    is_ours = function.__module__ == operations.__name__

    class Template(AbstractTemplate):
        key, metadata = function, MappingProxyType({"target": "cpu"})  # so that it is tried before Numba's slow ones

        def generic(self, given: tuple[Any, ...], keywords: Any) -> Any:
            width = max([least_width, *(it.width for it in given if isinstance(it, Vector))])
            if not (width or is_ours) or len(given) != len(form) - 1:
                return None
            numbers, mask = (Vector(width), Vector(width, False)) if width else (types.float64, types.boolean)
            result, *operands = ({"n": numbers, "m": mask, "i": types.intp, "t": types.boolean}[it] for it in form)
            return result(*operands)

    infer_global(function)(Template)
    lower = extending.lower_builtin(function, *[types.Any if is_ours else Vector] * (len(form) - 1))
    lower(lambda context, builder, signature, values: emit(builder, *values))


def _intrinsic(name: str) -> Emit:
    def emit(builder: Any, *operands: Any) -> Any:
        kind, module = operands[0].type, builder.module
        full = f"llvm.{name}.{f'v{kind.count}' if isinstance(kind, ir.VectorType) else ''}f64"
        known = module.globals.get(full) or ir.Function(module, ir.FunctionType(kind, [kind] * len(operands)), full)
        return builder.call(known, operands)

    return emit


def _comparison(sign: str) -> Emit:
    compare = _BUILD.fcmp_unordered if sign == "!=" else _BUILD.fcmp_ordered
    return lambda builder, one, other: compare(builder, sign, one, other)


def _choice(sign: str) -> Emit:
    return lambda builder, one, other: builder.select(builder.fcmp_ordered(sign, one, other), one, other)


def _extreme(sign: str) -> Emit:
    def emit(builder: Any, vector: Any) -> Any:
        return reduce(lambda a, b: builder.select(builder.icmp_signed(sign, a, b), a, b), integers(builder, vector))

    return emit


def _anywhere(builder: Any, mask: Any) -> Any:
    bits = builder.bitcast(mask, ir.IntType(mask.type.count))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _on_bits(*steps: tuple[str, int]) -> Emit:
    """Each step is an instruction on a number's 64 bits, and its second operand."""

    def emit(builder: Any, value: Any) -> Any:
        bits = builder.bitcast(value, _shaped_like(value, WHOLE))
        for name, operand in steps:
            bits = getattr(builder, name)(bits, bits.type(operand))
        return builder.bitcast(bits, value.type)

    return emit


_CENTRED = ("add", (1023 << 52) - _BITS_OF_ROOT_HALF)  # so that the exponent changes at the root of a half
_EXPONENT_IN_LAST_BITS = _on_bits(_CENTRED, ("lshr", 52), ("or_", (1023 + 52) << 52))

for _name, _emit in {"add": _BUILD.fadd, "sub": _BUILD.fsub, "mul": _BUILD.fmul, "truediv": _BUILD.fdiv}.items():
    _define(getattr(operator, _name), "nnn", _emit)
    _define(getattr(operator, f"i{_name}"), "nnn", _emit)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), "mnn", _comparison(_sign))
for _name, _emit in {"and_": _BUILD.and_, "iand": _BUILD.and_, "or_": _BUILD.or_, "ior": _BUILD.or_}.items():
    _define(getattr(operator, _name), "mmm", _emit)
_define(operator.invert, "mm", lambda builder, mask: builder.xor(mask, mask.type(1)))
_define(operator.neg, "nn", _BUILD.fneg)
_define(operator.pow, "nnn", _intrinsic("pow"))  # one lane at a time
_define(abs, "nn", _intrinsic("fabs"))
_define(operations.square_root, "nn", _intrinsic("sqrt"))
_define(operations.where, "nmnn", _BUILD.select)
_define(operations.minimum, "nnn", _choice("<"))
_define(operations.maximum, "nnn", _choice(">"))
_define(operations.lowest, "in", _extreme("<"), WIDTH)
_define(operations.highest, "in", _extreme(">"), WIDTH)
_define(operations.anywhere, "tm", _anywhere, WIDTH)
_define(operations.filled, "nn", lambda builder, value: value, WIDTH)
_define(operations.count_from, "nn", lambda builder, it: builder.fadd(it, it.type([*map(float, range(WIDTH))])), WIDTH)
_define(operations.power_of_two, "nn", _on_bits(("shl", 52)))
_define(operations.near_one, "nn", _on_bits(_CENTRED, ("and_", 2**52 - 1), ("add", _BITS_OF_ROOT_HALF)))
_define(
    operations.twos_in,
    "nn",
    lambda builder, x: builder.fsub(_EXPONENT_IN_LAST_BITS(builder, x), x.type(2.0**52 + 1023)),
)
