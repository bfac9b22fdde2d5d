"""The volume of a union of boxes with one common corner, by sampling, with a bound on its error.

A box is a row of side lengths. The method is Karp and Luby's, which Bringmann and Friedrich (2010)
applied to hypervolume: draw from each box by its volume, and count a draw that lies in c boxes as
1 / c. Its error grows with the boxes' overlap and not with the dimension, so the draws come from a
cover in which boxes that overlap much are merged, and one outside the union counts as 0.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.indicators.dominance import Mask
from mobench.indicators.points import Points

# The greatest chance that an estimate is further from the truth than its error says.
RISK = 0.001

# Coordinates drawn for a front, which is what the time follows. A large front gets more.
_COORDINATES, _LARGE, _MORE = 1_200_000, 500, 2
_BOXES_AT_ONCE, _DRAWS_AT_ONCE = 2048, 4096
# Two parts of a cover replace their bounding box if they have under this share of its volume.
_WORTH_SPLITTING = 0.8


class Estimate(NamedTuple):
    value: float
    error: float
    """The true value is within this of `value`, with a chance of at least 99.9%. 0 if exact."""


def union_volume(boxes: Points, seed: int = 0) -> Estimate:
    """Repeatable, whatever the order of the rows. Every side must be positive."""
    extent = boxes.max(axis=0)
    boxes = np.unique(boxes / extent, axis=0)
    boxes = boxes[np.argsort(-boxes.prod(axis=1), kind="stable")]
    cover = _cover(boxes)
    total = float(cover.prod(axis=1).sum())
    if not total:
        return Estimate(0.0, 0.0)
    count = _COORDINATES // min(len(extent), 32) * (_MORE if len(boxes) >= _LARGE else 1)
    rng = np.random.default_rng(seed)
    counts = rng.multinomial(count, cover.prod(axis=1) / total)
    draws = _draws(cover, counts, rng)
    # A draw from a box that was not merged needs no test.
    inside = _in_any(boxes, draws, np.repeat(_in_any(boxes, cover.T), counts))
    shares = np.zeros(count)
    shares[inside] = 1 / _holders(cover, draws.compress(inside, axis=1)) if len(cover) > 1 else 1
    unit = total * float(extent.prod())
    return Estimate(unit * float(shares.mean()), unit * _error_of_mean(shares))


def _error_of_mean(shares: Points) -> float:
    """Maurer and Pontil's (2009) empirical Bernstein bound. It holds for any law on [0, 1]."""
    level, count = math.log(4 / RISK), len(shares)
    return math.sqrt(2 * float(shares.var(ddof=1)) * level / count) + 7 * level / (3 * (count - 1))


def _cover(boxes: Points) -> Points:
    """Boxes that hold all of these, with a small sum of volumes: the best cut through a k-d tree.

    Repeated rows fill the tree, and count once at the leaves.
    """
    depth = (len(boxes) - 1).bit_length()
    order = np.arange(2**depth) * len(boxes) // 2**depth
    logs = np.log(boxes)
    for level in range(depth):
        groups = order.reshape(2**level, -1)
        widest = logs[groups].var(axis=1).argmax(axis=1)
        places = np.argsort(logs[groups, widest[:, None]], axis=1, kind="stable")
        order = np.take_along_axis(groups, places, axis=1).ravel()
    bounds = boxes[order]
    chosen, least = bounds.copy(), bounds.prod(axis=1)
    for level in reversed(range(depth)):
        bounds = np.maximum(bounds[::2], bounds[1::2])
        whole, parts = bounds.prod(axis=1), least[::2] + least[1::2]
        merged = parts >= _WORTH_SPLITTING * whole
        chosen.reshape(2**level, -1, boxes.shape[1])[merged] = bounds[merged, None]
        least = np.where(merged, whole, parts)
    return np.unique(chosen, axis=0)


def _draws(cover: Points, counts: NDArray[np.int64], rng: np.random.Generator) -> Points:
    """A column a draw: so many from each box, uniformly."""
    draws = rng.random((cover.shape[1], counts.sum()))
    for row, sides in zip(draws, cover.T, strict=True):
        row *= np.repeat(sides, counts)
    return draws


def _in_any(boxes: Points, draws: Points, known: Mask | None = None) -> Mask:
    found = np.zeros(draws.shape[1], dtype=np.bool_) if known is None else known.copy()
    for start in range(0, len(boxes), _BOXES_AT_ONCE):
        rest = draws.compress(~found, axis=1)
        found[~found] = _holders(boxes[start : start + _BOXES_AT_ONCE], rest) > 0
    return found


def _holders(boxes: Points, draws: Points) -> NDArray[np.int64]:
    """How many boxes hold each draw. Sets of bits test 64 boxes at once."""
    counts = np.zeros(draws.shape[1], dtype=np.int64)
    for first in range(0, len(boxes), _BOXES_AT_ONCE):
        tables = [_reaching(sides) for sides in boxes[first : first + _BOXES_AT_ONCE].T]
        for start in range(0, len(counts), _DRAWS_AT_ONCE):
            part = slice(start, start + _DRAWS_AT_ONCE)
            pairs = zip(tables, draws[:, part], strict=True)
            each = (sets.take(sides.searchsorted(row), axis=0) for (sides, sets), row in pairs)
            holding = next(each)
            for others in each:
                holding &= others
            counts[part] += np.bitwise_count(holding).sum(axis=1, dtype=np.int64)
    return counts


def _reaching(sides: Points) -> tuple[Points, NDArray[np.uint64]]:
    """The sides in rising order, and for each place in it the set of the boxes from there on."""
    order = np.argsort(sides)
    sets = np.zeros((len(sides) + 1, -(-len(sides) // 64)), dtype=np.uint64)
    sets[np.arange(len(sides)), order // 64] = np.uint64(1) << (order % 64).astype(np.uint64)
    return sides[order], np.ascontiguousarray(np.bitwise_or.accumulate(sets[::-1])[::-1])
