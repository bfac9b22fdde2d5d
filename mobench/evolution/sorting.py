"""Sorting by one value, and by dominance."""

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel


@jitable
def order(values: Floats) -> Integers:
    """The indices that sort `values`, with equal ones in their old order.

    It stands for `np.argsort`, which is slow to compile and to run.
    """
    size = len(values)
    rows, spare = np.empty(size, np.int64), np.empty(size, np.int64)
    for row in range(size):
        rows[row] = row
    width = 1
    while width < size:
        for start in range(0, size, 2 * width):
            middle, end = min(start + width, size), min(start + 2 * width, size)
            i, j = start, middle
            for place in range(start, end):
                if j < end and (i == middle or values[rows[j]] < values[rows[i]]):
                    spare[place], j = rows[j], j + 1
                else:
                    spare[place], i = rows[i], i + 1
        rows, spare, width = spare, rows, 2 * width
    return rows


@kernel
def dominates(points: Floats, one: int, other: int) -> bool:
    """Whether row `one` is nowhere worse than row `other`, and somewhere better."""
    better = worse = False
    for k in range(points.shape[1]):
        better |= points[one, k] < points[other, k]
        worse |= points[one, k] > points[other, k]
    return better and not worse


@kernel
def _precedes(points: Floats, one: int, other: int) -> bool:
    for k in range(points.shape[1]):
        if points[one, k] != points[other, k]:
            return bool(points[one, k] < points[other, k])
    return False


@jitable
def ranks(points: Floats) -> Integers:
    """Each point's front: 0 if none dominates it, 1 if only those do, and so on."""
    size = len(points)
    rows = order(points[:, 0])
    for i in range(1, size):
        row, j = rows[i], i
        while j and _precedes(points, row, rows[j - 1]):
            rows[j], j = rows[j - 1], j - 1
        rows[j] = row
    rank, last = np.empty(size, np.int64), np.empty(size, np.int64)
    before, fronts = np.empty(size, np.int64), 0
    for row in rows:
        low, high = 0, fronts
        while low < high:
            middle = (low + high) // 2
            member = last[middle]
            while member >= 0 and not dominates(points, member, row):
                member = before[member] if points.shape[1] > 2 else -1
            low, high = (middle + 1, high) if member >= 0 else (low, middle)
        before[row] = last[low] if low < fronts else -1
        rank[row], last[low], fronts = low, row, max(fronts, low + 1)
    return rank
