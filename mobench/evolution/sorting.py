"""Sorting by one value, and by dominance.

At a population's size, comparing all pairs in a loop without branches beats the cleverer methods:
the processor compares several at once, and never has to guess an outcome.
"""

import sys
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel

_BLOCK = 256
"""Up to this many values are sorted by counting. Longer arrays are merged from such blocks."""
_STRIDE = 32
"""A vectorised loop takes up to this many values a step, and any left over one by one."""


@jitable
def order(values: Floats) -> Integers:
    """The indices that sort `values`, with equal ones in their old order.

    It stands for `np.argsort`, which is slow to compile and to run.
    """
    size = len(values)
    rows, spare = np.empty(size, np.int64), np.empty(size, np.int64)
    places = np.empty(2 * _BLOCK, np.int64)
    keys = np.empty(_BLOCK, np.float32)
    for start in range(0, size, _BLOCK):
        _sort_block(values, start, keys, places, rows)
    width = _BLOCK
    while width < size:
        _merge(values, rows, width, spare)
        rows, spare, width = spare, rows, 2 * width
    return rows


@kernel
def _sort_block(values: Floats, start: int, keys: Any, places: Integers, rows: Integers) -> None:
    """A value's place is the count of lower ones, in single precision. Insertion mends the rest.

    The second half of `places` holds the next free place for each count. Reading, counting and
    writing are separate loops because a load waits for an earlier store whose address is unknown.
    """
    count, i = min(_BLOCK, len(values) - start), 0
    padded = (count + _STRIDE - 1) // _STRIDE * _STRIDE
    while i < padded:
        keys[i] = values[start + i] if i < count and values[start + i] < np.inf else np.inf
        i += 1
    for i in range(count):
        below, key = np.int32(0), keys[i]
        for j in range(padded):
            below = np.int32(below + (keys[j] < key))
        places[i], places[_BLOCK + i] = below, i
    for i in range(count):
        free = np.uint32(_BLOCK + places[i])
        places[i] = places[free]
        places[free] += 1
    for i in range(count):
        rows[np.uint64(start + places[i])] = start + i
    for i in range(start + 1, start + count):
        row, j = rows[i], i
        while j > start and values[row] < values[rows[j - 1]]:
            rows[j], j = rows[j - 1], j - 1
        rows[j] = row


@kernel
def _merge(keys: Floats, rows: Integers, width: int, merged: Integers) -> None:
    i = middle = j = end = 0
    for place in range(len(rows)):
        if place == end:
            i, middle, end = place, min(place + width, len(rows)), min(place + 2 * width, len(rows))
            j = middle
        if j < end and (i == middle or keys[rows[j]] < keys[rows[i]]):
            merged[place], j = rows[j], j + 1
        else:
            merged[place], i = rows[i], i + 1


@kernel
def dominates(points: Floats, one: int, other: int) -> bool:
    """Whether row `one` is nowhere worse than row `other`, and somewhere better."""
    better = worse = False
    for k in range(points.shape[1]):
        better |= points[one, k] < points[other, k]
        worse |= points[one, k] > points[other, k]
    return better > worse


@jitable
def ranks(points: Floats, enough: int = sys.maxsize) -> Integers:
    """Each point's front: 0 if none dominates it, 1 if only those do, and so on.

    Once whole fronts hold `enough` points, the rest may all be given the next rank.
    """
    size, n_obj = points.shape
    firsts, rank = np.empty(size), np.empty(size, np.int64)
    for row in range(size):
        firsts[row] = points[row, 0]
    rows = order(firsts)
    _sort_ties(points, rows)
    if n_obj <= 2:
        _sweep(points, rows, enough, rank)
    else:
        room = size + _STRIDE
        _scan(points, rows, np.empty((n_obj, room)), np.empty((2, room), np.int64), rank)
    return rank


@kernel
def _sort_ties(points: Floats, rows: Integers) -> None:
    """Make the order lexicographic, so that only an earlier point can dominate another."""
    for i in range(1, len(rows)):
        row, j = rows[i], i
        while j and _precedes(points, row, rows[j - 1]):
            rows[j], j = rows[j - 1], j - 1
        rows[j] = row


@kernel
def _precedes(points: Floats, one: int, other: int) -> bool:
    k = 0
    while points[one, k] == points[other, k] and k + 1 < points.shape[1]:
        k += 1
    return bool(points[one, k] < points[other, k])


@kernel
def _sweep(points: Floats, rows: Integers, enough: int, rank: Integers) -> None:
    """Each pass takes off a front: the points that lower the last objective, and their copies."""
    left, front, last = len(rows), 0, np.uint64(points.shape[1] - 1)
    while left:
        stay, lowest, first = np.uint64(0), np.inf, points[rows[0], 0]
        for i in range(left):
            row = np.uint64(rows[i])
            x, y = points[row, 0], points[row, last]
            behind = (y > lowest) | ((y == lowest) & (x > first))
            first, lowest = x if y < lowest else first, y if y < lowest else lowest
            rank[row], rows[stay] = front + behind, row
            stay += np.uint64(behind)
        left, front = int(np.int64(stay)), front + 1
        if len(rows) - left >= enough:
            return


@kernel
def _scan(points: Floats, rows: Integers, seen: Floats, spare: Integers, rank: Integers) -> None:
    """A point's rank is the highest that follows from an earlier point which is nowhere worse."""
    n_obj, front = points.shape[1], 0
    follows, left = spare[0], spare[1]  # rank + 1; and the same, or 0 once found worse
    for i in range(seen.shape[1]):
        follows[i] = 0
    for i in range(len(rows)):
        row = rows[i]
        if i == 0 or _precedes(points, rows[i - 1], row):
            earlier, source, front = (i + _STRIDE - 1) // _STRIDE * _STRIDE, follows, 0
            for k in range(3, n_obj):
                column, value = seen[k], points[row, k]
                for j in range(earlier):
                    left[j] = source[j] * (column[j] <= value)
                source = left
            second, third, y, z = seen[1], seen[2], points[row, 1], points[row, 2]
            for j in range(earlier):
                front = max(front, source[j] * ((second[j] <= y) & (third[j] <= z)))
        for k in range(1, n_obj):
            seen[k, i] = points[row, k]
        rank[row], follows[i] = front, front + 1
