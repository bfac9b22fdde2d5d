"""What one problem's runs are measured against: a reference front, and a scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mobench.indicators.dominance import covered, non_dominated
from mobench.indicators.points import Points
from mobench.indicators.scaling import REFERENCE_LEVEL, Scaling
from mobench.statistics.samples import TOLERANCE, merge_noise
from mobench.store.records import ProblemRecord, ReferencePoint

# Values are outliers if they lie beyond a gap that is this many times the range of all lesser ones
# (taken as at least 1), are at most this share of all, and leave at least this many.
_OUTLYING = ((100, 0.1, 9), (1000, 0.5, 3), (1e6, 1.0, 2))
# Where the lesser values are all one, only a constant this many times their size is a penalty.
_LONE = 1e9
# A published front is rounded, so a run must pass it by this share of its range to have beaten it.
_MARGIN = 1e-6


@dataclass(frozen=True, eq=False)
class Yardstick:
    reference: Points
    outliers: Points
    """Points that are left out of `reference`."""
    scaling: Scaling | None
    """None if there is neither a point nor a bound to scale by."""
    ratio_scaling: Scaling | None
    noise: Points
    """By objective, the size of value to which rounding noise is relative."""


def by_reference(problem: ProblemRecord, points: Points, raw: bool) -> Yardstick:
    """From the given front, or the tested runs' non-dominated points. No other point has a say."""
    far = np.zeros(len(points), dtype=np.bool_)
    if problem.reference is None or not len(problem.reference):
        far = outlying(points)
    elif problem.reference_origin in (None, "best known") and not raw:  # perhaps made from runs
        far = outlying(points, _OUTLYING[-1:])
    noise = typical_sizes(points[~far])
    reference = non_dominated(without_noise(points[~far], noise))
    span = _span(reference) if len(reference) else None
    unscaled = Scaling(np.zeros(points.shape[1]), np.ones(points.shape[1]))
    scaling = _pinned(problem) or (unscaled if raw else span)
    return Yardstick(reference, points[far], scaling, span, noise)


def by_all(problem: ProblemRecord, given: Points, found: Points, noise: Points) -> Yardstick:
    """The scale spans every point of every front."""
    reference, every = given if len(given) else non_dominated(found), np.vstack([found, given])
    scaling = _pinned(problem) or (Scaling.spanning(every) if len(every) else None)
    span = Scaling.spanning(reference) if len(reference) else None
    return Yardstick(reference, given[:0], scaling, span, noise)


def _pinned(problem: ProblemRecord) -> Scaling | None:
    return None if problem.bounds is None else Scaling(problem.bounds[0], problem.bounds[1])


def _span(reference: Points) -> Scaling:
    """Where the front has no range, its value is the unit, so that no choice of units decides."""
    lower, upper = reference.min(axis=0), reference.max(axis=0)
    size = np.where(np.abs(lower) > TOLERANCE, np.abs(lower), 1.0)
    return Scaling(lower, np.where(upper > lower, upper, lower + size))


def outlying(
    points: Points, rules: Sequence[tuple[float, float, int]] = _OUTLYING
) -> NDArray[np.bool_]:
    """Which points lie so far beyond the rest, in some objective, that they would flatten it.

    >>> outlying(np.array([[0.0, 1e12], [0.1, 0.7], [1.0, 0.0]])).tolist()
    [True, False, False]
    """
    far = np.zeros(len(points), dtype=np.bool_)
    for column in points.T if len(points) > 1 else ():
        values = np.sort(column)
        below, steps, ranges = np.arange(1, len(values)), np.diff(values), values[:-1] - values[0]
        varied, floor = ranges > 1 / _LONE, np.maximum(ranges, 1.0)
        wide = [
            varied & (steps > times * floor) & (below >= max(least, (1 - share) * len(values)))
            for times, share, least in rules
        ]
        constant = values[-1] - values[1:] < steps / 1000
        wide.append(~varied & constant & (steps > _LONE * max(abs(values[0]), 1.0)))
        if (gaps := np.flatnonzero(np.any(wide, axis=0))).size:
            far |= column > values[gaps[0]]
    return far if not far.all() else ~far


def flattened(reference: Points) -> int | None:
    """Of two objectives, one that hardly moves along most of the front, as under a graded penalty.

    >>> flattened(np.array([[0, 1e9], [0.1, 1e8], *([x / 9, 1 - x / 9] for x in range(2, 10))]))
    1
    """
    if reference.shape[1] != 2 or not len(reference):
        return None
    scaled = Scaling.spanning(reference).apply(reference)
    for place in (0, 1):
        along = scaled[scaled[:, place] < 1e-3, 1 - place]
        if len(along) >= 5 and np.ptp(along) > 0.5:
            return place
    return None


def typical_sizes(points: Points) -> Points:
    return np.median(np.abs(points), axis=0) if len(points) else np.zeros(points.shape[1])


def without_noise(points: Points, sizes: Points) -> Points:
    """Or noise would decide dominance, and be stretched to the unit in a constant objective."""
    merged = points.copy()
    for column, size in zip(merged.T, sizes, strict=True) if len(points) else ():
        column[:] = merge_noise(column, scale=float(size))
    return merged


def count_beaten(reference: Points, fronts: Sequence[Points]) -> int:
    """How many of its points some run dominates, by more than rounding can explain."""
    found = np.vstack([reference[:0], *fronts])
    if not len(reference) or not len(found):
        return 0
    eased = reference + TOLERANCE * np.abs(reference)
    reached = eased[covered(best := non_dominated(found), eased)]
    margins = np.maximum(
        _MARGIN * np.ptp(reference, axis=0), 1e3 * TOLERANCE * typical_sizes(reference)
    )
    beaten = np.zeros(len(reached), dtype=np.bool_)
    for step in np.diag(np.maximum(margins, TOLERANCE)) if len(reached) else ():
        beaten |= covered(best, reached - step)
    return int(beaten.sum())


def corner(problem: ProblemRecord, point: ReferencePoint, scaling: Scaling, raw: bool) -> Points:
    """The hypervolume's reference point. Numbers are scaled levels, unless values are `raw`."""
    if isinstance(point, Mapping):
        natural = np.array([point[name] for name in problem.objectives], dtype=np.float64)
        return scaling.apply(natural_signs(problem, natural))
    levels = np.full(len(problem.objectives), point, dtype=np.float64)
    return natural_signs(problem, levels) if raw else levels


def ratio_corner(problem: ProblemRecord, point: ReferencePoint, span: Scaling, raw: bool) -> Points:
    """`hypervolume_ratio` is always scaled, so a raw level does not apply to it."""
    level = REFERENCE_LEVEL if raw and not isinstance(point, Mapping) else point
    return corner(problem, level, span, raw=False)


def natural_signs(problem: ProblemRecord, points: Points) -> Points:
    """Undo the negation of maximised objectives. Adding zero turns -0.0 into 0.0."""
    return points * np.where(problem.maximised, -1.0, 1.0) + 0.0
