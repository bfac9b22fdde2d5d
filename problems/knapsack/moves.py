"""Starts, neighbours and children. All fit the capacity, and none looks at a profit.

No profit is negative, so a packing with room for another item is never the better for it. Every
move therefore ends by filling the room that is left, with random items. Any full packing can be
reached from any other: add one of its items, and take out only items that it lacks.
"""

import numpy as np

from mobench.modelling import Integers, kernel, random_index, shuffle
from mobench.problems.knapsack.packing import (
    CANDIDATE_ROOM,
    FLIPS,
    INSIDE,
    OUTSIDE,
    ROOM,
    Flags,
    Packing,
    flip,
    forget,
)

_DROP, _ADD_TWO = 0.1, 0.1
"""Shares of the moves. The rest add one item, which most often comes to a swap."""


@kernel
def restart(work: Packing, rng: np.random.Generator) -> None:
    """Go through the items in a random order, and pack each that fits."""
    forget(work)
    shuffle(work.order, rng)
    room = work.items.capacity
    for item in work.order:
        fits = work.items.weights[item] <= room
        room -= fits * work.items.weights[item]
        if fits != work.packed[item]:
            flip(work, item)


@kernel
def _up_to(work: Packing, listed: Integers, size: int, weight: int) -> int:
    """How many of the first `size` listed items weigh at most `weight`."""
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if work.items.weights[listed[middle]] <= weight:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _flip_one(
    work: Packing, listed: Integers, start: int, stop: int, rng: np.random.Generator
) -> bool:
    """Flip a random item of `listed[start:stop]`, unless all are flipped."""
    if start == stop:
        return False
    i = start + random_index(stop - start, rng)
    for _ in range(stop - start):
        if not work.flipped[listed[i]]:
            flip(work, listed[i])
            return True
        i = i + 1 if i + 1 < stop else start
    return False


@kernel
def _put_in(work: Packing, heaviest: int, rng: np.random.Generator) -> bool:
    stop = _up_to(work, work.outside, work.counts[OUTSIDE], heaviest)
    return _flip_one(work, work.outside, 0, stop, rng)


@kernel
def _drop(work: Packing, rng: np.random.Generator) -> None:
    """Take out an item that leaves room for another, or failing that any."""
    lightest = work.items.weights[work.outside[0]] if work.counts[OUTSIDE] else 0
    size = work.counts[INSIDE]
    start = _up_to(work, work.inside, size, lightest - work.counts[ROOM] - 1)
    _flip_one(work, work.inside, start if start < size else 0, size, rng)


@kernel
def _make_room(work: Packing, rng: np.random.Generator) -> None:
    """Take out random items until the rest fits; then put back those that need not have gone."""
    kept = first = work.counts[FLIPS]
    while work.counts[CANDIDATE_ROOM] < 0:
        _flip_one(work, work.inside, 0, work.counts[INSIDE], rng)
    for i in range(first, work.counts[FLIPS]):
        item = work.flips[i]
        if work.items.weights[item] <= work.counts[CANDIDATE_ROOM]:
            work.counts[CANDIDATE_ROOM] -= work.items.weights[item]
            work.flipped[item] = False
        else:
            work.flips[kept] = item
            kept += 1
    work.counts[FLIPS] = kept


@kernel
def propose(work: Packing, rng: np.random.Generator) -> None:
    """Drop an item, or add one or two and make room for them; then fill up."""
    forget(work)
    draw, spare = rng.random(), work.items.capacity
    if work.counts[OUTSIDE] and (draw >= _DROP or not work.counts[INSIDE]):
        for _ in range(1 + (draw >= 1 - _ADD_TWO)):
            if _put_in(work, spare, rng):
                spare -= work.items.weights[work.flips[work.counts[FLIPS] - 1]]
    else:
        _drop(work, rng)
    _make_room(work, rng)
    while _put_in(work, work.counts[CANDIDATE_ROOM], rng):
        pass


@kernel
def cross(
    work: Packing, one: Flags, other: Flags, first: Flags, second: Flags, rng: np.random.Generator
) -> None:
    """Pack what both parents hold, then what one holds, then the rest, wherever it still fits.

    The two children go through one random order of the items, from opposite ends.
    """
    weights, order = work.items.weights, work.order
    shuffle(order, rng)
    for side in range(2):
        child, room = second if side else first, work.items.capacity
        for holders in (2, 1, 0):
            for i in range(len(order)):
                item = order[len(order) - 1 - i if side else i]
                if int(one[item]) + int(other[item]) == holders:
                    child[item] = fits = weights[item] <= room
                    room -= fits * weights[item]
