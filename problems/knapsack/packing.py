"""The compiled workspace: a current packing, and a candidate as the items in which it differs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Floats, Integers, kernel

Flags = NDArray[np.bool_]

INSIDE, OUTSIDE, FLIPS, ROOM, CANDIDATE_ROOM = range(5)
"""What `Packing.counts` holds: the lengths of three lists, and the capacity that is left."""


class Items(NamedTuple):
    weights: Integers
    profits: Integers
    capacity: int
    by_weight: Integers


class Packing(NamedTuple):
    items: Items
    packed: Flags
    profit: Integers
    inside: Integers
    """The packed items, lightest first. So a move depends on the packing, not on its history."""
    outside: Integers
    """Likewise the others, without any that alone exceeds the capacity."""
    flips: Integers
    flipped: Flags
    counts: Integers
    order: Integers
    """Scratch for a random order of the items."""


def new_packing(items: Items) -> Packing:
    """It holds no solution until the first `load` or `commit`."""
    n, objectives = items.profits.shape
    inside, outside, flips, order = np.zeros((4, n), dtype=np.int64)
    packed, flipped = np.zeros((2, n), dtype=np.bool_)
    profit, counts = np.zeros(objectives, dtype=np.int64), np.zeros(5, dtype=np.int64)
    counts[ROOM] = items.capacity
    return Packing(items, packed, profit, inside, outside, flips, flipped, counts, order)


@kernel
def forget(work: Packing) -> None:
    """Make the candidate the current packing again."""
    for i in range(work.counts[FLIPS]):
        work.flipped[work.flips[i]] = False
    work.counts[FLIPS] = 0
    work.counts[CANDIDATE_ROOM] = work.counts[ROOM]


@kernel
def flip(work: Packing, item: int) -> None:
    """Put an item into the candidate or take it out, if it is not flipped yet."""
    weight = work.items.weights[item]
    work.flipped[item] = True
    work.flips[work.counts[FLIPS]] = item
    work.counts[FLIPS] += 1
    work.counts[CANDIDATE_ROOM] += weight if work.packed[item] else -weight


@kernel
def _profit(work: Packing, objective: int) -> int:
    total: int = work.profit[objective]
    for i in range(work.counts[FLIPS]):
        item = work.flips[i]
        total += (1 - 2 * work.packed[item]) * work.items.profits[item, objective]
    return total


@kernel
def evaluate(work: Packing, objectives: Floats) -> float:
    for objective in range(len(objectives)):
        objectives[objective] = -_profit(work, objective)
    return float(max(0, -work.counts[CANDIDATE_ROOM]))


@kernel
def export(work: Packing, variables: Flags) -> None:
    for item in range(len(variables)):
        variables[item] = work.packed[item] != work.flipped[item]


@kernel
def commit(work: Packing) -> None:
    for objective in range(len(work.profit)):
        work.profit[objective] = _profit(work, objective)
    for i in range(work.counts[FLIPS]):
        work.packed[work.flips[i]] = not work.packed[work.flips[i]]
    work.counts[ROOM] = work.counts[CANDIDATE_ROOM]
    forget(work)
    inside = outside = 0
    for item in work.items.by_weight:
        # Written to both lists and kept in one: a branch here would be a coin toss.
        work.inside[inside] = work.outside[outside] = item
        inside += work.packed[item]
        outside += (not work.packed[item]) & (work.items.weights[item] <= work.items.capacity)
    work.counts[INSIDE], work.counts[OUTSIDE] = inside, outside


@kernel
def load(work: Packing, variables: Flags) -> None:
    forget(work)
    for item in range(len(variables)):
        if variables[item] != work.packed[item]:
            flip(work, item)
    commit(work)
