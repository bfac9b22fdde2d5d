"""What a worker does for `mobench check` of a problem."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from mobench.errors import InputError
from mobench.execution.inspection import Broken, Finding
from mobench.execution.perform import restore_data
from mobench.execution.problem_checks.compiled import CompiledTrial
from mobench.execution.problem_checks.plain import PlainTrial
from mobench.execution.resources import closing_pools
from mobench.execution.tasks import Task
from mobench.modelling.kernels import OffersKernels
from mobench.modelling.operators import GuessedEncoding
from mobench.registry.names import describe


class Inspection(NamedTuple):
    heading: str
    findings: dict[str, Finding]
    remarks: list[str]


def perform(task: Task, on_start: Callable[[], None]) -> Inspection:
    restore_data(task)
    with closing_pools(), warnings.catch_warnings(action="ignore", category=GuessedEncoding):
        problem = task.problem.open()
        on_start()
        return inspect_problem(problem)


def inspect_problem(problem: Any) -> Inspection:
    """The first fault ends it: later tests would repeat it, or crash on it."""
    kernels = problem.kernels() if isinstance(problem, OffersKernels) else None
    trial = PlainTrial(problem) if kernels is None else CompiledTrial(problem, kernels)
    findings = dict.fromkeys(trial.rules(), Finding(None))
    for rule, test in trial.rules().items():
        findings[rule] = _finding(test)
        if not findings[rule].holds:
            break
    return Inspection(trial.heading, findings, trial.remarks)


def _finding(test: Callable[[], None]) -> Finding:
    try:
        test()
    except (Broken, InputError) as error:
        return Finding(False, str(error))
    except Exception as error:
        return Finding(False, f"it raised {describe(error)}")
    return Finding(True)
