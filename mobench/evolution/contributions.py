"""Thins a front by exact hypervolume contributions: the volume that one point alone dominates."""

from typing import NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import larger
from mobench.evolution.sorting import order

# A contribution of more boxes than this is given up once it is that many times the least one.
_FEW_BOXES, _MARGIN = 16, 5.0


class _Boxes(NamedTuple):
    """A stack of boxes, each a part of the one before."""

    low: Floats
    high: Floats
    counts: Integers
    """The points that reach into a box are that many of `rows`, from the start."""
    pivots: Integers
    """Which of them covers most of it."""
    sides: Integers
    """The objective in which to look next for what the pivot leaves free."""
    rows: Integers


@jitable
def least_contributors(points: Floats, reference: float, count: int) -> Integers:
    """The `count` rows that go when the least contributor is dropped again and again.

    No point may dominate another. The reference point is `reference` in every objective. Of equal
    contributors, the earliest row goes.
    """
    dropped = np.empty(count, np.int64)
    if points.shape[1] == 2:
        _thin_staircase(points, reference, dropped)
    else:
        _thin_lazily(points, reference, dropped)
    return dropped


@kernel
def _least(values: Floats) -> int:
    best, least = 0, np.inf
    for row in range(len(values)):
        if values[row] < least:
            best, least = row, values[row]
    return best


@jitable
def _thin_staircase(points: Floats, reference: float, dropped: Integers) -> None:
    """In two objectives a contribution is the rectangle between a point and its two neighbours."""
    size = len(points)
    x, y, areas = np.empty(size + 1), np.empty(size + 1), np.empty(size + 1)
    left, right = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    for row in range(size):
        x[row] = points[row, 0]
    last = size  # the reference point closes the ring
    for row in order(x[:size]):
        x[row], y[row] = min(x[row], reference), min(points[row, 1], reference)
        left[row], right[last], last = last, row, row
    x[size], y[size], left[size], right[last] = reference, reference, last, size
    for row in range(size):
        areas[row] = (x[right[row]] - x[row]) * (y[left[row]] - y[row])
    for turn in range(len(dropped)):
        gone = dropped[turn] = _least(areas[:size])
        areas[gone], right[left[gone]], left[right[gone]] = np.inf, right[gone], left[gone]
        for row in (left[gone], right[gone]):
            areas[row] = (x[right[row]] - x[row]) * (y[left[row]] - y[row])


@jitable
def _thin_lazily(points: Floats, reference: float, dropped: Integers) -> None:
    """A contribution only grows as others go, so an old value spares most points a new measure."""
    size, objectives = points.shape
    low, high = np.empty((size + 1, objectives)), np.empty((size + 1, objectives))
    table = np.empty((5, size + 1), np.int64)
    boxes, measured = _Boxes(low, high, table[0], table[1], table[2], table[3]), table[4]
    bounds = np.empty(size)
    for row in range(size):
        bounds[row], measured[row] = 0.0, -1
    for turn in range(len(dropped)):
        least, row = np.inf, _least(bounds)
        while measured[row] < turn:
            count = 0
            for other in range(size):
                boxes.rows[count] = other
                count += (other != row) & (bounds[other] < np.inf)
            boxes.counts[0] = count
            for j in range(objectives):
                low[0, j], high[0, j] = min(points[row, j], reference), reference
            bounds[row], measured[row] = _free_volume(points, boxes, _MARGIN * least), turn
            least, row = min(least, bounds[row]), _least(bounds)
        dropped[turn], bounds[row] = row, np.inf


@kernel
def _free_volume(points: Floats, boxes: _Boxes, enough: float) -> float:
    """How much of the first box no point dominates; or a part of that, which exceeds `enough`.

    What a pivot leaves of a box is one smaller box an objective, as in Jaszkiewicz's QHV-II.
    """
    total, depth, seen = 0.0, 0, 0
    while depth >= 0 and (total <= enough or seen < _FEW_BOXES):
        seen += 1
        if not _trim(points, boxes, depth):
            depth -= 1
        elif not _choose_pivot(points, boxes, depth):
            volume = 1.0
            for j in range(points.shape[1]):
                volume *= boxes.high[depth, j] - boxes.low[depth, j]
            total, depth = total + volume, depth - 1
        while depth >= 0 and not _push_part(points, boxes, depth):
            depth -= 1
        depth += depth >= 0
    return min(total, 1e300)


@kernel
def _trim(points: Floats, boxes: _Boxes, depth: int) -> bool:
    """Cut off the slabs that single points cover. False if one covers all."""
    low, high = boxes.low[depth], boxes.high[depth]
    for at in range(boxes.counts[depth]):
        row, behind, inside = np.uint64(boxes.rows[at]), 0, True
        for j in range(points.shape[1]):
            behind += points[row, j] > low[j]
            inside &= points[row, j] < high[j]
        if behind + 2 * (not inside) < 2:  # one branch, and seldom taken
            if not behind:
                return False
            for j in range(points.shape[1]):
                if points[row, j] > low[j]:
                    high[j] = points[row, j]
    return True


@kernel
def _choose_pivot(points: Floats, boxes: _Boxes, depth: int) -> bool:
    """Keep the points that reach into the box. False if there are none."""
    low, high, count, most = boxes.low[depth], boxes.high[depth], 0, 0.0
    for at in range(boxes.counts[depth]):
        row, volume = boxes.rows[at], 1.0
        for j in range(points.shape[1]):
            volume *= larger(high[j] - larger(points[np.uint64(row), j], low[j]), 0.0)
        if volume > 0:
            boxes.rows[at], boxes.rows[count] = boxes.rows[count], row
            count += 1
            if volume > most:
                boxes.pivots[depth], most = row, volume
    boxes.counts[depth], boxes.sides[depth] = count, 0
    return count > 0


@kernel
def _push_part(points: Floats, boxes: _Boxes, depth: int) -> bool:
    """Stack the next part: ahead of the pivot in one objective, and in no earlier one."""
    pivot = boxes.pivots[depth]
    for side in range(boxes.sides[depth], points.shape[1]):
        if points[pivot, side] > boxes.low[depth, side]:
            for j in range(points.shape[1]):
                boxes.low[depth + 1, j] = boxes.low[depth, j]
                boxes.high[depth + 1, j] = boxes.high[depth, j]
            boxes.high[depth + 1, side] = boxes.low[depth, side] = points[pivot, side]
            boxes.counts[depth + 1], boxes.sides[depth] = boxes.counts[depth], side + 1
            return True
    return False
