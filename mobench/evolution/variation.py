"""Makes a generation's children from their parents, and evaluates them where kernels can."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into, random_index
from mobench.evolution.rows import Rows, Seen, is_new, note_hash
from mobench.modelling.kernels import Kernels

_ROUNDS = 10
"""How often a child is bred before it may be a copy: a small problem has nothing new left."""


class Brood(NamedTuple):
    """How children are made, and the lists that it takes."""

    first: int
    """The first child's row. The last row of all is spare."""
    crossover_probability: float
    mutation_probability: float
    distinct: bool
    seen: Seen
    waiting: Integers
    """The rows that still need a child."""
    heads: Integers
    links: Integers
    """For each row, a linked list of the children that start as its copy; 0 ends it."""


@kernel
def _happens(probability: float, rng: Any) -> bool:
    return probability >= 1 or (probability > 0 and rng.random() < probability)


@kernel
def _start_from(brood: Brood, source: int, child: int) -> None:
    brood.links[child], brood.heads[source] = brood.heads[source], child


@kernel
def _unused(work: Any, one: Any, other: Any, first: Any = 0, second: Any = 0, rng: Any = 0) -> None:
    """Stands in for a kernel that is never called."""


@functools.lru_cache(maxsize=64)
def make_breed(
    kernels: Kernels, per_mating: int, scores: bool, smooths: bool
) -> Callable[..., None]:
    """`scores` says whether the kernels can evaluate."""
    propose, export, load = kernels.propose, kernels.export, kernels.load
    crosses, by_moves = kernels.cross is not None, kernels.mutate is None
    cross, mutate = kernels.cross or _unused, kernels.mutate or _unused
    smooth = kernels.smooth if kernels.smooth and smooths else _unused
    evaluate = kernels.evaluate if scores else kernel(lambda work, point: 0.0)

    @kernel
    def mate(
        rows: Rows, brood: Brood, work: Any, parents: Integers, count: int, again: bool, rng: Any
    ) -> None:
        spare = len(rows.X) - 1
        for i in range(0, count, per_mating):
            child = brood.waiting[i]
            sibling = brood.waiting[i + 1] if per_mating == 2 and i + 1 < count else spare
            mating = (child - brood.first) // per_mating
            if again and per_mating == 2:
                mating = random_index(len(parents), rng)
            one, other = parents[mating, 0], parents[mating, 1]
            if crosses and _happens(brood.crossover_probability, rng):
                cross(work, rows.X[one], rows.X[other], rows.X[child], rows.X[sibling], rng)
                one, other = child, sibling
            _start_from(brood, one, child)
            if sibling != spare:
                _start_from(brood, other, sibling)

    @kernel
    def finish(
        rows: Rows, brood: Brood, work: Any, vary: bool, picky: bool, score: bool, rng: Any
    ) -> int:
        """Mutate and evaluate the listed children, and return how many were copies.

        A parent is loaded once for all its children, which are then evaluated by difference.
        """
        copies = 0
        for source in range(len(rows.X)):
            child, brood.heads[source], loaded = brood.heads[source], 0, False
            while child:
                x, mutated = rows.X[child], vary and _happens(brood.mutation_probability, rng)
                if not by_moves:
                    copy_into(x, rows.X[source])
                    if mutated:
                        mutate(work, x, rng)
                if (by_moves or scores) and not (by_moves and loaded and mutated):
                    load(work, rows.X[source if by_moves else child])
                    loaded = True
                if by_moves:
                    if mutated:
                        propose(work, rng)
                    export(work, x)
                if brood.distinct:
                    note_hash(rows, child, brood.seen)
                if picky and not is_new(rows, child, brood.seen):
                    brood.waiting[copies] = child
                    copies += 1
                else:
                    if scores and score:
                        rows.violations[child] = evaluate(work, rows.points[child])
                    if smooths and (score or not vary):
                        smooth(work, rows.points[child], rows.guides[child])
                child = brood.links[child]
        return copies

    @kernel
    def breed(
        rows: Rows,
        brood: Brood,
        work: Any,
        parents: Integers,
        size: int,
        count: int,
        score: bool,
        rng: Any,
    ) -> None:
        """With an empty table of parents, the children are taken as they stand."""
        vary = len(parents) > 0
        picky = vary and brood.distinct
        if picky:
            for bucket in range(len(brood.seen.buckets)):
                brood.seen.buckets[bucket] = 0
            for row in range(size):
                is_new(rows, row, brood.seen)
        for i in range(count):
            brood.waiting[i] = brood.first + i
            if not vary:
                _start_from(brood, brood.first + i, brood.first + i)
        rounds = 0
        while count:
            if vary:
                mate(rows, brood, work, parents, count, rounds > 0, rng)
            rounds += 1
            count = finish(rows, brood, work, vary, picky and rounds < _ROUNDS, score, rng)

    return breed
