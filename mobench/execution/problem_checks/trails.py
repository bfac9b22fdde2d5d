"""What a walk must show of sound kernels."""

from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats, Index
from mobench.execution.domain import Domain, InvalidSolution
from mobench.execution.inspection import Broken
from mobench.execution.problem_checks.comparing import AS_IN_A_RUN, as_text, first_difference, shown
from mobench.execution.problem_checks.plain import require_valid
from mobench.execution.problem_checks.walks import ACCEPT, CROSS, JUMP, LOAD, REJECT, RESTART, Trail


def _origin(trail: Trail, step: Index) -> str:
    if trail.actions[step] == RESTART:
        return "a random start"
    how = {LOAD: "loading", CROSS: "a crossover and then a move from"}
    return f"{how.get(trail.actions[step], 'a move from')} {shown(trail.X[trail.current[step]])}"


def last_step(trail: Trail) -> str:
    """Where a walk was when it was cut short."""
    step, exported = trail.reached
    if step < 0:
        return "compiling its kernels"
    if exported < step:
        return _origin(trail, step)
    return f"x = {shown(trail.unevaluated[step])}, after {_origin(trail, step)},"


def require_valid_solutions(problem: Any, trail: Trail) -> None:
    crossed = np.flatnonzero(trail.actions == CROSS)
    for step in crossed.tolist():
        if not np.array_equal(trail.parents[step], given := trail.X[trail.sources[step]]):
            raise Broken(f"cross changes its parents, {shown(given)}")
    try:
        Domain(problem).check(list(problem.checked(np.vstack([trail.X, *trail.children[crossed]]))))
    except (InvalidSolution, ValueError):
        for step, x in enumerate(trail.X):
            require_valid(problem, x, _origin(trail, step))
            for child in trail.children[step] if trail.actions[step] == CROSS else ():
                require_valid(problem, child, f"crossing {shown(trail.parents[step])}")
        raise


def require_true_exports(trail: Trail) -> None:
    for step in np.flatnonzero((trail.unevaluated != trail.X).any(axis=1)):
        before, after = shown(trail.unevaluated[step]), shown(trail.X[step])
        raise Broken(f"export gives {before} before the evaluation, and {after} after it")
    for step in np.flatnonzero((trail.actions == LOAD) & (_distances(trail) > 0)):
        raise Broken(f"after {_origin(trail, step)}, export gives {shown(trail.X[step])}")


def _distances(trail: Trail) -> np.ndarray:
    """In how many variables each candidate differs from the current solution."""
    return np.asarray(np.not_equal(trail.X, trail.X[trail.current]).sum(axis=1))


def require_moves_from_current(trail: Trail) -> None:
    """No kernel shows the current solution, but moves from a wrong one seem longer than they are.

    A move straight after a load gives their true length.
    """
    distances, before = _distances(trail), np.roll(trail.actions, 1)
    loaded, moved = distances[trail.actions == JUMP], np.isin(trail.actions, (ACCEPT, REJECT))
    for fault, steps in (
        ("commit does not keep the candidate", moved & (before == ACCEPT)),
        ("a rejected candidate is not undone", moved & (before == REJECT)),
        ("cross changes the current solution", trail.actions == CROSS),
    ):
        own = distances[steps]
        error = np.sqrt(own.var() / len(own) + loaded.var() / len(loaded))
        if own.mean() > 1.2 * loaded.mean() + 5 * error:
            step = np.flatnonzero(steps)[own.argmax()]
            raise Broken(
                f"a move changes {own.mean():.1f} variables on average, but {loaded.mean():.1f} "
                f"after a load, as if {fault}; {_origin(trail, step)} gave {shown(trail.X[step])}"
            )


def require_true_values(trail: Trail, true: Floats) -> None:
    if (step := first_difference(trail.values, true, AS_IN_A_RUN)) is not None:
        raise Broken(
            f"x = {shown(trail.X[step])} gives {as_text(true[step])} afresh, "
            f"but {as_text(trail.values[step])} after {_origin(trail, step)}"
        )
