"""Applies a rule's `select` and `survive`, minds the infeasible, and checks the answers."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import copy_into
from mobench.evolution.rules import Members, Pool, Rule
from mobench.evolution.sorting import order


class Steps(NamedTuple):
    parents: Callable[..., Integers]
    survivors: Callable[..., Integers]


@kernel
def _partition(
    violations: Floats, size: int, first: int, everyone: bool, rows: Integers
) -> tuple[int, int]:
    """List the rows for the rule in order, then the others from the newest.

    Returns how many are for the rule, and how many of those are the population's.
    """
    seen, parents, rest = 0, 0, len(rows)
    for i in range(len(rows)):
        row = i if i < size else first + i - size
        if everyone or violations[row] <= 0:
            rows[seen] = row
            seen += 1
            parents += i < size
        else:
            rest -= 1
            rows[rest] = row
    return seen, parents


@kernel
def _gather(members: Members, rows: Integers, first: int, pool: Pool) -> None:
    for i in range(len(pool.points)):
        row = rows[i]
        failed = members.violations[row] == math.inf
        for k in range(pool.points.shape[1]):
            pool.points[i, k] = math.inf if failed else members.points[row, k]
        for k in range(pool.fitness.shape[1]):
            pool.fitness[i, k] = members.fitness[row, k] if i < pool.parents else 0.0
        pool.violations[i], pool.matings[i] = members.violations[row], row - first


@functools.lru_cache(maxsize=64)
def make_steps(rule: Rule) -> Steps:
    select, survive, everyone = jitable(rule.select), jitable(rule.survive), rule.sees_infeasible

    @jitable
    def parents(members: Members, matings: int, sides: int, state: Any, rng: Any) -> Integers:
        table = np.zeros((matings, sides), np.int64)
        if matings:
            select(members, table, state, rng)
        for mating in range(matings):
            for side in range(sides):
                if not 0 <= table[mating, side] < len(members.points):
                    raise IndexError("select named a parent that is no row of the population")
        return table

    @jitable
    def survivors(
        members: Members, size: int, first: int, count: int, places: int, state: Any, rng: Any
    ) -> Integers:
        """Of the `size` top rows and `count` children from row `first`. Writes their fitness."""
        rows = np.empty(size + count, np.int64)
        seen, old = _partition(members.violations, size, first, everyone, rows)
        kept, taken = np.empty(min(places, len(rows)), np.int64), 0
        if seen:
            pool = Pool(
                np.empty((seen, members.points.shape[1])),
                np.empty(seen),
                old,
                min(places, seen),
                np.empty((seen, members.fitness.shape[1])),
                np.empty(seen, np.int64),
            )
            _gather(members, rows, first, pool)
            chosen = survive(pool, state, rng)
            if not 0 < len(chosen) <= pool.places:
                raise ValueError("survive must return from 1 to pool.places rows")
            for row in chosen:
                if not 0 <= row < seen:
                    raise IndexError("survive returned a number that is no row of the pool")
                kept[taken] = rows[row]
                copy_into(members.fitness[rows[row]], pool.fitness[row])
                taken += 1
        if taken < len(kept) and seen < len(rows):
            # Among equals the newest first, so that a population on a plateau still moves on.
            violations = np.empty(len(rows) - seen)
            for i in range(len(violations)):
                violations[i] = members.violations[rows[seen + i]]
            for i in order(violations)[: len(kept) - taken]:
                kept[taken] = rows[seen + i]
                for k in range(members.fitness.shape[1]):
                    members.fitness[kept[taken], k] = math.inf
                taken += 1
        return kept[:taken]

    return Steps(parents, survivors)
