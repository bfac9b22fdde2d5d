"""Tournaments for parents."""

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import jitable
from mobench.evolution.rules import Members

_MOST_OUTCOMES = 2.0**26


@jitable
def contestants(size: int, count: int, rng: np.random.Generator) -> Integers:
    """`count` numbers below `size`, dealt from shuffles, so that all come up equally often.

    Neighbours are in random order: to let the first of a pair win a tie is to toss a coin.
    """
    drawn, fraction, outcomes = np.empty(count + size, np.int64), 0.0, np.inf
    for start in range(0, count, size):
        deck = drawn[start:]
        for i in range(size):
            # What is left of a random number after one choice is random enough for the next.
            if outcomes > _MOST_OUTCOMES:
                fraction, outcomes = rng.random(), 1.0
            whole = np.floor(fraction * (i + 1))
            fraction, outcomes = fraction * (i + 1) - whole, outcomes * (i + 1)
            deck[i] = deck[np.uint32(whole)]
            deck[np.uint32(whole)] = i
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
