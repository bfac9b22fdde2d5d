"""Checked arrays of points, and their division in space."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]


def as_points(values: ArrayLike, name: str = "front") -> Points:
    """Return finite floats, one point a row. moocore would score NaN without complaint."""
    points = np.asarray(values, dtype=np.float64)
    if points.shape == (0,):
        return points.reshape(0, 0)
    if points.ndim != 2 or (len(points) and not points.shape[1]):
        raise ValueError(f"the {name} needs one row a point, but has shape {points.shape}")
    if not np.isfinite(points).all():
        raise ValueError(f"the {name} holds NaN or an infinite value")
    return points


def in_order_of(front: Any, other: Any) -> Any:
    """If pandas gives both the same objectives' names, match them by name and not by position."""
    if hasattr(front, "columns") and hasattr(other, "axes"):
        names = list(front.columns)
        if set(names) == set(other.axes[-1]) and len(set(names)) == len(other.axes[-1]):
            return other[names]
    return other


def as_pair(front: ArrayLike, other: ArrayLike, name: str) -> tuple[Points, Points]:
    """Check two fronts, and that they have the same objectives."""
    first, second = as_points(front), as_points(in_order_of(front, other), name)
    if len(first) and len(second) and first.shape[1] != second.shape[1]:
        raise ValueError(
            f"the front has {first.shape[1]} objectives, but the {name} has {second.shape[1]}"
        )
    return first, second


def with_reference(front: ArrayLike, reference: ArrayLike) -> tuple[Points, Points]:
    """Check a front and its reference, which may be empty only if the front is."""
    points, targets = as_pair(front, reference, "reference front")
    if len(points) and not len(targets):
        raise ValueError("the reference front is empty")
    return points, targets


def with_point(front: ArrayLike, point: ArrayLike, name: str) -> tuple[Points, Points]:
    """Check a front, and one point that has its objectives."""
    points, (checked,) = as_pair(front, np.reshape(in_order_of(front, point), (1, -1)), name)
    return points, checked


def halves(points: Points) -> tuple[Points, Points]:
    """Split at the median of the widest objective, lower half first."""
    widest = np.argmax([np.ptp(column) for column in points.T])
    middle = len(points) // 2
    order = np.argpartition(points[:, widest], middle)
    return points.take(order[:middle], axis=0), points.take(order[middle:], axis=0)
