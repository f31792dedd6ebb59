"""What each function of `lanes` compiles to: LLVM's generic vector instructions, which it fits to any processor."""

import operator
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from olg_support.compilation import Function

LANES = 8

_DOUBLE, _INDEX, _WHOLE = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_DOUBLES, _WHOLES, _PLACES = (ir.VectorType(it, LANES) for it in (_DOUBLE, _WHOLE, ir.IntType(16)))
_PAIR = ir.VectorType(_DOUBLE, 2)
_BITS_OF_ROOT_HALF = int(np.float64(0.5**0.5).view(np.int64))


class _VectorType(types.Type):
    pass


VECTOR = _VectorType("Lanes")
VECTORS = types.UniTuple(VECTOR, 2)
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def compiles_to(emit: Callable[..., Any], result: Any = VECTOR) -> Callable[[Function], Function]:
    """In a kernel, the function is what `emit` builds. That gets arrays as pointers, and floats as vectors."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]
        built = emit(builder, *(_repeat(builder, it) if it.type == _DOUBLE else it for it in values))
        return context.get_dummy_value() if result == types.none else built

    def register(function: Function) -> Function:
        is_operator = function.__module__ == operator.add.__module__

        @wraps(function)
        def typer(*kinds: Any) -> Any:
            is_strided = any(isinstance(it, types.Array) and it.layout != "C" for it in kinds)
            return None if is_strided or (is_operator and VECTOR not in kinds) else result

        type_callable(function)(lambda _: typer)
        operands = [(VECTOR, VECTOR), (VECTOR, types.float64), (types.float64, VECTOR)]
        for kinds in operands if is_operator else [(types.VarArg(types.Any),)]:
            lower_builtin(function, *kinds)(lower)
        return function

    return register


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _operator in (_name, f"i{_name}"):
        compiles_to(getattr(ir.IRBuilder, _instruction))(getattr(operator, _operator))


def _shuffle(builder: Any, first: Any, second: Any, places: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(places))(list(places)))


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, LANES)(ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _both(builder: Any, first: Any, second: Any) -> Any:
    return builder.insert_value(builder.insert_value(ir.ArrayType(_DOUBLES, 2)(ir.Undefined), first, 0), second, 1)


def _address(builder: Any, row: Any, start: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(row, [start]), kind.as_pointer())


def _each(builder: Any, row: Any, start: Any) -> list[Any]:
    return [builder.load(builder.gep(builder.gep(row, [start]), [_INDEX(lane)])) for lane in range(LANES)]


def _gather(builder: Any, row: Any, places: list[Any]) -> Any:
    """Pairs are joined in the order that needs the fewest shuffles on a processor with vectors of four."""

    def joined(some: list[Any]) -> Any:
        if len(some) == 1:
            return builder.load(_address(builder, row, some[0], _PAIR), align=8)
        half = len(some) // 2
        return _shuffle(builder, joined(some[:half]), joined(some[half:]), range(2 * len(some)))

    even, odd = joined(places[::2]), joined(places[1::2])
    sides = [[lane // 2 * 2 + lane % 2 * LANES + side for lane in range(LANES)] for side in (0, 1)]
    return _both(builder, *(_shuffle(builder, even, odd, it) for it in sides))


def load(builder: Any, row: Any, start: Any) -> Any:
    return builder.load(_address(builder, row, start, _DOUBLES), align=8)


def store(builder: Any, row: Any, start: Any, values: Any) -> None:
    builder.store(values, _address(builder, row, start, _DOUBLES), align=8)


def load_pairs(builder: Any, row: Any, places: Any, start: Any) -> Any:
    return _gather(builder, row, [builder.zext(it, _WHOLE) for it in _each(builder, places, start)])


def look_up(builder: Any, table: Any, row: Any, start: Any) -> Any:
    cells = [builder.lshr(builder.bitcast(it, _WHOLE), _WHOLE(48)) for it in _each(builder, row, start)]
    return _gather(builder, table, [builder.add(it, it) for it in cells])


def add_pairs(builder: Any, row: Any, places: Any, start: Any, firsts: Any, seconds: Any) -> None:
    for lane, place in enumerate(_each(builder, places, start)):
        pair = builder.gep(builder.bitcast(row, _PAIR.as_pointer()), [builder.zext(place, _WHOLE)])
        added = _shuffle(builder, firsts, seconds, [lane, LANES + lane])
        builder.store(builder.fadd(builder.load(pair, align=8), added), pair, align=8)


def sum_pairs(builder: Any, row: Any, start: Any) -> Any:
    halves = load(builder, row, start), load(builder, builder.gep(row, [start]), _INDEX(LANES))
    return builder.fadd(*(_shuffle(builder, *halves, range(side, 2 * LANES, 2)) for side in (0, 1)))


def step_towards(builder: Any, values: Any, below: Any, above: Any, places: Any, start: Any, *ends: Any) -> Any:
    address = _address(builder, places, start, _PLACES)
    new = old = builder.load(address, align=2)
    for move, test, bound in ((builder.sub, ">=", above), (builder.add, "<", below)):  # a true lane extends to -1
        new = move(new, builder.sext(builder.fcmp_ordered(test, values, bound), _PLACES))
    for test, end in zip("><", ends, strict=True):
        bound = _repeat(builder, builder.trunc(end, _PLACES.element))
        new = builder.select(builder.icmp_signed(test, new, bound), new, bound)
    moved = builder.bitcast(builder.icmp_signed("!=", new, old), ir.IntType(LANES))
    has_moved = builder.icmp_signed("!=", moved, moved.type(0))
    with builder.if_then(has_moved, likely=False):
        builder.store(new, address, align=2)
    return has_moved


def if_above(builder: Any, values: Any, bound: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", values, bound), then, otherwise)


def total(builder: Any, values: Any) -> Any:
    while (size := values.type.count) > 1:
        values = builder.fadd(*(_shuffle(builder, values, values, range(it, it + size // 2)) for it in (0, size // 2)))
    return builder.extract_element(values, _INDEX(0))


def square_root(builder: Any, values: Any) -> Any:
    name, module = f"llvm.sqrt.v{LANES}f64", builder.module
    function = module.globals.get(name) or ir.Function(module, ir.FunctionType(_DOUBLES, [_DOUBLES]), name)
    return builder.call(function, [values])


def rest_and_power_of_two(builder: Any, values: Any) -> Any:
    """Adding the rounder leaves the nearest whole number, as an exponent, in the last bits."""
    rounder = _DOUBLES(1.5 * 2**52 + 1023)
    rounded = builder.fadd(values, rounder)
    power = builder.bitcast(builder.shl(builder.bitcast(rounded, _WHOLES), _WHOLES(52)), _DOUBLES)
    return _both(builder, builder.fsub(values, builder.fsub(rounded, rounder)), power)


def near_one_and_twos(builder: Any, values: Any) -> Any:
    bits = builder.add(builder.bitcast(values, _WHOLES), _WHOLES((1023 << 52) - _BITS_OF_ROOT_HALF))
    near_one = builder.add(builder.and_(bits, _WHOLES(2**52 - 1)), _WHOLES(_BITS_OF_ROOT_HALF))
    twos = builder.bitcast(builder.or_(builder.lshr(bits, _WHOLES(52)), _WHOLES((1023 + 52) << 52)), _DOUBLES)
    return _both(builder, builder.bitcast(near_one, _DOUBLES), builder.fsub(twos, _DOUBLES(2.0**52 + 1023)))
