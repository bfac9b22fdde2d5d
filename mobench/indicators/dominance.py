"""The dominance filter, and set coverage (Zitzler and Thiele, 1999) under weak dominance."""

import moocore
import numpy as np
from numpy.typing import ArrayLike, NDArray

from mobench.indicators.points import Points, as_pair, halves

Mask = NDArray[np.bool_]

_FEW_PAIRS = 2**18
_MOST_FOR_MOOCORE = 255


def non_dominated_mask(points: Points) -> Mask:
    """Which points no other dominates, in any number of objectives. Of equal points, one is kept.

    >>> non_dominated_mask(np.array([[1.0, 2.0], [2.0, 2.0], [2.0, 1.0]])).tolist()
    [True, False, True]
    """
    if len(points) and 1 < points.shape[1] <= _MOST_FOR_MOOCORE:
        return np.asarray(moocore.is_nondominated(points))
    kept = np.zeros(len(points), dtype=np.bool_)
    # In lexicographic order, only an earlier point can dominate a later one.
    left = np.lexsort(points.T[::-1]) if len(points) else np.empty(0, dtype=np.intp)
    while len(left):
        kept[left[0]] = True
        left = left[(points[left] < points[left[0]]).any(axis=1)]
    return kept


def non_dominated(points: Points) -> Points:
    if not len(points):
        return points
    if points.shape[1] == 1:
        return np.asarray(points.min(axis=0, keepdims=True))
    return np.asarray(points[non_dominated_mask(points)])


def coverage(front: ArrayLike, other: ArrayLike) -> float:
    """C(front, other): the share of `other` that `front` weakly dominates. Higher is better.

    An empty front covers nothing, and any other front covers an empty one.

    >>> coverage([[1, 2]], [[0, 9], [1, 2], [2, 2], [3, 1]])
    0.5
    """
    points, targets = as_pair(front, other, "other front")
    if not len(points) or not len(targets):
        return float(len(points) > 0)
    return float(covered(points, targets).mean())


def covered(front: Points, targets: Points) -> Mask:
    """Which targets the front weakly dominates. Neither may be empty."""
    if front.shape[1] == 2:
        return least_second(front, targets[:, 0]) <= targets[:, 1]
    return _search(front, targets)


def least_second(front: Points, limits: Points) -> Points:
    """For each limit, the least second objective of the points not beyond it in the first."""
    first, second = front[np.argsort(front[:, 0])].T
    least = np.minimum.accumulate(np.append(np.inf, second))
    return np.asarray(least.take(first.searchsorted(limits, "right")))


def _search(front: Points, targets: Points) -> Mask:
    """Compare point by point, but pass over any half of the front that is out of reach."""
    if len(front) == 1 or len(front) * len(targets) <= _FEW_PAIRS:
        pairs = np.ones((len(front), len(targets)), dtype=np.bool_)
        for ours, theirs in zip(front.T, np.ascontiguousarray(targets.T), strict=True):
            pairs &= ours[:, None] <= theirs
        return np.asarray(pairs.any(axis=0))
    found = np.zeros(len(targets), dtype=np.bool_)
    for half in halves(front):
        in_reach = ~found
        for ours, theirs in zip(half.T, targets.T, strict=True):
            in_reach &= ours.min() <= theirs
        found[in_reach] = _search(half, targets.compress(in_reach, axis=0))
    return found
