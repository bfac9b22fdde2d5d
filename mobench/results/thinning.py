"""Thins a front to a given size: its ends, then always the point farthest from those chosen.

This is Gonzalez's (1985) traversal. Each choice depends only on the earlier ones, the scale
included, so thinning to 50 from the 100 that were kept gives the same points as from all.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_FAR = 10 * (1 + 1e-9)
"""A gap of this many ranges sets the values above it apart, as a penalty does."""
_GRID = 2.0**30
"""Scaled values are rounded to this grid, so that ties fall alike in any units."""


def kept_rows(front: Floats, size: int | None) -> NDArray[np.intp]:
    """The rows of at most `size` points, in rising order.

    >>> kept_rows(np.array([[0, 9], [1, 8], [4, 5], [8, 1], [9, 0]]), 3).tolist()
    [0, 2, 4]
    """
    if size is None or len(front) <= size:
        return np.arange(len(front))
    order = np.lexsort(front.T[::-1])  # ties go to the first in this order
    columns = np.ascontiguousarray(front[order].T) / 2  # halved, so that no range overflows
    with np.errstate(over="ignore", under="ignore"):
        return np.sort(order[_traversal(columns, size)])


def thinned(
    front: Floats, solutions: tuple[str, ...], size: int | None
) -> tuple[Floats, tuple[str, ...]]:
    """An imported front may have no solutions."""
    if size is None or len(front) <= size:
        return front, solutions
    rows = kept_rows(front, size)
    return front[rows], solutions and tuple(solutions[row] for row in rows)


def _traversal(columns: Floats, size: int) -> list[int]:
    ends = [*columns.argmin(axis=1).tolist(), *columns.argmax(axis=1).tolist()]
    chosen = list(dict.fromkeys(ends))[:size]
    least, ranges, stage = columns.min(axis=1, keepdims=True), None, 1
    while len(chosen) < size:
        latest = [_range(values) for values in columns[:, chosen]]
        if latest != ranges:
            ranges, nearest = latest, np.full(columns.shape[1], np.inf)
            scaled = np.rint(np.minimum((columns - least) / np.c_[ranges], 1e100) * _GRID)
            for row in chosen:
                _approach(nearest, scaled, row)
        for _ in range(min(stage, size - len(chosen))):
            chosen.append(int(nearest.argmax()))
            _approach(nearest, scaled, chosen[-1])
        stage *= 2
    return chosen


def _range(values: Floats) -> float:
    """Of the chosen points, less up to a quarter that lie far above the rest.

    Where the front does have points in that gap, they are now the farthest, and close it.
    """
    rising = sorted(set(values.tolist()))
    for last in range(len(rising) - 1 - len(rising) // 4, len(rising) - 1):
        if rising[last + 1] - rising[last] > _FAR * (rising[last] - rising[0]):
            return float(rising[last] - rising[0])
    return float(rising[-1] - rising[0]) or 1.0


def _approach(nearest: Floats, scaled: Floats, row: int) -> None:
    """Bring each point's squared distance to the chosen ones up to date with this one."""
    squares = np.square(scaled[0] - scaled[0, row])
    for column in scaled[1:]:
        squares += np.square(column - column[row])
    np.minimum(nearest, squares, out=nearest)
    nearest[row] = -1
