"""Arithmetic on lanes as LLVM's vector instructions, which LLVM fits to any processor."""

import operator
from collections.abc import Callable
from functools import reduce
from types import MappingProxyType
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global

from olg.lanes import operations
from olg.lanes.operations import WIDTH

DOUBLE, _BIT, INDEX, SIZE = ir.DoubleType(), ir.IntType(1), ir.IntType(32), ir.IntType(64)
DOUBLES, _BITS = ir.VectorType(DOUBLE, WIDTH), ir.VectorType(_BIT, WIDTH)


class _Vector(types.Type):
    def __init__(self, name: str, holds_numbers: bool) -> None:
        super().__init__(name)
        self.holds_numbers = holds_numbers

    def can_convert_from(self, context: Any, other: types.Type) -> Any:
        return Conversion.safe if isinstance(other, types.Number if self.holds_numbers else types.Boolean) else None


LANES, _MASK = _Vector("Lanes", True), _Vector("Mask", False)


@extending.register_model(_Vector)
class _Model(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, DOUBLES if kind.holds_numbers else _BITS)


def vector_of(builder: Any, values: list[Any]) -> Any:
    vector = ir.Constant(ir.VectorType(values[0].type, WIDTH), ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, INDEX(lane))
    return vector


def integers(builder: Any, vector: Any) -> list[Any]:
    whole = builder.fptosi(vector, ir.VectorType(INDEX, WIDTH))
    return [builder.sext(builder.extract_element(whole, INDEX(lane)), SIZE) for lane in range(WIDTH)]


@extending.lower_cast(types.Number, _Vector)
@extending.lower_cast(types.Boolean, _Vector)
def _in_every_lane(context: Any, builder: Any, given: Any, wanted: _Vector, value: Any) -> Any:
    scalar = context.cast(builder, value, given, types.float64 if wanted.holds_numbers else types.boolean)
    return vector_of(builder, [scalar] * WIDTH)


def _define(function: Any, result: Any, operands: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """An operator of Python's applies only if some operand is a vector already."""

    class Template(AbstractTemplate):
        key, metadata = function, MappingProxyType({"target": "cpu"})  # so that it is tried before Numba's slow ones

        def generic(self, given: tuple[Any, ...], keywords: Any) -> Any:
            is_ours = function.__module__ == operations.__name__ or operands[0] in given
            return result(*operands) if is_ours and len(given) == len(operands) else None

    infer_global(function)(Template)
    extending.lower_builtin(function, *operands)(lambda context, builder, signature, values: emit(builder, *values))


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *operands: Any) -> Any:
        full, module = f"llvm.{name}.v{WIDTH}f64", builder.module
        kind = ir.FunctionType(DOUBLES, [DOUBLES] * len(operands))
        return builder.call(module.globals.get(full) or ir.Function(module, kind, full), operands)

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    compare = ir.IRBuilder.fcmp_unordered if sign == "!=" else ir.IRBuilder.fcmp_ordered
    return lambda builder, one, other: compare(builder, sign, one, other)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.select(builder.fcmp_ordered(sign, one, other), one, other)


def _extreme(sign: str) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        return reduce(lambda a, b: builder.select(builder.icmp_signed(sign, a, b), a, b), integers(builder, vector))

    return emit


def _anywhere(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


def _count_from(builder: Any, first: Any) -> Any:
    return builder.fadd(first, ir.Constant(DOUBLES, [float(lane) for lane in range(WIDTH)]))


_BUILD, _ONE, _TWO = ir.IRBuilder, (LANES,), (LANES, LANES)
for _name, _emit in {"add": _BUILD.fadd, "sub": _BUILD.fsub, "mul": _BUILD.fmul, "truediv": _BUILD.fdiv}.items():
    _define(getattr(operator, _name), LANES, _TWO, _emit)
    _define(getattr(operator, f"i{_name}"), LANES, _TWO, _emit)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), _MASK, _TWO, _comparison(_sign))
for _function in (operator.and_, operator.iand):
    _define(_function, _MASK, (_MASK, _MASK), _BUILD.and_)
for _function in (operator.or_, operator.ior):
    _define(_function, _MASK, (_MASK, _MASK), _BUILD.or_)
_define(operator.invert, _MASK, (_MASK,), lambda builder, mask: builder.xor(mask, ir.Constant(_BITS, [1] * WIDTH)))
_define(operator.neg, LANES, _ONE, _BUILD.fneg)
_define(operator.pow, LANES, _TWO, _intrinsic("pow"))  # one lane at a time
_define(abs, LANES, _ONE, _intrinsic("fabs"))
_define(operations.where, LANES, (_MASK, LANES, LANES), _BUILD.select)
_define(operations.minimum, LANES, _TWO, _choice("<"))
_define(operations.maximum, LANES, _TWO, _choice(">"))
_define(operations.lowest, types.intp, _ONE, _extreme("<"))
_define(operations.highest, types.intp, _ONE, _extreme(">"))
_define(operations.anywhere, types.boolean, (_MASK,), _anywhere)
_define(operations.filled, LANES, _ONE, lambda builder, value: value)
_define(operations.count_from, LANES, _ONE, _count_from)
