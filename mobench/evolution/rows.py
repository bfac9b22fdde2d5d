"""A population and its children as arrays, and a hash table that finds copies among them."""

from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into


class Rows(NamedTuple):
    """From the top: the population, its children, room to move the survivors, and a spare row."""

    X: np.ndarray[Any, Any]
    points: Floats
    guides: Floats
    """What the rule sees: the points themselves, or with smoothing their stand-ins."""
    violations: Floats
    fitness: Floats
    numbers: Integers
    """Which evaluation each was, from 0."""
    hashes: Integers


class Seen(NamedTuple):
    buckets: Integers
    """A row plus 1, or 0. Their number is a power of two."""
    salt: Floats


def new_rows(rows: int, problem: Any, dtype: Any, columns: int) -> Rows:
    points = np.zeros((rows, problem.n_obj))
    return Rows(
        X=np.zeros((rows, problem.n_var), dtype=dtype),
        points=points,
        guides=points.copy(),
        violations=np.zeros(rows),
        fitness=np.zeros((rows, columns)),
        numbers=np.zeros(rows, dtype=np.int64),
        hashes=np.zeros(rows, dtype=np.int64),
    )


def new_seen(rows: int, variables: int) -> Seen:
    buckets = np.zeros(4 << rows.bit_length(), dtype=np.int64)
    return Seen(buckets, 1 + np.random.default_rng(0).random(variables))


@kernel
def copy_row(rows: Rows, row: int, place: int) -> None:
    copy_into(rows.X[place], rows.X[row])
    for k in range(rows.points.shape[1]):
        rows.points[place, k] = rows.points[row, k]
        rows.guides[place, k] = rows.guides[row, k]
    copy_into(rows.fitness[place], rows.fitness[row])
    rows.violations[place], rows.numbers[place] = rows.violations[row], rows.numbers[row]
    rows.hashes[place] = rows.hashes[row]


@kernel
def note_hash(rows: Rows, row: int, seen: Seen) -> None:
    """The bits of a weighted sum, added in two halves, which a processor does side by side."""
    x, half = rows.X[row], len(seen.salt) // 2
    one, other = x[-1] * seen.salt[-1], 0.0
    for i in range(half):
        one += x[i] * seen.salt[i]
        other += x[half + i] * seen.salt[half + i]
    bits = np.float64(one + other).view(np.int64)
    rows.hashes[row] = bits ^ (bits >> 13) ^ (bits >> 29) ^ (bits >> 43)


@kernel
def is_new(rows: Rows, row: int, seen: Seen) -> bool:
    """Whether no row seen so far has these variables. If so, this one has now been seen."""
    mask = len(seen.buckets) - 1
    bucket = rows.hashes[row] & mask
    while seen.buckets[bucket]:
        other = seen.buckets[bucket] - 1
        if rows.hashes[other] == rows.hashes[row]:
            equal = True
            for i in range(rows.X.shape[1]):
                equal &= rows.X[other, i] == rows.X[row, i]
            if equal:
                return False
        bucket = (bucket + 1) & mask
    seen.buckets[bucket] = row + 1
    return True
