"""Times runs side by side, in CPU seconds."""

import gc
import statistics
import time
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pymoo.optimize import minimize

from mobench.annealing import Annealer
from mobench.registry.names import ALGORITHMS

WARM_UP = 300
"""Evaluations of the untimed run that compiles a case, or loads it."""

Key = TypeVar("Key", bound=Hashable)


class Run(NamedTuple):
    seconds: float
    evaluations: int
    """Those really spent, which may be more than the budget."""
    front: np.ndarray | None = None
    population: np.ndarray | None = None


class Case(NamedTuple):
    run: Callable[[int, int], Run]
    """Takes a budget and a seed."""
    budget: int


def pymoo_case(
    problem: Any, make: Callable[[], Any], budget: int, population: bool = False
) -> Case:
    """The clock covers making the algorithm, `minimize`, and reading the front."""

    def run(budget: int, seed: int) -> Run:
        start = time.process_time()
        result = minimize(problem, make(), ("n_eval", budget), seed=seed)
        front = result.F
        seconds = time.process_time() - start
        last = result.pop.get("F") if population else None
        return Run(seconds, result.algorithm.evaluator.n_eval, front, last)

    return Case(run, budget)


def in_turns(cases: dict[Key, Case], rounds: int) -> dict[Key, list[Run]]:
    """The cases take turns, so that a busy moment falls on all alike. Each round has its seed."""
    for case in cases.values():
        case.run(WARM_UP, 0)
    gc.collect()
    gc.freeze()  # or a run that sets off a collection pays for walking the compiler's objects
    runs: dict[Key, list[Run]] = {key: [] for key in cases}
    for seed in range(1, rounds + 1):
        for key, case in cases.items():
            gc.collect()
            runs[key].append(case.run(case.budget, seed))
    return runs


def rate(runs: list[Run]) -> float:
    """Evaluations a CPU second: the median of the runs."""
    return statistics.median(run.evaluations / run.seconds for run in runs)


def rates(cases: dict[Key, Case], rounds: int) -> dict[Key, float]:
    return {key: rate(runs) for key, runs in in_turns(cases, rounds).items()}


def algorithm(name: str) -> Any:
    return ALGORITHMS.find(name, Path())


def annealers() -> list[str]:
    return [name for name in ALGORITHMS.names() if issubclass(algorithm(name), Annealer)]
