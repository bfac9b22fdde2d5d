"""Tournaments for parents."""

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import random_index
from mobench.evolution.rules import Members


@kernel
def binary_tournaments(members: Members, parents: Integers, rng: np.random.Generator) -> None:
    """Each parent is the better of two: by violation, then by each column of fitness in turn."""
    for mating in range(len(parents)):
        for side in range(parents.shape[1]):
            one = random_index(len(members.points), rng)
            other = random_index(len(members.points), rng)
            mine, theirs, column = members.violations[one], members.violations[other], 0
            while mine == theirs and column < members.fitness.shape[1]:
                mine, theirs = members.fitness[one, column], members.fitness[other, column]
                column += 1
            parents[mating, side] = other if theirs < mine else one
