"""Tournaments for parents."""

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import jitable
from mobench.compiling.primitives import random_index
from mobench.evolution.rules import Members


@jitable
def contestants(size: int, count: int, rng: np.random.Generator) -> Integers:
    """`count` numbers below `size`, dealt from shuffles, so that all come up equally often.

    Neighbours are in random order: to let the first of a pair win a tie is to toss a coin.
    """
    drawn = np.empty(count + size, np.int64)
    for start in range(0, count, size):
        for i in range(size):
            j = start + random_index(i + 1, rng)
            drawn[start + i] = drawn[j]
            drawn[j] = i
    return drawn[:count]


@jitable
def binary_tournaments(members: Members, parents: Integers, rng: np.random.Generator) -> None:
    """Each parent is the better of two: by violation, then by each column of fitness in turn."""
    drawn, sides = contestants(len(members.points), 2 * parents.size, rng), parents.shape[1]
    for mating in range(len(parents)):
        for side in range(sides):
            bout = 2 * (mating * sides + side)
            one, other = drawn[bout], drawn[bout + 1]
            mine, theirs, column = members.violations[one], members.violations[other], 0
            while mine == theirs and column < members.fitness.shape[1]:
                mine, theirs = members.fitness[one, column], members.fitness[other, column]
                column += 1
            parents[mating, side] = other if theirs < mine else one
