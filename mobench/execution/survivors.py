"""Follows a run's population, and gives the last one with the objectives that were measured."""

from collections.abc import Callable
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.population import Population

from mobench.compiling.arrays import Floats
from mobench.search.archive import scores
from mobench.search.solutions import is_numeric, same


class Measured(NamedTuple):
    """An individual as it was evaluated. An algorithm may since have moved or rescaled it."""

    X: Any
    F: Floats
    violation: float


class LastPopulation(NamedTuple):
    """Its feasible, distinct, non-dominated members, in lexicographic order."""

    size: int
    front: Floats
    solutions: list[Any]


def population_size(algorithm: Any) -> int:
    """0 if it has no population. pymoo sets `pop` in every algorithm, so that says nothing."""
    size = getattr(algorithm, "pop_size", None)
    is_annealer = hasattr(algorithm, "steer")  # its `pop` is its archive
    return int(size) if isinstance(size, Integral) and not is_annealer else 0


def note_measured(members: list[Any], points: Floats, violations: Floats) -> None:
    for member, point, violation in zip(members, points, violations.tolist(), strict=True):
        X = member.X
        member.measured = Measured(X.copy() if is_numeric(X) else X, point, violation)


class Generations:
    """Is told of each step that the algorithm completes."""

    def __init__(self, algorithm: Any) -> None:
        self.algorithm = algorithm
        self._members: list[Any] = []
        self._first: tuple[Any, list[Any]] | None = None

    def _rows(self) -> tuple[np.ndarray, Floats, Floats] | None:
        """The last whole population of an algorithm that keeps it as arrays."""
        return getattr(self.algorithm, "population_rows", lambda: None)()

    def step_done(self) -> None:
        if self._rows() is not None:
            return
        self._members = self._present()
        if self._first is None and self._members:
            self._first = self.algorithm.pop, [_measured(member) for member in self._members]

    def step_cut(self) -> None:
        """Survival may have come before the cut. A population with children in it is not whole."""
        if self._rows() is not None:
            return
        members = self._present()
        size = len(self._members) or population_size(self.algorithm)
        if len(members) == size and all(map(_is_as_measured, members)):
            self._members = members

    def last(
        self, spent: int, are_true: Callable[[list[Any], Floats], bool], trusted: bool = False
    ) -> LastPopulation | None:
        """None if there is none, or if its objectives are not true.

        Rows are evaluated again only if the meter has `trusted` objectives that it did not compute.
        """
        size, rows = population_size(self.algorithm), self._rows()
        if size and rows is not None:
            members = [Measured(X.copy(), *its) for X, *its in zip(*rows, strict=True)]
            size = max(size, len(members))
            known, claimed = ([], members) if trusted else (members, [])
        elif size and self._members and not self._is_abandoned(spent):
            size = max(size, len(self._members))
            known, claimed = self._known_and_claimed()
        else:
            return None
        best = _non_dominated([one for one in known + claimed if one.violation <= 0])
        unchecked = {id(one) for one in claimed}
        doubtful = [one for one in best if id(one) in unchecked]
        if doubtful and not are_true(
            [one.X for one in doubtful], np.array([o.F for o in doubtful])
        ):
            return None
        front = np.reshape([one.F for one in best], (len(best), self.algorithm.problem.n_obj))
        return LastPopulation(size, front, [one.X for one in best])

    def _known_and_claimed(self) -> tuple[list[Measured], list[Measured]]:
        known, others = [], []
        for member in (one for one in self._members if not one.data.get("failed")):
            if _is_traceable(member):
                known.append(member.measured)
            elif member.F is not None and np.size(member.F):
                others.append(member)
        return known, _claims(others)

    def _present(self) -> list[Any]:
        pop = self.algorithm.pop
        if isinstance(pop, np.ndarray):
            return list(pop.ravel().tolist())
        return list(pop) if isinstance(pop, list) else []

    def _is_abandoned(self, spent: int) -> bool:
        """Whether `pop` is still what pymoo put there, as the algorithm keeps its own elsewhere."""
        if self._first is None:
            return False
        pop, measured = self._first
        return (
            self.algorithm.pop is pop
            and spent > 2 * len(measured) == 2 * len(self._members)
            and all(
                _measured(member) is first and (first is None or _is_as_measured(member))
                for member, first in zip(self._members, measured, strict=True)
            )
        )


def _measured(member: Any) -> Measured | None:
    return getattr(member, "measured", None)


def _same(one: Any, other: Any) -> bool:
    """Equal bytes are told several times quicker than equal values."""
    are_arrays = type(one) is type(other) is np.ndarray
    return (are_arrays and one.tobytes() == other.tobytes()) or same(one, other)


def _is_as_measured(member: Any) -> bool:
    measured = _measured(member)
    return _same(member.X, measured.X) if measured else bool(member.data.get("failed"))


def _is_traceable(member: Any) -> bool:
    """With both its variables and its objectives overwritten, it is another solution."""
    measured = _measured(member)
    return measured is not None and (_same(member.X, measured.X) or _same(member.F, measured.F))


def _claims(members: list[Any]) -> list[Measured]:
    if not members:
        return []
    points, violations = scores(Population.create(*members))
    return [Measured(one.X, *its) for one, *its in zip(members, points, violations, strict=True)]


def _non_dominated(members: list[Measured]) -> list[Measured]:
    if not members:
        return []
    points = np.array([member.F for member in members])
    order = np.lexsort(points.T[::-1])
    covers = np.tri(len(order), k=-1, dtype=bool)  # only an earlier point can cover a later one
    for column in points[order].T:
        covers &= column <= column[:, None]
    return [members[row] for row in order[~covers.any(axis=1)]]
