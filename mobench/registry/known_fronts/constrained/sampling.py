"""Choosing evenly spread, non-dominated points along a curve or over a surface."""

from collections.abc import Callable

import moocore
import numpy as np

CURVE_POINTS, SURFACE_POINTS = 1000, 3000

# Lengths are shares of the front's range in each objective.
_FINEST = 5e-4  # so that a short arc does not outweigh the isolated points beside it
_GAP = 4e-3


def nondominated(points: np.ndarray) -> np.ndarray:
    """Indices of the distinct non-dominated rows that hold no NaN, by the first objective."""
    rows = np.flatnonzero(~np.isnan(points).any(axis=1))
    if len(rows):
        rows = rows[moocore.is_nondominated(points[rows])]
    return rows[np.argsort(points[rows, 0], kind="stable")]


def trace(objectives: Callable[[np.ndarray], np.ndarray], positions: np.ndarray) -> np.ndarray:
    """The positions of an even sample of a two-objective front, with the ends of every piece.

    `objectives` gives the best point at each position, or NaN. The given positions are
    subdivided around every gap in the front, until it closes or its ends are exact.
    """
    positions = np.unique(positions)
    points = objectives(positions)
    while len(front := nondominated(points)) > 1:
        added = _subdivisions(positions, front, _steps(points[front]))
        if not len(added):
            front = front[_without_false_ends(points[front])]
            return np.asarray(positions[front[along_curve(points[front])]])
        positions, order = np.unique(np.r_[positions, added], return_index=True)
        points = np.vstack([points, objectives(added)])[order]
    return np.asarray(positions[front])


def along_curve(front: np.ndarray, count: int = CURVE_POINTS) -> np.ndarray:
    """Indices of about `count` points at equal distances along a sorted two-objective front."""
    steps = _steps(front)
    spacing = _spacing(steps, count)
    chosen = []
    for piece in np.split(np.arange(len(front)), np.flatnonzero(steps > _GAP) + 1):
        length = np.r_[0, np.cumsum(steps[piece[:-1]])]
        marks = np.linspace(0, length[-1], max(2, round(length[-1] / spacing) + 1))
        nearest = np.rint(np.interp(marks, length, piece)).astype(int)
        chosen.append(nearest if length[-1] > _FINEST / 10 else piece[[len(piece) // 2]])
    return np.unique(np.concatenate(chosen))


def over_surface(front: np.ndarray, count: int = SURFACE_POINTS) -> np.ndarray:
    """Indices of the extremes, and then of the point farthest from those chosen, up to `count`."""
    scaled = _scaled(front)
    extremes = np.unique(np.r_[scaled.argmin(axis=0), scaled.argmax(axis=0)])
    rows, cells = np.arange(len(front)), 512.0
    while len(rows) > 6 * count:  # one point a cell, as the loop below is quadratic
        cell = np.rint(scaled * cells) @ (cells + 2) ** np.arange(front.shape[1])
        rows, cells = np.unique(cell, return_index=True)[1], cells // 1.3
    rows = np.r_[extremes, np.setdiff1d(rows, extremes)]
    columns = np.ascontiguousarray(scaled[rows].T, dtype=np.float32)
    distance = np.full(len(rows), np.inf, dtype=np.float32)
    chosen: list[int] = []
    while len(chosen) < count:
        row = len(chosen) if len(chosen) < len(extremes) else int(distance.argmax())
        if len(chosen) >= len(extremes) and distance[row] < _FINEST**2:
            break
        chosen.append(row)
        np.minimum(distance, sum((each - each[row]) ** 2 for each in columns), out=distance)
    return np.sort(rows[chosen])


def _scaled(front: np.ndarray) -> np.ndarray:
    span = np.ptp(front, axis=0)
    return np.asarray((front - front.min(axis=0)) / np.where(span > 0, span, 1))


def _without_false_ends(front: np.ndarray) -> slice:
    """An end that is far worse in one objective and better only by rounding would set the scale."""
    across, down = np.abs(np.diff(_scaled(front), axis=0)).T
    first = np.flatnonzero((np.cumsum(across) < 1e-6) & (down > _GAP))
    last = np.flatnonzero((np.cumsum(down[::-1])[::-1] < 1e-6) & (across > _GAP))
    return slice(first.max(initial=-1) + 1, last.min(initial=len(front)) + 1)


def _steps(front: np.ndarray) -> np.ndarray:
    return np.asarray(np.linalg.norm(np.diff(_scaled(front), axis=0), axis=1))


def _spacing(steps: np.ndarray, count: int) -> float:
    return max(float(steps[steps <= _GAP].sum()) / count, _FINEST)


def _subdivisions(positions: np.ndarray, front: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """New positions on both sides of each point that ends the front or borders a long step."""
    wanted = np.ceil(steps / (_spacing(steps, CURVE_POINTS) / 3)).clip(1, 8).astype(int)
    parts = np.ones(len(positions) + 1, dtype=int)  # parts[i] divides the interval before i
    for side in (front, front + 1):
        np.maximum.at(parts, side, np.maximum(np.r_[8, wanted], np.r_[wanted, 8]))
    widths = np.diff(positions)
    parts = np.where(widths > 1e-12, parts[1:-1], 1)
    interval, part = np.nonzero(np.arange(1, 8) < parts[:, None])
    return np.asarray(positions[interval] + widths[interval] * (part + 1) / parts[interval])
