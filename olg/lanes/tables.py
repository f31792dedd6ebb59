"""`at` as LLVM's instructions: one vector access if the index is the same for all lanes, and else one for each."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate

from olg.lanes.arithmetic import DOUBLE, INDEX, WHOLE, Vector, integers, vector_of
from olg.lanes.operations import WIDTH, at

_LANES, _DOUBLES, _ADDRESS = Vector(WIDTH), ir.VectorType(DOUBLE, WIDTH), ir.IntType(8).as_pointer()
_LAYOUT = ir.ArrayType(_ADDRESS, WIDTH)  # of each lane's entry


class _Entries(types.Type):
    def __init__(self, entry: Any, may_differ: bool) -> None:
        super().__init__(f"Entries({entry}, {may_differ})")
        self.fields = entry.fields if isinstance(entry, types.Record) else {"value": (entry, 0)}
        self.has_lanes = any(isinstance(field[0], types.NestedArray) for field in self.fields.values())
        self.is_one_vector = self.has_lanes and not may_differ


extending.register_model(_Entries)(lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _LAYOUT))


@extending.type_callable(at)
def _type_at(context: Any) -> Callable[..., Any]:
    def typer(table: Any, first: Any, second: Any = None, third: Any = None, fourth: Any = None) -> Any:
        index = [it for it in (first, second, third, fourth) if it is not None]
        return _Entries(table.dtype, _LANES in index) if len(index) == table.ndim else None

    return typer


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _Entries

    def generic_resolve(self, entries: _Entries, name: str) -> Any:
        return _LANES if name in entries.fields else None


@extending.lower_builtin(at, types.Array, types.VarArg(types.Any))
def _at(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
    (kind, *kinds), (table, *index) = signature.args, values
    table = context.make_array(kind)(context, builder, table)
    addresses = [builder.bitcast(table.data, _ADDRESS)] * (1 if signature.return_type.is_one_vector else WIDTH)
    for axis, (given, value) in enumerate(zip(kinds, index, strict=True)):
        stride = builder.extract_value(table.strides, axis)
        if kind.layout == "C" and axis == kind.ndim - 1:  # known now
            stride = WHOLE(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
        steps = (
            integers(builder, value) if given == _LANES else [context.cast(builder, value, given, types.intp)] * WIDTH
        )
        addresses = [builder.gep(it, [builder.mul(step, stride)]) for it, step in zip(addresses, steps, strict=False)]
    entries = _LAYOUT(ir.Undefined)
    for lane, address in enumerate(addresses):
        entries = builder.insert_value(entries, address, lane)
    return entries


def _pointers(builder: Any, kind: _Entries, entries: Any, name: str) -> list[Any]:
    """To the field in each lane, or one pointer to all of them."""
    offset, target = kind.fields[name][1], (_DOUBLES if kind.is_one_vector else DOUBLE).as_pointer()
    return [
        builder.bitcast(builder.gep(builder.extract_value(entries, lane), [WHOLE(within)]), target)
        for lane in range(1 if kind.is_one_vector else WIDTH)
        for within in [offset + 8 * lane * kind.has_lanes]
    ]


@extending.lower_getattr_generic(_Entries)
def _read(context: Any, builder: Any, kind: _Entries, entries: Any, name: str) -> Any:
    values = [builder.load(pointer, align=8) for pointer in _pointers(builder, kind, entries, name)]
    return values[0] if kind.is_one_vector else vector_of(builder, values)


@extending.lower_setattr_generic(_Entries)
def _write(context: Any, builder: Any, signature: Any, values: list[Any], name: str) -> None:
    (kind, given), (entries, value) = signature.args, values
    vector = context.cast(builder, value, given, _LANES)
    for lane, pointer in enumerate(_pointers(builder, kind, entries, name)):
        builder.store(vector if kind.is_one_vector else builder.extract_element(vector, INDEX(lane)), pointer, align=8)
