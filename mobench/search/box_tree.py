"""A tree of bounding boxes over the archive's rows, which finds those comparable with a point.

As in the ND-tree of Jaszkiewicz and Lust (2018), a subtree is skipped by its ideal or nadir point.
Unlike it, this grows at the root as a B-tree does, so no order of arrival can unbalance it.

A node has `LANES` places, which are compared at once. Each is free, or holds an entry and its box.
An entry is a node, or `~row` in a leaf. A box has 2k sides: the ideal point and minus the nadir.
So every test is "at most", a union is a minimum, and a free place has infinite sides.
"""

import math
from typing import NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.lanes import ALL, LANES, add_excess, at_most, count_lanes, first_lane, least
from mobench.compiling.primitives import larger

_DEPTH = 16
"""More levels than a tree can have: a node splits only after gaining `LANES / 2` entries."""
_ROOT, _NODES = range(2)
_STACK = 2
_ENTRIES = _STACK + _DEPTH * LANES
_NARROWEST = 1e-300
_LARGEST = float(np.finfo(float).max)


class Tree(NamedTuple):
    boxes: Floats
    """By node, side and lane. Nodes 0 and 1 are working space."""
    head: Integers
    """The root, how many nodes are used, and a stack. With no node used, the tree is unbuilt."""
    entries: Integers
    """By place, which is `node * LANES + lane`."""
    places: Integers
    """By entry, so that rows count from the end."""
    found: Integers


def tree_arrays(n_obj: int, capacity: int) -> tuple[Floats, Integers]:
    """An unbuilt tree for `capacity` rows. Newly built, it has at most a node for seven rows."""
    nodes = capacity // 5 + _DEPTH + 5
    links = np.zeros(_ENTRIES + nodes * (LANES + 1) + 2 * capacity, dtype=np.int64)
    return np.zeros((nodes, 2 * n_obj, LANES)), links


@kernel
def tree_in(boxes: Floats, links: Integers, capacity: int) -> Tree:
    """The parts of `tree_arrays`. They travel as two arrays, because each costs a loop time."""
    places, found = _ENTRIES + len(boxes) * LANES, len(links) - capacity
    return Tree(boxes, links, links[_ENTRIES:], links[places:found], links[found:])


@kernel
def ask_about(boxes: Floats, point: Floats) -> None:
    """Make this the point that `search` and `insert` work on: its box goes to place 0."""
    for j in range(len(point)):
        boxes[0, j, 0], boxes[0, len(point) + j, 0] = point[j], -point[j]


@kernel
def _within(boxes: Floats, node: int, first: int, last: int) -> int:
    """The lanes in which all these sides are at most the point's."""
    lanes = ALL
    for side in range(first, last):
        lanes &= at_most(boxes[node, side], boxes[0, side, 0])
    return lanes


@kernel
def search(tree: Tree, better: bool) -> int:
    """Put in `found` one row that is nowhere worse than the point, or else all nowhere better.

    Returns how many there are.
    """
    k = tree.boxes.shape[1] // 2
    first = 0 if better else k
    tree.head[_STACK], top, count = tree.head[_ROOT], _STACK, 0
    while top >= _STACK:
        node = tree.head[top]
        top -= 1
        lanes = _within(tree.boxes, node, first, first + k)
        while lanes:
            entry = tree.entries[node * LANES + first_lane(lanes)]
            lanes &= lanes - 1
            if entry >= 0:
                top += 1
                tree.head[top] = entry
            else:
                tree.found[count] = ~entry
                count += 1
                if better:
                    return 1
    return count


@kernel
def _new_node(tree: Tree) -> int:
    node = tree.head[_NODES]
    tree.head[_NODES] += 1
    for side in range(tree.boxes.shape[1]):
        for lane in range(LANES):
            tree.boxes[node, side, lane] = math.inf
    return int(node)


@kernel
def clear(tree: Tree) -> None:
    tree.head[_NODES] = 2
    tree.head[_ROOT] = _new_node(tree)


@kernel
def is_ready(tree: Tree) -> bool:
    """Whether it is built and has room for an insertion. Only `clear` gives back emptied nodes."""
    return bool(0 < tree.head[_NODES] <= len(tree.boxes) - _DEPTH)


@kernel
def _taken(boxes: Floats, node: int) -> int:
    return at_most(boxes[node, 0], _LARGEST)


@kernel
def _put(tree: Tree, entry: int, node: int, lane: int) -> None:
    tree.entries[node * LANES + lane], tree.places[entry] = entry, node * LANES + lane


