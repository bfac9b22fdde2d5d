"""Weight vectors: non-negative, and summing to 1."""

import itertools
import math

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import kernel

_POOL = 500


def random_weights(count: int, objectives: int, rng: np.random.Generator) -> Floats:
    """Uniform on the simplex."""
    return rng.dirichlet(np.ones(objectives), size=count)


@kernel
def redraw(weights: Floats, rng: np.random.Generator) -> None:
    """Write a vector that is uniform on the simplex, as normalised exponentials are."""
    total = 0.0
    while total == 0:
        for j in range(len(weights)):
            weights[j] = rng.standard_exponential()
            total += weights[j]
    for j in range(len(weights)):
        weights[j] /= total


def spread_weights(count: int, objectives: int, rng: np.random.Generator) -> Floats:
    """The lattice with `count` points; where there is none, random vectors that lie far apart."""
    for divisions in range(1, count):
        if math.comb(divisions + objectives - 1, objectives - 1) == count:
            return _lattice(divisions, objectives)
    pool = random_weights(max(_POOL, count), objectives, rng)
    chosen, distance = [0], np.full(len(pool), np.inf)
    while len(chosen) < count:
        distance = np.minimum(distance, np.linalg.norm(pool - pool[chosen[-1]], axis=1))
        chosen.append(int(distance.argmax()))
    return pool[chosen]


def _lattice(divisions: int, objectives: int) -> Floats:
    cuts = itertools.combinations_with_replacement(range(divisions + 1), objectives - 1)
    weights: Floats = np.diff([(0, *cut, divisions) for cut in cuts]) / divisions
    return weights


def lattice_within(count: int, objectives: int) -> Floats:
    """The finest lattice that has at most `count` points."""
    divisions = 1
    while objectives > 1 and math.comb(divisions + objectives, objectives - 1) <= count:
        divisions += 1
    return _lattice(divisions, objectives)
