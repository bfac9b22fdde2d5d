"""How far a front lies behind a reference front. Lower is better."""

import math
from collections.abc import Callable, Iterator

import moocore
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from mobench.indicators.points import Points, halves, with_reference

# Below either size, comparing every pair of points is quicker than dividing the work.
_FEW_POINTS = 128
_FEW_PAIRS = 250_000
# A reference front is worth dividing into leaves beyond the first size, and fits up to the second.
_LEAF, _LEAST_FOR_LEAVES, _MOST_FOR_LEAVES = 32, 500, 100_000
# Beyond this many objectives a k-d tree looks at most points anyway.
_MOST_FOR_TREE = 10


def igd(front: ArrayLike, reference: ArrayLike) -> float:
    """Inverted generational distance; infinite for an empty front.

    The mean, over reference points, of the Euclidean distance to the nearest point of the front.

    >>> igd([[3, 4]], [[0, 0], [3, 5]])  # (5 + 1) / 2
    3.0
    """
    points, targets = with_reference(front, reference)
    return _mean_distance(targets, points) if len(points) else math.inf


def gd(front: ArrayLike, reference: ArrayLike) -> float:
    """Generational distance; infinite for an empty front.

    The mean, over the front's points, of the Euclidean distance to the nearest reference point.

    >>> gd([[3, 4]], [[0, 0], [3, 5]])
    1.0
    """
    points, targets = with_reference(front, reference)
    return _mean_distance(points, targets) if len(points) else math.inf


def gd_plus(front: ArrayLike, reference: ArrayLike) -> float:
    """GD+ (Ishibuchi et al., 2015); infinite for an empty front.

    The mean, over the front's points a, of the least length of max(a - r, 0) over reference r.

    >>> gd_plus([[3, 4]], [[0, 0], [9, 2]])
    2.0
    """
    points, targets = with_reference(front, reference)
    # a - r = (-r) - (-a), so this is IGD+ with the signs and the roles exchanged.
    return igd_plus(-targets, -points) if len(points) else math.inf


def igd_plus(front: ArrayLike, reference: ArrayLike) -> float:
    """IGD+ (Ishibuchi et al., 2015); infinite for an empty front.

    The mean, over reference points r, of the least length of max(a - r, 0) over the front's a.

    >>> igd_plus([[3, 4]], [[0, 0], [9, 3]])  # (5 + 1) / 2
    3.0
    """
    points, targets = with_reference(front, reference)
    if not len(points):
        return math.inf
    if points.shape[1] == 1:
        return float(np.maximum(points.min() - targets, 0).mean())
    return math.fsum(
        moocore.igd_plus(near, ref=block) * (len(block) / len(targets))
        for near, block in _blocks(points, targets, _squared_shortfall)
    )


def igd_plus_to(reference: Points) -> Callable[[Points], float]:
    """`igd_plus` for many small fronts. A large reference is divided once, as in `_blocks`."""
    if not _LEAST_FOR_LEAVES < len(reference) <= _MOST_FOR_LEAVES:
        return lambda front: igd_plus(front, reference)
    parts = [reference]
    while max(map(len, parts)) > _LEAF:
        parts = [half for part in parts for half in halves(part)]
    # Axes are objective, leaf and member. A short leaf repeats a member, which is not counted.
    members = np.arange(max(map(len, parts)))
    leaves = np.stack([part[members % len(part)].T for part in parts], axis=1)
    counted = members < np.array([[len(part)] for part in parts])
    lower, upper = leaves.min(axis=2, keepdims=True), leaves.max(axis=2, keepdims=True)

    def squares(points: Points, targets: Points) -> Points:
        pairs = zip(points, targets, strict=True)
        return np.asarray(sum(np.maximum(ours - theirs, 0) ** 2 for ours, theirs in pairs))

    def measure(front: Points) -> float:
        if not 0 < len(front) <= _FEW_POINTS:
            return igd_plus(front, reference)
        enough = squares(front.T, lower).min(axis=1, keepdims=True)
        leaf, near = np.nonzero(squares(front.T, upper) <= enough)
        distances = squares(front.T[:, near, None], leaves.take(leaf, axis=1))
        least = np.minimum.reduceat(distances, leaf.searchsorted(np.arange(len(parts))))
        return float(np.sqrt(least[counted]).mean())

    return measure


def epsilon(front: ArrayLike, reference: ArrayLike) -> float:
    """Additive epsilon (Zitzler et al., 2003); infinite for an empty front.

    The least amount to take from every objective for the front to weakly dominate the reference.

    >>> epsilon([[3, 4]], [[0, 0], [9, 3]])
    4.0
    """
    points, targets = with_reference(front, reference)
    if not len(points):
        return math.inf
    if points.shape[1] == 1:
        return float(points.min() - targets.min())
    return max(
        float(moocore.epsilon_additive(near, ref=block))
        for near, block in _blocks(points, targets, _largest_shortfall)
    )


def _mean_distance(origins: Points, ends: Points) -> float:
    objectives = origins.shape[1]
    few = min(len(origins), len(ends)) <= _FEW_POINTS or len(origins) * len(ends) <= _FEW_PAIRS
    if objectives > _MOST_FOR_TREE or (few and objectives > 1):
        return float(moocore.igd(ends, ref=origins))
    return float(KDTree(ends, leafsize=64).query(origins)[0].mean())


def _squared_shortfall(front: Points, target: Points) -> Points:
    behind = np.maximum(front - target, 0)
    return np.asarray(np.einsum("ij,ij->i", behind, behind))


def _largest_shortfall(front: Points, target: Points) -> Points:
    return np.asarray(np.subtract(front, target, order="F").max(axis=1))


def _blocks(
    front: Points, reference: Points, distance: Callable[[Points, Points], Points]
) -> Iterator[tuple[Points, Points]]:
    """Divide the reference into blocks, each with the points that can be nearest to one in it.

    Both distances fall as the target rises. So a point that is further from a block's upper
    corner than another is from its lower corner is nearest to nothing in the block.
    """
    smaller = min(len(front), len(reference))
    if smaller <= _FEW_POINTS or len(front) * len(reference) <= _FEW_PAIRS:
        yield front, reference
        return
    for block in halves(reference):
        columns = np.asfortranarray(block)
        enough = distance(front, columns.min(axis=0)).min()
        near = front[distance(front, columns.max(axis=0)) <= enough]
        yield from _blocks(near, block, distance)
