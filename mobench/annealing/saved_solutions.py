"""Solutions that a rule sets aside, to go on from later at no evaluation."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench.annealing.rules import JUMP, Position
from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into
from mobench.search.solutions import blank_solutions, boxed


class Shelf(NamedTuple):
    solutions: np.ndarray[Any, Any]
    points: Floats
    violations: Floats


def new_shelf(problem: Problem, rows: int) -> Shelf:
    return Shelf(blank_solutions(problem, rows), np.zeros((rows, problem.n_obj)), np.zeros(rows))


def for_objects(solutions: np.ndarray) -> np.ndarray:
    """Rows as wide as before, each with its whole solution in the first place."""
    rows = np.empty(solutions.shape, dtype=object)
    rows[:, 0] = boxed(list(solutions))
    return rows


def with_shelves(state: Any, solutions: Callable[[Shelf], np.ndarray]) -> Any:
    """A rule's state, in which each shelf has the `solutions` that the function gives for it."""
    if isinstance(state, Shelf):
        return state._replace(solutions=solutions(state))
    if isinstance(state, tuple):
        parts = (with_shelves(part, solutions) for part in state)
        return getattr(state, "_make", tuple)(parts)
    return state


@kernel
def set_aside(shelf: Shelf, row: int, position: Position) -> None:
    """Keep the current solution. The annealer must set `tracks_solution`."""
    copy_into(shelf.solutions[row], position.solution)
    copy_into(shelf.points[row], position.objectives)
    shelf.violations[row] = position.violation[0]


@kernel
def move_row(shelf: Shelf, source: int, target: int) -> None:
    copy_into(shelf.solutions[target], shelf.solutions[source])
    copy_into(shelf.points[target], shelf.points[source])
    shelf.violations[target] = shelf.violations[source]


@kernel
def take_up(shelf: Shelf, row: int, position: Position) -> int:
    """For `steer` to answer: go on from a solution on the shelf."""
    copy_into(position.solution, shelf.solutions[row])
    copy_into(position.objectives, shelf.points[row])
    position.violation[0] = shelf.violations[row]
    return JUMP


@kernel
def take_up_archived(row: int, position: Position) -> int:
    """For `steer` to answer: go on from a member of the run's archive."""
    copy_into(position.solution, position.solutions[position.front.slots[row]])
    copy_into(position.objectives, position.front.points[row])
    position.violation[0] = position.front.violation[0]
    return JUMP
