"""The unbounded archive that every algorithm's result is read from."""

import copy
import math
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import compiled, kernel
from mobench.search.front import Front, enlarged_front, new_front, offer
from mobench.search.solutions import copied


@kernel
def _offer_all(front: Front, points: Floats, violations: Floats, slots: Integers) -> None:
    for row in range(len(points)):
        slots[row] = offer(front, points[row], violations[row])


def scores(population: Population) -> tuple[Floats, Floats]:
    """Objectives and constraint violations. A failed evaluation has infinite violation.

    It is known by a value that is not finite, or by the infinite `CV` that an evaluator gave it.
    """
    members = population.tolist()
    points = np.array([individual.F for individual in members], dtype=float)
    violations = np.zeros(len(points))
    first = population[0]
    if any(part is not None and len(part) for part in (first.G, first.H)):
        violations[:] = [individual.CV[0] for individual in members]
    else:
        # `CV` itself would work out, slowly, that no constraints make no violation.
        failed = [one._CV is not None and one._CV[0] == math.inf for one in members]
        if any(failed):
            violations[failed] = np.inf
    violations[~np.isfinite(points).all(axis=1) | np.isnan(violations)] = np.inf
    return points, violations


def enlarged(array: np.ndarray, rows: int) -> np.ndarray:
    """A copy of `array` with room for `rows` rows."""
    larger = np.zeros((rows, *array.shape[1:]), dtype=array.dtype)
    larger[: len(array)] = array
    return larger


class Archive:
    """The distinct non-dominated solutions among all that were offered; the first found stays."""

    def __init__(self, n_obj: int, problem: Problem | None = None) -> None:
        self.problem = problem
        """If given, solutions share it and its options with their copies."""
        capacity = 64
        self.front = new_front(n_obj, capacity)
        self.members: np.ndarray[Any, Any] = np.zeros(capacity, dtype=object)
        # Compiles now, so that no run's clock includes it.
        self._offer(np.empty((0, n_obj)), np.empty(0))

    def __len__(self) -> int:
        return int(self.front.size[0])

    @property
    def feasible(self) -> bool:
        return bool(self.front.violation[0] <= 0)

    def reserve(self, rows: int) -> None:
        """Make room for `rows` more members."""
        old = len(self.members)
        if len(self) + rows > old:
            new = 2 * (len(self) + rows)
            self.front = enlarged_front(self.front, new)
            self.members = enlarged(self.members, new)

    def add(self, population: Population) -> bool:
        """Offer evaluated individuals, and say whether any entered."""
        return len(population) > 0 and self.add_scored(population, *scores(population))

    def add_scored(self, population: Population, points: Floats, violations: Floats) -> bool:
        """`add`, for a caller that already has the `scores`."""
        slots = self._offer(points, violations)
        entrants = np.flatnonzero(slots >= 0)
        for row in entrants:
            member = copy.copy(population[row])  # an algorithm may alter its own
            member.X, member.F = copied(member.X, self.problem), member.F.copy()
            self.members[slots[row]] = member
        return len(entrants) > 0

    def _offer(self, points: Floats, violations: Floats) -> Integers:
        self.reserve(len(points))
        slots = np.empty(len(points), dtype=np.int64)
        compiled(_offer_all)(self.front, points, violations, slots)
        return slots

    def _order(self) -> Integers:
        return np.lexsort(self.front.points[: len(self)].T[::-1])

    def points(self) -> Floats:
        """The members' objectives, in lexicographic order."""
        return self.front.points[self._order()]

    def population(self) -> Population:
        """The members, in the order of `points`."""
        return self.members[self.front.slots[self._order()]].view(Population)
