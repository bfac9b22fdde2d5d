"""NSGA-II: the best fronts survive, and of the last that fits, the least crowded."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from pymoo.algorithms.moo import nsga2
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.evolution import (
    Breeding,
    Floats,
    Genetic,
    Integers,
    Members,
    Pool,
    contestants,
    dominates,
    jitable,
    order,
    ranks,
)

RANK, CROWDING = 0, 1
_TOURNAMENTS = ("comp_by_dom_and_crowding", "comp_by_rank_and_crowding")


@jitable
def crowding_distances(points: Floats, front: Integers) -> Floats:
    """The mean, over the objectives, of the gap between a point's neighbours over the range."""
    size, n_obj = len(front), points.shape[1]
    distances, values = np.empty(size), np.empty(size)
    for i in range(size):
        distances[i] = np.inf if size <= 2 else 0.0
    for k in range(n_obj if size > 2 else 0):
        for i in range(size):
            values[i] = points[front[i], k]
        line = order(values)
        span = values[line[-1]] - values[line[0]]
        if span > 0:
            distances[line[0]] = distances[line[-1]] = np.inf
            for i in range(1, size - 1):
                distances[line[i]] += (values[line[i + 1]] - values[line[i - 1]]) / (span * n_obj)
    return distances


class NSGA2(Genetic, nsga2.NSGA2):
    """The genetic algorithm that ranks by dominance, then by crowding distance.

    Deb, Pratap, Agarwal and Meyarivan (2002). The parameters are those of `Genetic`.
    """

    tuned = Breeding(pop_size=20, n_offsprings=100, crossover_probability=0.2, smoothing=True)
    fitness_names = ("rank", "crowding")
    ranges: ClassVar[Mapping[str, Any]] = {
        "pop_size": {"low": 10, "high": 300, "log": True},
        "n_offsprings": {"low": 10, "high": 300, "log": True},
        "crossover_probability": {"low": 0.0, "high": 1.0},
        "mutation_probability": {"low": 0.1, "high": 1.0},
    }

    @property
    def tournament_type(self) -> str:
        """Whether a tournament looks first at dominance, or at rank as in the paper."""
        return str(vars(self)["tournament_type"])

    @tournament_type.setter
    def tournament_type(self, name: str) -> None:
        vars(self)["tournament_type"] = name
        if hasattr(self, "rule_state"):
            self.rule_state = self.new_state(self.problem, self.random_state)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> bool:
        if (name := self.tournament_type) not in _TOURNAMENTS:
            raise InputError(f"tournament_type must be {' or '.join(_TOURNAMENTS)}, not {name!r}")
        return name == "comp_by_rank_and_crowding"

    @staticmethod
    def select(members: Members, parents: Integers, state: bool, rng: np.random.Generator) -> None:
        """Of two, the less infeasible wins; then the dominant; then the less crowded."""
        points, violations, fitness = members.points, members.violations, members.fitness
        drawn, winners = contestants(len(points), 2 * parents.size, rng), parents.reshape(-1)
        for bout in range(len(winners)):
            first = 2 * bout
            a, b = drawn[first], drawn[first + 1]
            if violations[a] > 0 or violations[b] > 0:
                upset = violations[b] < violations[a]
            else:
                swap = fitness[b, CROWDING] > fitness[a, CROWDING]
                a, b = drawn[first + swap], drawn[first + 1 - swap]
                upset = fitness[b, RANK] < fitness[a, RANK] if state else dominates(points, b, a)
            winners[bout] = b if upset else a

    @staticmethod
    def survive(pool: Pool, state: bool, rng: np.random.Generator) -> Integers:
        rank = ranks(pool.points, pool.places)
        rows, start, end = np.empty(len(rank) + 1, np.int64), 0, 0
        for level in range(pool.places):
            start = end
            for row in range(len(rank)):
                rows[end] = row
                end += rank[row] == level
            distances = crowding_distances(pool.points, rows[start:end])
            for i in range(end - start):
                pool.fitness[rows[start + i], RANK] = level
                pool.fitness[rows[start + i], CROWDING] = distances[i]
            if end >= pool.places:
                break
        # The last front is shuffled before it is sorted, so that ties fall by lot.
        last, keys = contestants(end - start, end - start, rng), np.empty(end - start)
        for i in range(len(last)):
            last[i] = rows[start + last[i]]
            keys[i] = -pool.fitness[last[i], CROWDING]
        best = order(keys)
        for i in range(len(last)):
            rows[start + i] = last[best[i]]
        return rows[: pool.places]
