"""The one generation loop: select, vary, evaluate, archive, survive."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Integers
from mobench.compiling.callbacks import call_python
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import copy_into
from mobench.evolution.rows import Rows, copy_row
from mobench.evolution.rules import Members, Rule
from mobench.evolution.survival import make_steps
from mobench.evolution.variation import Brood, make_breed
from mobench.modelling.kernels import Kernels
from mobench.search.front import Front, offer

SIZE, CHILDREN, SPENT, FAILED, GENERATIONS, STOP = range(6)
"""The places in `counts`."""


class Found(NamedTuple):
    """The archive's arrays."""

    front: Front
    solutions: np.ndarray[Any, Any]
    numbers: Integers
    unreported: NDArray[np.bool_]


class Order(NamedTuple):
    """What one call of the loop is to do."""

    evaluations: int
    litter: int
    """The children in a generation."""
    vary: bool
    """Otherwise the children are already there: the starts, or those that `tell` was given."""
    evaluate: bool
    """Otherwise new children are left for `ask`, and given ones are already evaluated."""
    address: int
    """Of the Python function that evaluates the children of a plain problem."""


@kernel
def _archive(rows: Rows, first: int, counts: Integers, found: Found, smooths: bool) -> None:
    for row in range(first, first + counts[CHILDREN]):
        sound = rows.violations[row] < math.inf
        for k in range(rows.points.shape[1]):
            sound &= abs(rows.points[row, k]) < math.inf
            if not smooths:
                rows.guides[row, k] = rows.points[row, k]
        rows.numbers[row] = counts[SPENT]
        counts[SPENT] += 1
        if not sound:
            rows.violations[row] = math.inf
            counts[FAILED] += 1
        slot = offer(found.front, rows.points[row], rows.violations[row])
        if slot >= 0:
            copy_into(found.solutions[slot], rows.X[row])
            found.numbers[slot], found.unreported[slot] = rows.numbers[row], True


@kernel
def _keep(rows: Rows, survivors: Integers, spare: int) -> None:
    """Move the survivors to the top, by way of the rows from `spare`."""
    size = len(survivors)
    for i in range(2 * size):
        place = i if i < size else i - size
        if survivors[place] != place:
            source, target = (survivors[i], spare + i) if i < size else (spare + place, place)
            copy_row(rows, source, target)


@functools.lru_cache(maxsize=64)
def make_loop(kernels: Kernels, rule: Rule, scores: bool, smooths: bool) -> Callable[..., None]:
    """Join a problem's kernels and a rule. Unless the kernels `scores`, Python evaluates."""
    per_mating, (draw_parents, draw_survivors) = rule.children_per_mating, make_steps(rule)
    breed = make_breed(kernels, per_mating, scores, smooths)

    @jitable
    def run(
        rows: Rows,
        brood: Brood,
        counts: Integers,
        found: Found,
        order: Order,
        work: Any,
        state: Any,
        rng: Any,
    ) -> None:
        """Stops early if the archive fills up."""
        last, places = counts[SPENT] + order.evaluations, brood.first
        everyone = Members(rows.guides, rows.violations, rows.fitness)
        parents = np.zeros((0, 2), np.int64)
        while counts[SPENT] < last and not counts[STOP]:
            size, count = counts[SIZE], min(order.litter, last - counts[SPENT])
            if found.front.size[0] + count > len(found.front.slots):
                return
            if order.vary:
                members = Members(rows.guides[:size], rows.violations[:size], rows.fitness[:size])
                parents = draw_parents(members, -(-order.litter // per_mating), 2, state, rng)
            counts[CHILDREN] = count
            breed(rows, brood, work, parents, size, count, order.evaluate, rng)
            if order.vary and not order.evaluate:
                return
            if order.evaluate and not scores:
                call_python(order.address)
            _archive(rows, brood.first, counts, found, smooths)
            survivors = draw_survivors(everyone, size, brood.first, count, places, state, rng)
            _keep(rows, survivors, len(rows.X) - 1 - places)
            counts[SIZE] = len(survivors)
            counts[GENERATIONS] += 1

    return run
