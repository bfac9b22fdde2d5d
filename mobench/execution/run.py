"""One run of any pymoo algorithm, on the terms that a study sets for all."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.execution.meter import BudgetError, BudgetSpent, Guard, Meter
from mobench.execution.survivors import Generations, LastPopulation, population_size
from mobench.search.archive import scores
from mobench.search.budget import Budget
from mobench.search.evaluation import QuickEvaluator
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
    population: LastPopulation | None = None
    violation: float = 0.0
    """The least constraint violation, if nothing was feasible."""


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
        uses_kernels = getattr(algorithm, "compiled", False) and hasattr(problem, "kernels")
        if hasattr(problem, "warm_up") and not uses_kernels:
            problem.warm_up()
        problem.callback = guard
        meter.notes_members = population_size(algorithm) > 0
        on_start()
        meter.start()
        cpu = time.process_time()
        generations = _spend(algorithm, meter, termination)
        seconds, cpu = meter.seconds, time.process_time() - cpu
    finally:
        problem.callback = callback
    front = meter.front()
    solutions = meter.archive.variables()[: len(front)]
    meter.domain.check(solutions)
    if meter.took_on_trust and solutions:
        verify(problem, _matrix(solutions), front)
    last = generations.last(meter.spent, partial(_are_true, problem), meter.took_on_trust)
    if last is not None:
        meter.domain.check(last.solutions)
    elif meter.spent < (size := population_size(algorithm)):  # cut in its first generation
        last = LastPopulation(size, front, solutions)
    overrun = max(0.0, seconds / budget.seconds - 1) if budget.seconds else 0.0
    violation = 0.0 if meter.archive.feasible else float(meter.archive.front.violation[0])
    spent = meter.spent, seconds, cpu
    return Search(
        front, solutions, *spent, meter.checkpoints, meter.failed, overrun, last, violation
    )


def _spend(algorithm: Any, meter: Meter, termination: Any) -> Generations:
    # RVEA rounds the budget down to generations, in a termination of its own.
    own, idle = algorithm.termination is not termination, 0
    generations = Generations(algorithm)
    step = getattr(algorithm, "next_batch", algorithm.next)
    try:
        while algorithm.has_next() or (own and not algorithm.termination.force_termination):
            before = meter.spent
            step()
            if meter.notes_members:
                generations.step_done()
            idle = idle + 1 if meter.spent == before else 0
            if idle > _MOST_IDLE_STEPS:
                raise BudgetError(f"the algorithm evaluated nothing in {_MOST_IDLE_STEPS:,} steps")
    except BudgetSpent:
        if meter.notes_members:
            generations.step_cut()
    if algorithm.evaluator is not meter:
        raise BudgetError("the algorithm replaced its evaluator")
    meter.flush()
    return generations


def _matrix(solutions: list[Any]) -> np.ndarray:
    rows = isinstance(solutions[0], np.ndarray | list)
    return np.array(solutions) if rows else boxed(solutions)


def _are_true(problem: Problem, solutions: list[Any], F: Floats) -> bool:
    """Whether they have these objectives, and are feasible."""
    members = QuickEvaluator().eval(problem, Population.new(X=_matrix(solutions)))
    true, violations = scores(members)
    return bool(_agree(F, true).all() and (violations <= 0).all())


def _agree(F: Floats, true: Floats) -> np.ndarray:
    return np.asarray(np.isclose(F, true, rtol=1e-9, atol=1e-12, equal_nan=True).all(axis=1))


def verify(problem: Problem, X: np.ndarray, F: Floats) -> None:
    """Evaluate the solutions again, and raise unless they have these objectives."""
    true = problem.evaluate(X, return_values_of=["F"])
    wrong = np.flatnonzero(~_agree(F, true))
    if len(wrong):
        raise FalseObjectives(
            f"the algorithm reported {F[wrong[0]].tolist()} "
            f"for a solution that evaluates to {true[wrong[0]].tolist()}"
        )
