"""SPEA2: the non-dominated survive, thinned by distance or joined by the least dominated."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from pymoo.algorithms.moo import spea2
from pymoo.core.problem import Problem

from mobench.evolution import (
    Breeding,
    Floats,
    Genetic,
    Integers,
    Normalisation,
    Pool,
    jitable,
    kernel,
    new_normalisation,
    normalise,
    nth_least,
    order,
    squared_distances,
    truncation,
)

FITNESS, RAW, DENSITY = range(3)
_BETTER, _WORSE = 1, 2


@jitable
def raw_fitness(points: Floats) -> Floats:
    """R(j) is the sum of S(i) over the i that dominate j. S(i) is how many i dominates."""
    size, n_obj = points.shape
    raw, signs, columns = np.zeros(size), np.zeros(size, np.int64), np.empty((n_obj, size))
    for j in range(size):
        for k in range(n_obj):
            columns[k, j] = points[j, k]
    for i in range(size):
        strength = 0
        for k in range(n_obj):
            own, strength = columns[k, i], 0
            for j in range(size):
                signs[j] |= _BETTER * (own < columns[k, j]) | _WORSE * (own > columns[k, j])
                strength += signs[j] == _BETTER
        for j in range(size):
            raw[j], signs[j] = raw[j] + (float(strength) if signs[j] == _BETTER else 0.0), 0
    return raw


@kernel
def _nearest_undominated(points: Floats, raw: Floats, target: Floats) -> int:
    nearest, least = 0, math.inf
    for row in range(len(points)):
        square = 0.0
        for k in range(len(target)):
            square += (points[row, k] - target[k]) * (points[row, k] - target[k])
        if square < least and raw[row] == 0:
            nearest, least = row, square
    return nearest


class SPEA2(Genetic, spea2.SPEA2):
    """The genetic algorithm that ranks by the strength of a solution's dominators.

    Fitness is F = R + D, where D = 1 / (2 + the distance to the k-th nearest neighbour).
    As in pymoo, distances are normalised, and the points at the front's ends get F = -1.
    Zitzler, Laumanns and Thiele (2001). The parameters are those of `Genetic`.
    """

    tuned = Breeding(pop_size=10, n_offsprings=100, crossover_probability=0.05, smoothing=True)
    fitness_names = ("SPEA_F", "SPEA_R", "SPEA_D")
    ranges: ClassVar[Mapping[str, Any]] = {
        "pop_size": {"low": 10, "high": 300, "log": True},
        "n_offsprings": {"low": 10, "high": 300, "log": True},
        "crossover_probability": {"low": 0.0, "high": 1.0},
        "mutation_probability": {"low": 0.1, "high": 1.0},
    }

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Normalisation:
        return new_normalisation(problem.n_obj)

    @staticmethod
    def survive(pool: Pool, state: Normalisation, rng: np.random.Generator) -> Integers:
        points, places, fitness, size = pool.points, pool.places, pool.fitness, len(pool.points)
        raw = raw_fitness(points)
        # D < 1, so only those up to the last place's R can survive, and only they need a D.
        rows, count = order(raw), places
        while count < size and raw[rows[count]] == raw[rows[places - 1]]:
            count += 1
        squares = squared_distances(normalise(state, points, rows), rows, count)
        dropped = truncation(squares, places if raw[rows[count - 1]] == 0 else count)

        k, square = min(int(math.sqrt(size)), size - 1), 0.0
        keys, spare = np.empty(count), np.empty(size)
        for i in range(count):
            row, keys[i] = rows[i], math.inf
            if not dropped[i]:
                square = nth_least(squares[i], k, 2 * square, spare)
                fitness[row, RAW], fitness[row, DENSITY] = raw[row], 1 / (2 + math.sqrt(square))
                fitness[row, FITNESS] = keys[i] = raw[row] + fitness[row, DENSITY]
        for axis in range(points.shape[1]):
            fitness[_nearest_undominated(points, raw, state.extremes[axis]), FITNESS] = -1

        survivors = order(keys)
        for i in range(places):
            survivors[i] = rows[survivors[i]]
        return survivors[:places]
