"""The archive's points, and how compiled code adds to them."""

import math
from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.linking import apart, link
from mobench.search import box_tree
from mobench.search.box_tree import Tree

_FEW = 64
"""So many members turn a point away sooner by a plain scan than through the tree."""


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
    boxes: Floats
    links: Integers
    """With `boxes`, a tree over the rows. Its shape bears on neither members nor their order."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _front, self[:5]


def _front(*fields: Any) -> Front:
    """Every front comes through here, a pickled one too, so `offer` never lacks its other half."""
    link(_admit, _EXAMPLE)
    return _with_tree(*fields)


def _with_tree(points: Floats, *others: Any) -> Front:
    """The tree is unbuilt until the next search."""
    capacity, n_obj = points.shape
    return Front._make((points, *others, *box_tree.tree_arrays(n_obj, capacity)))


def _empty(n_obj: int, capacity: int) -> tuple[Any, ...]:
    points, slots = np.zeros((capacity, n_obj)), np.arange(capacity, dtype=np.int64)
    size, guard = np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64)
    return points, slots, size, np.full(1, np.inf), guard


_EXAMPLE = _with_tree(*_empty(1, 2))


def new_front(n_obj: int, capacity: int) -> Front:
    """An empty front with `capacity` rows."""
    return _front(*_empty(n_obj, capacity))


def enlarged_front(front: Front, capacity: int) -> Front:
    """The same members in the same slots, with `capacity` rows. Use it in place of `front`."""
    old, n_obj = front.points.shape
    points = np.concatenate([front.points, np.zeros((capacity - old, n_obj))])
    slots = np.concatenate([front.slots, np.arange(old, capacity, dtype=np.int64)])
    return _front(points, slots, front.size, front.violation, front.guard)


@kernel
def _sort(rows: Integers, count: int) -> None:
    """Shell's sort, into descending order."""
    gap = count
    while gap > 1:
        gap = (gap + 1) // 3
        for i in range(gap, count):
            row, at = rows[i], i
            while at >= gap and rows[at - gap] < row:
                rows[at] = rows[at - gap]
                at -= gap
            rows[at] = row


@kernel
def _remove_found(front: Front, tree: Tree, count: int) -> None:
    """Each gap is filled by the last row; from the end, so that no found row moves."""
    _sort(tree.found, count)
    for i in range(count):
        front.size[0] -= 1
        row, last = tree.found[i], front.size[0]
        box_tree.remove(tree, row, last)
        front.slots[row], front.slots[last] = front.slots[last], front.slots[row]
        for j in range(front.points.shape[1]):
            front.points[row, j] = front.points[last, j]


@kernel
def _admit(front: Front) -> int:
    """The rest of `offer`, for a finite point that stands in the first free row."""
    tree, free = box_tree.tree_in(front.boxes, front.links, len(front.slots)), front.size[0]
    held = free
    if free == 0 or not box_tree.is_ready(tree):
        box_tree.clear(tree)
        held = 0
    # One loop both rebuilds the tree and adds the point, so that `insert` is compiled once.
    for row in range(held, free + 1):
        box_tree.ask_about(front.boxes, front.points[row])
        if row == free:
            if box_tree.search(tree, True):
                front.guard[0] = tree.found[0]
                return -1
            _remove_found(front, tree, box_tree.search(tree, False))
        box_tree.insert(tree, min(row, front.size[0]))
    row = front.size[0]
    front.size[0] += 1
    for j in range(front.points.shape[1]):
        front.points[row, j] = front.points[free, j]
    return int(front.slots[row])


_admit_apart = apart(_admit)


@kernel
def _covers(points: Floats, row: int, point: Floats) -> bool:
    covers = True
    for j in range(len(point)):
        covers &= points[row, j] <= point[j]
    return covers


@kernel
def offer(front: Front, point: Floats, violation: float) -> int:
    """Add a point unless a member dominates or equals it; less violation beats any objectives.

    Returns the slot for its solution, or -1. The caller sees to it that one row is free.
    """
    if not violation <= front.violation[0] or violation == math.inf:
        return -1
    size = front.size[0] if violation == front.violation[0] else 0
    if front.guard[0] < size and _covers(front.points, front.guard[0], point):
        return -1
    for row in range(size if size <= _FEW else 0):
        if _covers(front.points, row, point):
            front.guard[0] = row
            return -1
    for j in range(len(point)):
        if not abs(point[j]) < math.inf:
            return -1
    for j in range(len(point)):
        front.points[size, j] = point[j]
    front.size[0], front.violation[0] = size, violation
    return _admit_apart(front)
