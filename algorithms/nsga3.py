"""NSGA-III: the last front to fit fills the reference directions that have the fewest points."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench.evolution import (
    Breeding,
    Floats,
    Genetic,
    Integers,
    Normalisation,
    Pool,
    checked_directions,
    contestants,
    directions_for,
    jitable,
    leading_fronts,
    new_normalisation,
    normalise,
    order,
    ranks,
)


class State(NamedTuple):
    directions: Floats
    """Of length 1, and one in each column."""
    memory: Normalisation


@jitable
def _associate(points: Floats, rows: Integers, directions: Floats) -> tuple[Integers, Floats]:
    """Each row's nearest direction, on which it casts the longest shadow, and its distance²."""
    niches, distances = np.empty(len(rows), np.int64), np.empty(len(rows))
    shadows = np.empty(directions.shape[1])
    for i in range(len(rows)):
        for k in range(len(directions)):
            value = points[rows[i], k]
            for niche in range(len(shadows)):
                shadows[niche] = value * directions[k, niche] + (shadows[niche] if k else 0.0)
        nearest, longest = 0, -np.inf
        for niche in range(len(shadows)):
            if shadows[niche] > longest:
                nearest, longest = niche, shadows[niche]
        niches[i], distances[i] = nearest, 0.0
        for k in range(len(directions)):
            distances[i] += (points[rows[i], k] - longest * directions[k, nearest]) ** 2
    return niches, distances


@jitable
def _turns(
    niches: Integers, distances: Floats, settled: int, count: int, rng: np.random.Generator
) -> Floats:
    """For each point, how full its niche is when it would join, plus a fraction that breaks ties.

    The settled are in already. An empty niche takes its nearest point first, and then any.
    """
    filled, nearest = np.empty(count, np.int64), np.empty(count, np.int64)
    for niche in range(count):
        filled[niche], nearest[niche] = 0, -1
    turns = np.empty(len(niches))
    for i in range(settled):
        turns[i] = -1.0
        filled[niches[i]] += 1
    waiting = contestants(len(niches) - settled, len(niches) - settled, rng)
    for place in waiting:
        i, niche = settled + place, niches[settled + place]
        if not filled[niche] and (nearest[niche] < 0 or distances[i] < distances[nearest[niche]]):
            nearest[niche] = i
    for place in waiting:
        i, niche = settled + place, niches[settled + place]
        turns[i] = rng.random()
        if i != nearest[niche]:
            turns[i] += filled[niche] + (nearest[niche] >= 0)
            filled[niche] += 1
    return turns


class NSGA3(Genetic):
    """The genetic algorithm that ranks by dominance, then spreads along reference directions.

    Deb and Jain (2014). Feasible parents are drawn at random.

    Args:
        ref_dirs: a direction in each row; or their greatest number, for the finest lattice within
            it. That is `pop_size` by default, or else 100.
        pop_size: by default the number of directions.
        options: those of `Genetic`.
    """

    fitness_names = ()
    chooses_directions = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "pop_size": {"low": 10, "high": 300, "log": True},
        "n_offsprings": {"low": 10, "high": 300, "log": True},
        "crossover_probability": {"low": 0.0, "high": 1.0},
        "mutation_probability": {"low": 0.1, "high": 1.0},
        "smoothing": [False, True],
    }

    def __init__(self, ref_dirs: Any = None, pop_size: int | None = None, **options: Any) -> None:
        super().__init__(pop_size, **options)
        self.ref_dirs: Any = checked_directions(ref_dirs)

    def check_problem(self, problem: Problem) -> None:
        directions_for(self.ref_dirs, self.pop_size, problem.n_obj)

    def defaults(self, problem: Problem) -> Breeding:
        self.ref_dirs = directions_for(self.ref_dirs, self.pop_size, problem.n_obj)
        size = max(2, len(self.ref_dirs))
        return Breeding(size, size, crossover_probability=1.0, crossover_eta=30, mutated_share=0.9)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> State:
        units = self.ref_dirs.T / np.linalg.norm(self.ref_dirs, axis=1)
        return State(np.ascontiguousarray(units), new_normalisation(problem.n_obj))

    @staticmethod
    def survive(pool: Pool, state: State, rng: np.random.Generator) -> Integers:
        rank = ranks(pool.points, pool.places)
        rows, settled = leading_fronts(rank, pool.places)
        best = 1
        while best < len(rows) and rank[rows[best]] == 0:
            best += 1
        points = normalise(state.memory, pool.points, rows[:best])
        niches, distances = _associate(points, rows, state.directions)
        chosen = order(_turns(niches, distances, settled, state.directions.shape[1], rng))
        for place in range(pool.places):
            chosen[place] = rows[chosen[place]]
        return chosen[: pool.places]
