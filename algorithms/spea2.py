"""SPEA2: pymoo's, with the problem's operators and a quicker way to the same survivors."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo import spea2
from pymoo.algorithms.moo.nsga3 import HyperplaneNormalization
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.util.misc import vectorized_cdist

from mobench.evolution import Breeding, Floats, Genetic, Integers, compiled, kernel


class _Normalisation(HyperplaneNormalization):
    """pymoo's, but an objective with no range is scaled by 1, where pymoo divides 0 by 0."""

    def update(self, F: Any, nds: Any = None) -> None:
        with warnings.catch_warnings():  # or pymoo switches all warnings off for good
            super().update(F, nds)
        flat = self.nadir_point <= self.ideal_point
        self.nadir_point: Any = np.where(flat, self.ideal_point + 1, self.nadir_point)


@kernel
def _closer(distances: Floats, neighbours: Integers, kept: NDArray[Any], a: int, b: int) -> bool:
    """Whether a's distances to the kept points, in rising order, come before b's."""
    size, i, j = len(kept), 0, 0
    while i < size and j < size:
        if not kept[neighbours[a, i]]:
            i += 1
        elif not kept[neighbours[b, j]]:
            j += 1
        elif distances[a, neighbours[a, i]] != distances[b, neighbours[b, j]]:
            return bool(distances[a, neighbours[a, i]] < distances[b, neighbours[b, j]])
        else:
            i, j = i + 1, j + 1
    return False


@kernel
def _drop_crowded(distances: Floats, neighbours: Integers, kept: NDArray[Any], count: int) -> None:
    for _ in range(count):
        worst = -1
        for row in range(len(kept)):
            if kept[row] and (worst < 0 or _closer(distances, neighbours, kept, row, worst)):
                worst = row
        kept[worst] = False


def _truncation(distances: Floats, size: int) -> NDArray[np.bool_]:
    """Which points stay. pymoo sorts all distances again for each point that it drops."""
    kept = np.ones(len(distances), dtype=np.bool_)
    compiled(_drop_crowded)(distances, distances.argsort(axis=1), kept, len(kept) - size)
    return kept


def _distances(points: Floats) -> Floats:
    if points.shape[1] >= 8:  # numpy sums longer rows in another order, and ties must fall alike
        return np.asarray(vectorized_cdist(points, points, fill_diag_with_inf=True))
    distances: Floats = np.sqrt(sum((column[:, None] - column) ** 2 for column in points.T))
    np.fill_diagonal(distances, np.inf)
    return distances


def _dominates(points: Floats) -> NDArray[np.bool_]:
    leads = np.logical_or.reduce([column[:, None] < column for column in points.T])
    return np.asarray(leads & ~leads.T)


class _Survival(spea2.SPEA2Survival):
    """The survivors of pymoo's, in its order and with its fitness."""

    def _do(
        self, problem: Problem, pop: Population, *args: Any, n_survive: Any = None, **kwargs: Any
    ) -> Any:
        points = np.array([individual.F for individual in pop], dtype=float)
        self.norm: Any = self.norm or _Normalisation(problem.n_obj)
        self.norm.update(points)
        ideal, nadir = self.norm.ideal_point, self.norm.nadir_point
        distances, dominates = _distances((points - ideal) / (nadir - ideal)), _dominates(points)
        raw = dominates.sum(axis=1, dtype=float) @ dominates
        neighbour = min(int(np.sqrt(len(pop))), len(pop) - 1)
        density = 1 / (np.partition(distances, neighbour)[:, neighbour] + 2)
        fitness = raw + density

        front, rest = np.flatnonzero(raw == 0), np.flatnonzero(raw)
        fitness[front[vectorized_cdist(self.norm.extreme_points, points[front]).argmin(1)]] = -1
        if len(front) > n_survive:
            front = front[_truncation(distances[np.ix_(front, front)], n_survive)]
        survivors = np.concatenate([front, rest[fitness[rest].argsort()]])[:n_survive]
        for row in survivors:
            pop[row].data.update(SPEA_F=fitness[row], SPEA_R=raw[row], SPEA_D=density[row])
        return pop[survivors]


def _tournament(pop: Any, pairs: Any, algorithm: Any, **kwargs: Any) -> Any:
    """pymoo's tournament, on arrays: the lower fitness, then a coin."""
    if algorithm.compares_violations:
        return spea2.spea_binary_tournament(pop, pairs, algorithm, **kwargs)
    one, two = np.array([individual.data["SPEA_F"] for individual in pop])[pairs.T]
    first_wins = np.where(one == two, algorithm.random_state.random(len(pairs)) < 0.5, one < two)
    return np.where(first_wins, pairs[:, 0], pairs[:, 1])[:, None]


class SPEA2(Genetic, spea2.SPEA2):
    """The genetic algorithm that ranks by the strength of a solution's dominators.

    Zitzler, Laumanns and Thiele (2001). The parameters are those of `Genetic`.
    """

    tuned = Breeding(pop_size=10, n_offsprings=100, crossover_probability=0.05, smoothing=True)

    def __init__(self, pop_size: int | None = None, **options: Any) -> None:
        # pymoo's default survival is one object, which carries its bounds from run to run.
        options.setdefault("survival", _Survival(normalize=True))
        super().__init__(pop_size, **{"selection": TournamentSelection(_tournament), **options})

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        _truncation(np.zeros((2, 2)), 1)  # compiles now, so that no run's clock includes it
        super()._setup(problem, **kwargs)
