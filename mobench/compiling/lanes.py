"""Operations on sixteen neighbouring floats at once, as a few vector instructions.

numba makes scalar code of such short loops. Each function takes a contiguous row of `LANES` floats.
A set of lanes is an integer whose bit i stands for lane i.
"""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from mobench.compiling.arrays import Floats

LANES = 16
ALL = (1 << LANES) - 1
_ROW = types.float64[::1]
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def at_most(row: Floats, limit: float) -> int:
    """The set of lanes whose value is at most `limit`."""
    return sum(1 << lane for lane in range(LANES) if row[lane] <= limit)


def least(row: Floats, lanes: int) -> float:
    """The least value in these lanes, if none of them is NaN."""
    return min((float(row[lane]) for lane in range(LANES) if lanes >> lane & 1), default=math.inf)


def add_excess(total: Floats, row: Floats, limit: float, weight: float) -> None:
    """Add to each lane of `total` the weighted amount by which the row exceeds `limit`."""
    total += weight * (row - limit).clip(0)


def first_lane(lanes: int) -> int:
    """The lowest lane of a set that is not empty."""
    return (lanes & -lanes).bit_length() - 1


def count_lanes(lanes: int) -> int:
    return lanes.bit_count()


type_callable(count_lanes)(lambda _: lambda lanes: types.int64(types.int64))
type_callable(at_most)(lambda _: lambda row, limit: types.int64(_ROW, types.float64))
type_callable(least)(lambda _: lambda row, lanes: types.float64(_ROW, types.int64))
type_callable(first_lane)(lambda _: lambda lanes: types.int64(types.int64))
type_callable(add_excess)(
    lambda _: lambda total, row, limit, weight: types.none(_ROW, _ROW, types.float64, types.float64)
)


def _address(context: Any, builder: Any, row: Any) -> Any:
    data = context.make_array(_ROW)(context, builder, row).data
    return builder.bitcast(data, _VECTOR.as_pointer())


def _load(context: Any, builder: Any, row: Any) -> Any:
    return builder.load(_address(context, builder, row), align=8)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(cgutils.int32_t, LANES)(order))


def _repeated(builder: Any, value: Any) -> Any:
    vector = builder.insert_element(_VECTOR(None), value, cgutils.int32_t(0))
    return _shuffled(builder, vector, [0] * LANES)


@lower_builtin(at_most, _ROW, types.float64)  # type: ignore[untyped-decorator]
def _at_most(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row, limit = arguments
    flags = builder.fcmp_ordered("<=", _load(context, builder, row), _repeated(builder, limit))
    return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))


@lower_builtin(least, _ROW, types.int64)  # type: ignore[untyped-decorator]
def _least(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row, lanes = arguments
    flags = builder.trunc(lanes, ir.IntType(LANES))
    flags = builder.bitcast(flags, ir.VectorType(cgutils.bool_t, LANES))
    values = builder.select(flags, _load(context, builder, row), _VECTOR([math.inf] * LANES))
    half = LANES
    while half := half // 2:
        others = _shuffled(builder, values, [lane ^ half for lane in range(LANES)])
        values = builder.select(builder.fcmp_ordered("<", values, others), values, others)
    return builder.extract_element(values, cgutils.int32_t(0))


@lower_builtin(add_excess, _ROW, _ROW, types.float64, types.float64)  # type: ignore[untyped-decorator]
def _add_excess(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    total, row, limit, weight = arguments
    excess = builder.fsub(_load(context, builder, row), _repeated(builder, limit))
    excess = builder.select(builder.fcmp_ordered(">", excess, _VECTOR(None)), excess, _VECTOR(None))
    excess = builder.fmul(excess, _repeated(builder, weight))
    added = builder.fadd(_load(context, builder, total), excess)
    builder.store(added, _address(context, builder, total), align=8)
    return context.get_dummy_value()


@lower_builtin(first_lane, types.int64)  # type: ignore[untyped-decorator]
def _first_lane(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], cgutils.true_bit)


@lower_builtin(count_lanes, types.int64)  # type: ignore[untyped-decorator]
def _count_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.ctpop(arguments[0])
