"""The archive's points, and how compiled code adds to them."""

import math
from typing import NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel


class Front(NamedTuple):
    """The archive's points. Arrays of one element are numbers that compiled code can change."""

    points: Floats
    """Rows up to `size` are the members' objectives, in no order."""
    slots: Integers
    """Where the solution of each row is kept; rows move, solutions do not."""
    size: Integers
    violation: Floats
    """The least constraint violation seen, which all members share."""
    guard: Integers
    """The row that last turned a point away. It will probably turn the next away too."""


def new_front(n_obj: int, capacity: int) -> Front:
    """An empty front with `capacity` rows."""
    return Front(
        points=np.zeros((capacity, n_obj)),
        slots=np.arange(capacity, dtype=np.int64),
        size=np.zeros(1, dtype=np.int64),
        violation=np.full(1, np.inf),
        guard=np.zeros(1, dtype=np.int64),
    )


def enlarged_front(front: Front, capacity: int) -> Front:
    """The same members in the same slots, with `capacity` rows. Use it in place of `front`."""
    old, n_obj = front.points.shape
    points = np.concatenate([front.points, np.zeros((capacity - old, n_obj))])
    slots = np.concatenate([front.slots, np.arange(old, capacity, dtype=np.int64)])
    return front._replace(points=points, slots=slots)


@kernel
def _covers(front: Front, row: int, point: Floats) -> bool:
    covers = True
    for objective in range(len(point)):
        covers &= front.points[row, objective] <= point[objective]
    return covers


@kernel
def _is_finite(point: Floats) -> bool:
    finite = True
    for objective in range(len(point)):
        finite &= abs(point[objective]) < math.inf
    return finite


@kernel
def _remove_dominated(front: Front, point: Floats) -> None:
    for row in range(front.size[0] - 1, -1, -1):
        dominated = True
        for objective in range(len(point)):
            dominated &= point[objective] <= front.points[row, objective]
        if dominated:
            front.size[0] -= 1
            last = front.size[0]
            front.slots[row], front.slots[last] = front.slots[last], front.slots[row]
            for objective in range(len(point)):
                front.points[row, objective] = front.points[last, objective]


@kernel
def offer(front: Front, point: Floats, violation: float) -> int:
    """Add a point unless a member dominates or equals it; less violation beats any objectives.

    Returns the slot for its solution, or -1. The caller sees to it that one row is free.
    """
    if not violation <= front.violation[0] or violation == math.inf:
        return -1
    if violation < front.violation[0]:
        if not _is_finite(point):
            return -1
        front.violation[0] = violation
        front.size[0] = 0
    if front.guard[0] < front.size[0] and _covers(front, front.guard[0], point):
        return -1
    for row in range(front.size[0]):
        if _covers(front, row, point):
            front.guard[0] = row
            return -1
    if not _is_finite(point):  # asked last, because few points come this far
        return -1
    _remove_dominated(front, point)
    row = front.size[0]
    front.size[0] += 1
    for objective in range(len(point)):
        front.points[row, objective] = point[objective]
    return int(front.slots[row])
