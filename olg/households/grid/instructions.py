"""What each function of `blocks` compiles to."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from olg.lanes.arithmetic import DOUBLE, INDEX, WHOLE, Vector
from olg_support.compilation import Function

LANES = 8

_DOUBLES, _PLACES = ir.VectorType(DOUBLE, LANES), ir.VectorType(ir.IntType(16), LANES)
_PAIR = ir.VectorType(DOUBLE, 2)

VECTOR = Vector(LANES)
VECTORS = types.UniTuple(VECTOR, 2)


def compiles_to(emit: Callable[..., Any], result: Any = VECTOR) -> Callable[[Function], Function]:
    """In a kernel, the function is what `emit` builds. That gets arrays as pointers, and floats as vectors."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]
        built = emit(builder, *(_repeat(builder, it) if it.type == DOUBLE else it for it in values))
        return context.get_dummy_value() if result == types.none else built

    def register(function: Function) -> Function:
        @wraps(function)
        def typer(*kinds: Any) -> Any:
            is_strided = any(isinstance(it, types.Array) and it.layout != "C" for it in kinds)
            return None if is_strided else result

        type_callable(function)(lambda _: typer)
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return function

    return register


def _shuffle(builder: Any, first: Any, second: Any, places: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(INDEX, len(places))(list(places)))


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, LANES)(ir.Undefined), value, INDEX(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _both(builder: Any, first: Any, second: Any) -> Any:
    return builder.insert_value(builder.insert_value(ir.ArrayType(_DOUBLES, 2)(ir.Undefined), first, 0), second, 1)


def _address(builder: Any, row: Any, start: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(row, [start]), kind.as_pointer())


def _each(builder: Any, row: Any, start: Any) -> list[Any]:
    return [builder.load(builder.gep(builder.gep(row, [start]), [INDEX(lane)])) for lane in range(LANES)]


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
    return _gather(builder, row, [builder.zext(it, WHOLE) for it in _each(builder, places, start)])


def look_up(builder: Any, table: Any, row: Any, start: Any) -> Any:
    cells = [builder.lshr(builder.bitcast(it, WHOLE), WHOLE(48)) for it in _each(builder, row, start)]
    return _gather(builder, table, [builder.add(it, it) for it in cells])


def add_pairs(builder: Any, row: Any, places: Any, start: Any, firsts: Any, seconds: Any) -> None:
    for lane, place in enumerate(_each(builder, places, start)):
        pair = builder.gep(builder.bitcast(row, _PAIR.as_pointer()), [builder.zext(place, WHOLE)])
        added = _shuffle(builder, firsts, seconds, [lane, LANES + lane])
        builder.store(builder.fadd(builder.load(pair, align=8), added), pair, align=8)


def sum_pairs(builder: Any, row: Any, start: Any) -> Any:
    halves = load(builder, row, start), load(builder, builder.gep(row, [start]), INDEX(LANES))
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


def total(builder: Any, values: Any) -> Any:
    while (size := values.type.count) > 1:
        values = builder.fadd(*(_shuffle(builder, values, values, range(it, it + size // 2)) for it in (0, size // 2)))
    return builder.extract_element(values, INDEX(0))
