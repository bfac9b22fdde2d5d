"""The unbounded archive that every algorithm's result is read from."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import compiled, kernel
from mobench.search.solutions import copied


class Front(NamedTuple):
    """The archive's points. Arrays of one element are numbers that compiled code can change."""

    points: Floats
    """Rows up to `size` are the members' objectives, in no order."""
    slots: Integers
    """Where the solution of each row is kept; rows move, solutions do not."""
    size: Integers
    violation: Floats
    """The least constraint violation seen, which all members share."""
    guard: Integers
    """The row that last turned a point away. It will probably turn the next away too."""


@kernel
def _covers(front: Front, row: int, point: Floats) -> bool:
    covers = True
    for objective in range(len(point)):
        covers &= front.points[row, objective] <= point[objective]
    return covers


@kernel
def _is_finite(point: Floats) -> bool:
    finite = True
    for objective in range(len(point)):
        finite &= abs(point[objective]) < math.inf
    return finite


@kernel
def _remove_dominated(front: Front, point: Floats) -> None:
    for row in range(front.size[0] - 1, -1, -1):
        dominated = True
        for objective in range(len(point)):
            dominated &= point[objective] <= front.points[row, objective]
        if dominated:
            front.size[0] -= 1
            last = front.size[0]
            front.slots[row], front.slots[last] = front.slots[last], front.slots[row]
            for objective in range(len(point)):
                front.points[row, objective] = front.points[last, objective]


@kernel
def offer(front: Front, point: Floats, violation: float) -> int:
    """Add a point unless a member dominates or equals it; less violation beats any objectives.

    Returns the slot for its solution, or -1. The caller sees to it that one row is free.
    """
    if not violation <= front.violation[0] or violation == math.inf:
        return -1
    if violation < front.violation[0]:
        if not _is_finite(point):
            return -1
        front.violation[0] = violation
        front.size[0] = 0
    if front.guard[0] < front.size[0] and _covers(front, front.guard[0], point):
        return -1
    for row in range(front.size[0]):
        if _covers(front, row, point):
            front.guard[0] = row
            return -1
    if not _is_finite(point):  # asked last, because few points come this far
        return -1
    _remove_dominated(front, point)
    row = front.size[0]
    front.size[0] += 1
    for objective in range(len(point)):
        front.points[row, objective] = point[objective]
    return int(front.slots[row])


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
        self.front = Front(
            points=np.zeros((capacity, n_obj)),
            slots=np.arange(capacity, dtype=np.int64),
            size=np.zeros(1, dtype=np.int64),
            violation=np.full(1, np.inf),
            guard=np.zeros(1, dtype=np.int64),
        )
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
            slots = np.concatenate([self.front.slots, np.arange(old, new, dtype=np.int64)])
            self.front = self.front._replace(points=enlarged(self.front.points, new), slots=slots)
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
