"""What problems on permutations share."""

from typing import Any

import numpy as np
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import random_index

_SWAP, _INSERTION, _INVERSION = range(3)


def first_value(problem: Problem) -> int:
    """Permutations count from 0, or from 1 where that is the lower bound."""
    return int(np.all(problem.xl == 1))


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


@kernel
def two_places(length: int, rng: np.random.Generator) -> tuple[int, int]:
    """They differ, unless there is only one."""
    one, two = random_index(length, rng), random_index(length - 1, rng)
    return one, min(two + (two >= one), length - 1)


@kernel
def rearrange(x: Any, rng: np.random.Generator) -> None:
    """Swap two values, put one elsewhere, or reverse a stretch: each one time in three."""
    (one, two), kind = two_places(len(x), rng), random_index(3, rng)
    step = 1 if one < two else -1
    if kind == _INSERTION:
        for i in range(one, two, step):
            x[i], x[i + step] = x[i + step], x[i]
    else:
        for inward in range(1 if kind == _SWAP else (abs(two - one) + 1) // 2):
            i, j = one + step * inward, two - step * inward
            x[i], x[j] = x[j], x[i]


@kernel
def order_crossover(
    one: Any, other: Any, first: Any, second: Any, scratch: Any, rng: np.random.Generator
) -> None:
    """Linear order crossover: a child keeps a stretch of one parent and the other's order.

    `scratch` is an array of whole numbers that the permutation's values can index.
    """
    i, j = random_index(len(one), rng), random_index(len(one), rng)
    start, stop = min(i, j), max(i, j) + 1
    inherit(one, other, start, stop, scratch, first)
    inherit(other, one, start, stop, scratch, second)


@kernel
def inherit(keeper: Any, other: Any, start: int, stop: int, kept: Any, child: Any) -> None:
    """Keep `keeper[start:stop]` in place, and fill in the rest in the other parent's order."""
    for i in range(len(keeper)):
        child[i] = keeper[i]
        kept[np.uint64(keeper[i])] = (start <= i) & (i < stop)
    # A kept value is written to `start`, which is put right afterwards: a branch costs more.
    filled = np.int64(0)
    for i in range(len(other)):
        value = other[i]
        wanted = np.int64(kept[np.uint64(value)]) - 1  # all bits, or none
        place = filled + ((stop - start) & -np.int64(filled >= start))
        child[np.uint64(start + ((place - start) & wanted))] = value
        filled -= wanted
    child[start] = keeper[start]


class PermutationSampling(Sampling):
    """Uniformly random permutations, from the problem's first value."""

    def _do(self, problem: Any, count: int, /, *args: Any, **kwargs: Any) -> Any:  # type: ignore[override]
        rows = np.tile(first_value(problem) + np.arange(problem.n_var), (count, 1))
        return kwargs["random_state"].permuted(rows, axis=1)


class PermutationMutation(Mutation):
    """With probability `prob`, a swap, an insertion or an inversion."""

    def _do(self, problem: Any, X: Any, *args: Any, random_state: Any = None, **kwargs: Any) -> Any:  # type: ignore[override]
        rows = X.tolist()
        for row in rows:
            rearrange(row, random_state)
        return np.array(rows, dtype=X.dtype)
