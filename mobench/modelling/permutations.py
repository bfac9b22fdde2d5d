"""What problems on permutations share."""

from typing import Any

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import compiled, kernel
from mobench.compiling.primitives import random_index


def checked_permutations(X: Any, length: int) -> Integers:
    """A copy of the rows as integers, if each is a permutation."""
    X = np.asarray(X)
    if X.ndim != 2 or X.shape[1] != length or (np.sort(X) != np.arange(length)).any():
        raise ValueError(
            f"the variables are a permutation of 0 to {length - 1}; "
            "give the algorithm the sampling, mutation and crossover of problem.operators()"
        )
    return np.array(X, dtype=np.int64, order="C")


@kernel
def shuffle(values: Integers, rng: np.random.Generator) -> None:
    """Write a uniformly random permutation, whatever was there."""
    for i in range(len(values)):
        j = random_index(i + 1, rng)
        values[i] = values[j]
        values[j] = i


def order_crossover(parents: Integers, rng: np.random.Generator) -> Integers:
    """Linear order crossover: a child keeps a stretch of one parent and the other's order."""
    children, kept = np.empty_like(parents), np.empty(parents.shape[2], dtype=np.int64)
    compiled(_cross)(parents, kept, children, rng)
    return children


@kernel
def _cross(X: Integers, kept: Integers, Y: Integers, rng: np.random.Generator) -> None:
    _, matings, length = X.shape
    for mating in range(matings):
        one, two = random_index(length, rng), random_index(length, rng)
        start, stop = min(one, two), max(one, two) + 1
        for side in range(2):
            _inherit(X[side, mating], X[1 - side, mating], start, stop, kept, Y[side, mating])


@kernel
def _inherit(
    keeper: Integers, other: Integers, start: int, stop: int, kept: Integers, child: Integers
) -> None:
    """Keep `keeper[start:stop]` in place, and fill in the rest in the other parent's order."""
    for i in range(len(keeper)):
        kept[keeper[i]] = start <= i < stop
        child[i] = keeper[i]
    i = 0
    for value in other:
        if not kept[value]:
            i = stop if i == start else i
            child[i] = value
            i += 1
