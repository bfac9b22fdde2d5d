"""One run of any pymoo algorithm, on the terms that a study sets for all."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.search.arrays import Floats
from mobench.search.budget import Budget
from mobench.search.meter import BudgetError, BudgetSpent, Guard, Meter
from mobench.search.solutions import boxed

_MOST_IDLE_STEPS = 10_000


class FalseObjectives(RuntimeError):
    """An algorithm reported objectives that its solutions do not have."""


@dataclass(frozen=True, eq=False)
class Search:
    """What a run found: its archive, if that is feasible."""

    front: Floats
    solutions: list[np.ndarray]
    evaluations: int
    seconds: float
    cpu_seconds: float
    checkpoints: list[tuple[int, float, Floats]]
    failed_evaluations: int = 0
    """How many evaluations gave a NaN or infinite objective, or a NaN constraint."""
    overrun: float = 0.0
    """By what share of a budget in seconds the run was too long."""


def search(
    problem: Problem,
    algorithm: Any,
    budget: Budget,
    seed: int,
    on_start: Callable[[], None] = lambda: None,
) -> Search:
    """Set the algorithm up, which is where it compiles; then start the clocks and run it."""
    meter = Meter(budget, problem, evaluate_values_of=algorithm.evaluator.evaluate_values_of)
    callback = problem.callback
    guard, termination = Guard(meter, callback), budget.termination()
    try:
        # A problem that has a callback offers no kernels.
        problem.callback = callback if getattr(algorithm, "compiled", False) else guard
        algorithm.setup(problem, termination=termination, seed=seed, evaluator=meter)
        problem.callback = callback
        if hasattr(problem, "warm_up") and not getattr(algorithm, "compiled", False):
            problem.warm_up()
        problem.callback = guard
        on_start()
        meter.start()
        cpu = time.process_time()
        _spend(algorithm, meter, termination)
        seconds, cpu = meter.seconds, time.process_time() - cpu
    finally:
        problem.callback = callback
    front = meter.front()
    solutions = [member.X for member in meter.archive.population()[: len(front)]]
    meter.domain.check(solutions)
    if meter.took_on_trust and solutions:
        rows = isinstance(solutions[0], np.ndarray | list)
        verify(problem, np.array(solutions) if rows else boxed(solutions), front)
    overrun = max(0.0, seconds / budget.seconds - 1) if budget.seconds else 0.0
    return Search(
        front, solutions, meter.spent, seconds, cpu, meter.checkpoints, meter.failed, overrun
    )


def _spend(algorithm: Any, meter: Meter, termination: Any) -> None:
    # RVEA rounds the budget down to generations, in a termination of its own.
    own, idle = algorithm.termination is not termination, 0
    with contextlib.suppress(BudgetSpent):
        while algorithm.has_next() or (own and not algorithm.termination.force_termination):
            before = meter.spent
            algorithm.next()
            idle = idle + 1 if meter.spent == before else 0
            if idle > _MOST_IDLE_STEPS:
                raise BudgetError(f"the algorithm evaluated nothing in {_MOST_IDLE_STEPS:,} steps")
    if algorithm.evaluator is not meter:
        raise BudgetError("the algorithm replaced its evaluator")


def verify(problem: Problem, X: np.ndarray, F: Floats) -> None:
    """Evaluate the solutions again, and raise unless they have these objectives."""
    true = problem.evaluate(X, return_values_of=["F"])
    wrong = np.flatnonzero(~np.isclose(F, true, rtol=1e-9, atol=1e-12, equal_nan=True).all(axis=1))
    if len(wrong):
        raise FalseObjectives(
            f"the algorithm reported {F[wrong[0]].tolist()} "
            f"for a solution that evaluates to {true[wrong[0]].tolist()}"
        )
