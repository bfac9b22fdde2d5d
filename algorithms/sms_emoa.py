"""SMS-EMOA: the last front to fit loses, one by one, the points that add the least hypervolume."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from pymoo.core.problem import Problem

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
    leading_fronts,
    least_contributors,
    parameters,
    ranks,
)

_REFERENCE = 11.0
"""pymoo's reference point, where 0 is an objective's best value and 1 its worst."""


@jitable
def _scaled(points: Floats, rows: Integers, judges: int) -> Floats:
    """Those rows, scaled by the range of the first `judges` points, or of all where it is 0."""
    scaled = np.empty((len(rows), points.shape[1]))
    for k in range(points.shape[1]):
        low, high = np.inf, -np.inf
        for row in range(len(points)):
            if row == judges and high > low:
                break
            low, high = min(low, points[row, k]), max(high, points[row, k])
        for i in range(len(rows)):
            scaled[i, k] = (points[rows[i], k] - low) / (high - low if high > low else 1.0)
    return scaled


class SMSEMOA(Genetic):
    """The genetic algorithm that ranks by dominance, then by contribution to the hypervolume.

    Beume, Naujoks and Emmerich (2007), in pymoo's form: a generation has `pop_size` children,
    where the paper has `n_offsprings=1`. Contributions are exact, and slow beyond five objectives.

    Args:
        normalize: whether the population's ranges place the reference point. If not, those of the
            population and its children together do.
        options: those of `Genetic`.
    """

    fitness_names = ()
    ranges: ClassVar[Mapping[str, Any]] = {
        "pop_size": {"low": 10, "high": 300, "log": True},
        "n_offsprings": {"low": 10, "high": 300, "log": True},
        "crossover_probability": {"low": 0.0, "high": 1.0},
        "mutation_probability": {"low": 0.1, "high": 1.0},
        "smoothing": [False, True],
    }

    def __init__(
        self, pop_size: int | None = None, *, normalize: bool = True, **options: Any
    ) -> None:
        super().__init__(pop_size, **options)
        self.normalize = parameters.flag("normalize", normalize)

    def defaults(self, problem: Problem) -> Breeding:
        return super().defaults(problem)._replace(mutated_share=0.9)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> bool:
        return self.normalize

    @staticmethod
    def select(members: Members, parents: Integers, state: bool, rng: np.random.Generator) -> None:
        """Tournaments of two: less violation, then dominance, then a coin."""
        drawn = contestants(len(members.points), 2 * parents.size, rng)
        for bout in range(parents.size):
            one, other = drawn[2 * bout], drawn[2 * bout + 1]
            mine, theirs = members.violations[one], members.violations[other]
            loses = theirs < mine or (mine == theirs == 0 and dominates(members.points, other, one))
            parents.flat[bout] = other if loses else one

    @staticmethod
    def survive(pool: Pool, state: bool, rng: np.random.Generator) -> Integers:
        rows, settled = leading_fronts(ranks(pool.points, pool.places), pool.places)
        last = rows[settled:]
        points = _scaled(pool.points, last, pool.parents if state else 0)
        for i in least_contributors(points, _REFERENCE, len(rows) - pool.places):
            last[i] = -1
        for row in last:
            if row >= 0:
                rows[settled], settled = row, settled + 1
        return rows[:settled]