@kernel
def _fit(tree: Tree, node: int) -> bool:
    """Make the node's box just hold its entries, and say whether that changed it."""
    parent, lane, changed = tree.places[node] // LANES, tree.places[node] % LANES, False
    for side in range(tree.boxes.shape[1]):
        bound = least(tree.boxes[node, side], ALL)
        changed |= bound != tree.boxes[parent, side, lane]
        tree.boxes[parent, side, lane] = bound
    return changed


@kernel
def remove(tree: Tree, row: int, last: int) -> None:
    """Take out a row, whose number passes to the `last` one."""
    place = tree.places[~row]
    tree.entries[tree.places[~last]], tree.places[~row] = ~row, tree.places[~last]
    node = place // LANES
    for side in range(tree.boxes.shape[1]):
        tree.boxes[node, side, place % LANES] = math.inf
    while node != tree.head[_ROOT] and _fit(tree, node):
        node = tree.places[node] // LANES


@kernel
def _nearest(boxes: Floats, node: int) -> int:
    """The lanes whose boxes must grow least to hold the point, in shares of the node's extents."""
    k, growth = boxes.shape[1] // 2, boxes[1, 0]
    for lane in range(LANES):
        growth[lane] = 0.0
    for j in range(k):
        weight = 1 / larger(
            -least(boxes[node, j], ALL) - least(boxes[node, k + j], ALL), _NARROWEST
        )
        add_excess(growth, boxes[node, j], boxes[0, j, 0], weight)
        add_excess(growth, boxes[node, k + j], boxes[0, k + j, 0], weight)
    taken = _taken(boxes, node)
    # After an overflow any lane will do.
    return at_most(growth, least(growth, taken)) & taken or taken


@kernel
def _cut(boxes: Floats, node: int) -> int:
    """The lanes below the median of one objective: that which leaves the smallest two boxes.

    Sizes are shares of the node's extents, so the objectives' units do not matter.
    """
    k, centres = boxes.shape[1] // 2, boxes[1, 0]
    best, lowest = 0, math.inf
    for axis in range(k):
        for lane in range(LANES):
            centres[lane] = boxes[node, axis, lane] - boxes[node, k + axis, lane]
        lower, size = 0, 0.0
        while count_lanes(lower) < LANES // 2:
            lower |= 1 << first_lane(at_most(centres, least(centres, ~lower)) & ~lower)
        for j in range(k):
            low, high = boxes[node, j], boxes[node, k + j]
            parts = (
                least(low, lower) + least(high, lower) + least(low, ~lower) + least(high, ~lower)
            )
            size -= parts / larger(-least(low, ALL) - least(high, ALL), _NARROWEST)
        if axis == 0 or size < lowest:
            best, lowest = lower, size
    return best


@kernel
def _split(tree: Tree, node: int) -> int:
    """Move half of a full node to a new sibling, and return their parent."""
    lanes, sibling = _cut(tree.boxes, node), _new_node(tree)
    while lanes:
        source = first_lane(lanes)
        lanes &= lanes - 1
        entry = tree.entries[node * LANES + source]
        _put(tree, entry, sibling, source)
        for side in range(tree.boxes.shape[1]):
            tree.boxes[sibling, side, source] = tree.boxes[node, side, source]
            tree.boxes[node, side, source] = math.inf
    if node == tree.head[_ROOT]:
        tree.head[_ROOT] = _new_node(tree)
        tree.places[node] = tree.head[_ROOT] * LANES
        tree.entries[tree.places[node]] = node
    parent = tree.places[node] // LANES
    _fit(tree, node)
    _put(tree, sibling, parent, first_lane(~_taken(tree.boxes, parent)))
    _fit(tree, sibling)
    return int(parent)


@kernel
def insert(tree: Tree, row: int) -> None:
    """Add the point as `row`. No node is left full, so there is always a lane for it."""
    boxes, node = tree.boxes, int(tree.head[_ROOT])
    taken = _taken(boxes, node)
    while taken and tree.entries[node * LANES + first_lane(taken)] >= 0:
        around = _within(boxes, node, 0, boxes.shape[1])
        lane = first_lane(around or _nearest(boxes, node))
        if not around:
            for side in range(boxes.shape[1]):
                boxes[node, side, lane] = min(boxes[node, side, lane], boxes[0, side, 0])
        node = tree.entries[node * LANES + lane]
        taken = _taken(boxes, node)
    lane = first_lane(~taken)
    _put(tree, ~row, node, lane)
    for side in range(boxes.shape[1]):
        boxes[node, side, lane] = boxes[0, side, 0]
    while _taken(boxes, node) == ALL:
        node = _split(tree, node)
