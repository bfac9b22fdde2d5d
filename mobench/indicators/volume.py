"""Hypervolume (Zitzler and Thiele, 1999). Higher is better."""

from collections.abc import Sequence

import moocore
import numpy as np
from numpy.typing import ArrayLike

from mobench.indicators.dominance import non_dominated_mask
from mobench.indicators.points import Points, with_point, with_reference
from mobench.indicators.sampled_volume import Estimate as Estimate
from mobench.indicators.sampled_volume import union_volume
from mobench.indicators.scaling import REFERENCE_LEVEL, Scaling

# The most that moocore measures.
MOST_OBJECTIVES = 31

# By number of objectives: the most points whose exact hypervolume takes a second or two.
_EXACT_UP_TO = {5: 10_000, 6: 1000, 7: 200, 8: 100, 9: 50, 10: 40}
_EXACT_UP_TO_OTHERWISE = 16
# The most points that moocore measures more quickly than `_sliced`. Beyond 15 objectives the gap
# is wide: 16 points in 31 take it many minutes.
_QUICK_UP_TO = {6: 100, 7: 50, 8: 30, 9: 22, 10: 18}
_QUICK_UP_TO_OTHERWISE = 12
_MOST_WITHOUT_SLICING = 15


def hypervolume(front: ArrayLike, reference_point: ArrayLike) -> float:
    """The volume that the front dominates, up to the reference point; 0 for an empty front.

    >>> hypervolume([[1, 3], [2, 1]], [4, 4])
    7.0
    """
    points, corner = with_point(front, reference_point, "reference point")
    if not len(points):
        return 0.0
    if len(corner) == 1:
        return max(0.0, float(corner[0] - points.min()))
    if len(corner) > MOST_OBJECTIVES:
        raise ValueError(
            f"an exact hypervolume takes at most {MOST_OBJECTIVES} objectives, not {len(corner)}; "
            "use igd_plus, epsilon or r2"
        )
    if len(corner) > _MOST_WITHOUT_SLICING:
        return _sliced(points[(points < corner).all(axis=1)], corner)
    return float(moocore.hypervolume(points, ref=corner))


def _sliced(points: Points, corner: Points) -> float:
    """The WFG recursion (While et al., 2012), down to sizes at which moocore is the quicker.

    In the order of the last objective, each point adds a slab: its box in the other objectives,
    less what the earlier points hold of that box. Every point must lie inside the corner.
    """
    if len(corner) <= 5 or len(points) <= _QUICK_UP_TO.get(len(corner), _QUICK_UP_TO_OTHERWISE):
        return float(moocore.hypervolume(points, ref=corner)) if len(points) else 0.0
    points = points[np.lexsort(points.T)]
    rest, added = points[:, :-1], (corner - points)[:, :-1].prod(axis=1)
    for index in range(1, len(points)):
        shared = np.maximum(rest[:index], rest[index])
        added[index] -= _sliced(shared[non_dominated_mask(shared)], corner[:-1])
    return float(added @ (corner[-1] - points[:, -1]))


def hypervolume_ratio(front: ArrayLike, reference: ArrayLike) -> float:
    """The front's share of the reference front's hypervolume; 0 for an empty front.

    Both are scaled by the reference front's range and measured against (1.1, ..., 1.1).

    >>> round(hypervolume_ratio([[0, 50]], [[0, 50], [2, 10]]), 4)  # 0.11 / 0.21
    0.5238
    """
    points, targets = with_reference(front, reference)
    if not len(points):
        return 0.0
    scaled, corner = Scaling.spanning(targets).apply, np.full(targets.shape[1], REFERENCE_LEVEL)
    return hypervolume(scaled(points), corner) / hypervolume(scaled(targets), corner)


def areas(points: Points, sizes: Sequence[int], corner: Points) -> Points:
    """The hypervolumes of many fronts in two objectives, stacked, with no dominated points.

    >>> areas(np.array([[2.0, 1], [1, 3], [5, 0]]), [2, 0, 1], np.array([4.0, 4])).tolist()
    [7.0, 0.0, 0.0]
    """
    owners = np.repeat(np.arange(len(sizes)), sizes)
    xs, ys = np.minimum(points, corner)[np.lexsort((points[:, 0], owners))].T
    above = np.where(np.diff(owners, prepend=-1), corner[1], np.roll(ys, 1))
    return np.bincount(owners, (corner[0] - xs) * (above - ys), len(sizes)).astype(np.float64)


def exact_is_affordable(front: Points) -> bool:
    """The cost of an exact hypervolume grows exponentially with the number of objectives."""
    size, objectives = front.shape
    return bool(objectives <= 4 or size <= _EXACT_UP_TO.get(objectives, _EXACT_UP_TO_OTHERWISE))


def measured_hypervolume(front: ArrayLike, corner: ArrayLike) -> Estimate:
    """Exact where that is affordable, and otherwise a repeatable estimate from this front alone.

    >>> measured_hypervolume([[1, 3], [2, 1]], [4, 4])
    Estimate(value=7.0, error=0.0)
    """
    points, limit = with_point(front, corner, "reference point")
    inside = points[(points < limit).all(axis=1)] if len(points) else points
    if not len(inside):
        return Estimate(0.0, 0.0)
    if not exact_is_affordable(inside):
        inside = inside[non_dominated_mask(inside)]
    if len(limit) <= MOST_OBJECTIVES and exact_is_affordable(inside):
        return Estimate(_sliced(inside, limit), 0.0)
    return union_volume(limit - inside)


def estimated_hypervolume(front: Points, reference_point: Points) -> float:
    """The value of `measured_hypervolume`. `scaling = "all"` needs `ray_hypervolume` instead."""
    return measured_hypervolume(front, reference_point).value


def ray_hypervolume(front: Points, reference_point: Points) -> float:
    """The quasi-Monte Carlo estimate that `scaling = "all"` reports. It has no bound on its error.

    Every front meets the same rays, so it is repeatable. At 20 objectives it can be 26% off.
    """
    inside = front[(front < reference_point).all(axis=1)]
    if not len(inside):
        return 0.0
    return float(moocore.hv_approx(inside, ref=reference_point, nsamples=2**16, method="Rphi-FWE+"))
