"""The unbounded archive that every algorithm's result is read from."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import compiled, kernel
from mobench.search.front import Front, enlarged_front, new_front, offer
from mobench.search.outputs import Outputs
from mobench.search.populations import evaluated_population
from mobench.search.solutions import blank_solutions, copied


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
        violations[:] = [0.0 if one._CV is None else one._CV[0] for one in members]
    violations[~np.isfinite(points).all(axis=1) | np.isnan(violations)] = np.inf
    return points, violations


def enlarged(array: np.ndarray, rows: int) -> np.ndarray:
    """A copy of `array` with room for `rows` rows."""
    larger = np.zeros((rows, *array.shape[1:]), dtype=array.dtype)
    larger[: len(array)] = array
    return larger


class Archive:
    """The distinct non-dominated solutions among all that were offered; the first found stays.

    A member is a row of `solutions`, or an individual that was added whole. Compiled code offers
    a point to `front`, and fills the slot that it gets in `solutions`, `numbers` and `unreported`.
    """

    def __init__(self, n_obj: int, problem: Problem | None = None, dtype: Any = None) -> None:
        self.problem = problem
        """If given, solutions share it and its options with their copies."""
        capacity = 64
        self.front = new_front(n_obj, capacity)
        self.solutions = blank_solutions(problem, capacity, dtype)
        self.numbers: Integers = np.zeros(capacity, dtype=np.int64)
        """Which evaluation each was, or -1 for an individual."""
        self.unreported = np.zeros(capacity, dtype=np.bool_)
        self.outputs = Outputs(self._own_numbers)
        self.generation_of: Callable[[int], int] | None = None
        """From an evaluation's number, for the `n_gen` that pymoo notes on an individual."""
        self._individuals: np.ndarray[Any, Any] = np.zeros(capacity, dtype=object)
        self._made = np.zeros(capacity, dtype=np.int64)
        """One more than the number that each individual was made for; 0 before any."""
        # Compiles now, so that no run's clock includes it.
        self._offer(np.empty((0, n_obj)), np.empty(0))

    def __len__(self) -> int:
        return int(self.front.size[0])

    @property
    def feasible(self) -> bool:
        return bool(self.front.violation[0] <= 0)

    def reserve(self, rows: int) -> None:
        """Make room for `rows` more members. That may replace `front` and the arrays by slot."""
        if len(self) + rows > len(self.numbers):
            capacity = 2 * (len(self) + rows)
            self.front = enlarged_front(self.front, capacity)
            for name in ("solutions", "numbers", "unreported", "_individuals", "_made"):
                setattr(self, name, enlarged(getattr(self, name), capacity))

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
            self.hold(slots[row], member)
        return len(entrants) > 0

    def hold(self, slots: Any, individuals: Any) -> None:
        """Let these individuals be the members in these slots."""
        self._individuals[slots], self.numbers[slots], self._made[slots] = individuals, -1, 0

    def add_rows(self, X: np.ndarray, points: Floats, violations: Floats, first: int) -> bool:
        """Offer the evaluations from number `first` on, and say whether any entered."""
        if (X.dtype, X.shape[1:]) != (self.solutions.dtype, self.solutions.shape[1:]):
            self.hold(self._slots(), self.members(np.arange(len(self))))
            self.solutions = np.zeros((len(self.numbers), *X.shape[1:]), dtype=X.dtype)
        slots = self._offer(points, violations)
        rows = np.flatnonzero(slots >= 0)
        slots = slots[rows]  # numpy writes in order, so the last to take a slot keeps it
        self.solutions[slots], self.numbers[slots], self._made[slots] = X[rows], first + rows, 0
        return len(rows) > 0

    def _offer(self, points: Floats, violations: Floats) -> Integers:
        self.reserve(len(points))
        slots = np.empty(len(points), dtype=np.int64)
        compiled(_offer_all)(self.front, points, violations, slots)
        return slots

    def take_unreported(self) -> Integers:
        """The rows of the front that were filled since this was last asked."""
        rows = np.flatnonzero(self.unreported[self._slots()])
        self.unreported[:] = False
        return rows

    def report(self, evaluator: Any, spent: int, failed: int) -> Integers:
        """Tell the evaluator of `spent` compiled evaluations, and of the members that they gave.

        Returns those members' rows of the front.
        """
        rows = self.take_unreported()
        evaluator.take_rows(*self._rows(rows)[:3], spent, failed)
        return rows

    def _slots(self) -> Integers:
        return self.front.slots[: len(self)]

    def _own_numbers(self) -> Integers:
        return self.numbers[self._slots()]

    def _order(self) -> Integers:
        points = self.front.points[: len(self)]
        order = np.argsort(points[:, 0])  # ten times as quick as sorting by all
        return order if np.diff(points[order, 0]).all() else np.lexsort(points.T[::-1])

    def _rows(self, rows: Integers) -> tuple[np.ndarray, Floats, Floats, Integers]:
        slots, violations = self.front.slots[rows], np.full(len(rows), self.front.violation[0])
        X, points = self.solutions.take(slots, axis=0), self.front.points.take(rows, axis=0)
        return X, points, violations, self.numbers[slots]

    def points(self) -> Floats:
        """The members' objectives, in lexicographic order."""
        return self.front.points[self._order()]

    def rows(self) -> tuple[np.ndarray, Floats, Floats, Integers]:
        """Copies of the members' `solutions`, objectives, violations and numbers, as `points`."""
        return self._rows(self._order())

    def variables(self) -> list[Any]:
        """The members' variables, rows and individuals alike, in the order of `points`."""
        slots = self.front.slots[self._order()]
        variables = list(self.solutions[slots])
        for index in np.flatnonzero(self.numbers[slots] < 0):
            variables[index] = self._individuals[slots[index]].X
        return variables

    def population(self) -> Population:
        """The members, in the order of `points`."""
        return self.members(self._order())

    def members(self, rows: Integers) -> Population:
        """The individuals of these rows of the front. Each is made once."""
        slots = self.front.slots[rows]
        if len(new := rows[self._made[slots] != self.numbers[slots] + 1]):
            self._individuals[self.front.slots[new]] = self.individuals(*self._rows(new))
            self._made[slots] = self.numbers[slots] + 1
        return self._individuals[slots].view(Population)

    def individuals(
        self, X: np.ndarray, points: Floats, violations: Floats, numbers: Integers
    ) -> Population:
        """New, evaluated individuals, with all that the problem gave for them."""
        return self.deferred(X, points, violations, numbers)()

    def deferred(
        self, X: np.ndarray, points: Floats, violations: Floats, numbers: Integers
    ) -> Callable[[], Population]:
        """`individuals`, for later, when the problem's outputs for them may be forgotten."""
        outputs = self.outputs_of(X, numbers)
        return lambda: self.dated(evaluated_population(X, points, violations, outputs), numbers)

    def dated(self, members: Population, numbers: Integers) -> Population:
        if self.generation_of is not None:
            for member, number in zip(members.tolist(), numbers.tolist(), strict=True):
                member.data["n_gen"] = member.data["n_iter"] = self.generation_of(number)
        return members

    def outputs_of(self, X: np.ndarray, numbers: Integers) -> list[dict[str, Any]]:
        """One item a row, or none at all."""
        problem = self.problem
        if len(self.outputs) or problem is None:
            return [self.outputs.of(number) for number in numbers.tolist()]
        if not (len(X) and hasattr(problem, "kernels") and problem.has_constraints()):
            return []
        # Kernels give only the total violation. `do` passes by the callback that guards a budget.
        out = problem.do(X.copy(), ["F", "G", "H"])
        return [{"G": G, "H": H} for G, H in zip(out["G"], out["H"], strict=True)]
