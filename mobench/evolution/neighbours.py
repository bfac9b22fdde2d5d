"""Distances between points, and thinning by them."""

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel

_FAR = 2**63 - 1
"""Distances are compared by their bits, which keep their order and whose minimum vectorises."""


@jitable
def squared_distances(points: Floats, rows: Integers, count: int) -> Floats:
    """From each of the first `count` of `rows` to all of them. From itself a point is at inf."""
    size, n_obj = len(rows), points.shape[1]
    squares, columns = np.zeros((count, size)), np.empty((n_obj, size))
    for j in range(size):
        for k in range(n_obj):
            columns[k, j] = points[rows[j], k]
    for i in range(count):
        for k in range(n_obj):
            own = columns[k, i]
            for j in range(size):
                squares[i, j] += (columns[k, j] - own) * (columns[k, j] - own)
        squares[i, i] = np.inf
    return squares


@kernel
def nth_least(values: Floats, n: int, guess: float, spare: Floats) -> float:
    """Quickselect, from 0; quickest if `guess` is a little high. It overwrites both arrays."""
    size, pivot = len(values), guess
    while True:
        below = above = np.uint64(0)
        for i in range(size):
            values[below] = spare[above] = value = values[i]
            below, above = below + np.uint64(value < pivot), above + np.uint64(value > pivot)
        lower, higher = int(np.int64(below)), int(np.int64(above))
        if n < lower:
            size = lower
        elif n < size - higher:
            return pivot
        else:
            values, spare, n, size = spare, values, n - size + higher, higher
        pivot = values[size // 2]


@jitable
def truncation(squares: Floats, places: int) -> Integers:
    """Not 0 for each row of `squared_distances` that is dropped, so that `places` are left.

    One at a time, the point nearest to another goes. Ties go by the second nearest, and so on.
    """
    size, bits = len(squares), squares.view(np.int64)
    gone, nearest = np.zeros(size, np.int64), np.zeros(size, np.int64)
    twin, worst = np.zeros(size, np.int64), -1
    for _ in range(size - places):
        least = _FAR
        for i in range(size):
            if worst < 0 or nearest[i] == bits[worst, i]:
                nearest[i] = _nearest(bits[i], gone)
            if worst < 0:
                twin[i] = _earlier_twin(bits[i], i) if nearest[i] == 0 else i
            least = min(least, nearest[i])
        worst = -1
        for i in range(size):
            # Of equal points only the first need be compared.
            tied = nearest[i] == least and (twin[i] == i or gone[twin[i]] != 0)
            if tied and (worst < 0 or _more_crowded(bits[i], bits[worst], gone, least)):
                worst = i
        gone[worst] = nearest[worst] = _FAR
    return gone


@kernel
def _earlier_twin(distances: Integers, own: int) -> int:
    """The last point before `own` that equals it, or else `own`."""
    other = own - 1
    while other >= 0 and distances[other]:
        other -= 1
    return own if other < 0 else other


@kernel
def _nearest(distances: Integers, gone: Integers) -> int:
    least = _FAR
    for j in range(len(gone)):
        least = min(least, distances[j] | gone[j])
    return least


@kernel
def _more_crowded(one: Integers, other: Integers, gone: Integers, radius: int) -> bool:
    """Whether `one` is first to have more neighbours than `other`, as the radius grows."""
    lead = 0
    while radius < _FAR and not lead:
        wider = _FAR
        for j in range(len(gone)):
            a, b = one[j] | gone[j], other[j] | gone[j]
            lead += int(a <= radius) - int(b <= radius)
            wider = min(wider, min(a if a > radius else _FAR, b if b > radius else _FAR))
        radius = wider
    return lead > 0
