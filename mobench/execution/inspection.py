"""What a worker does for `mobench check`: tries an algorithm against a study's four rules."""

import pickle
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population

from mobench.execution.domain import Domain, InvalidSolution
from mobench.execution.meter import BudgetError
from mobench.execution.perform import build, restore_data
from mobench.execution.resources import closing_pools
from mobench.execution.run import FalseObjectives, Search, search, verify
from mobench.execution.tasks import Task
from mobench.registry.names import describe
from mobench.search.budget import Budget
from mobench.search.seeding import seeded

_IN_PYTHON = 351

RULES = (
    "keeps the budget",
    "repeats under one seed",
    "reports true objective values for valid solutions",
    "pickles",
)


class Finding(NamedTuple):
    holds: bool | None
    """None where another fault prevents the test."""
    detail: str = ""


class Broken(Exception):
    """A rule does not hold."""


def inspect_algorithm(task: Task, on_start: Callable[[], None]) -> list[Finding]:
    """One finding for each of `RULES`."""
    restore_data(task)
    with closing_pools():
        return _findings(task, on_start)


def _build(task: Task) -> tuple[Any, Any]:
    return build(task)[:2]


def _findings(task: Task, on_start: Callable[[], None]) -> list[Finding]:
    problem, algorithm = _build(task)
    try:
        _try_indices(task)
        with seeded(task.seed, globals_too=False):
            first = search(problem, algorithm, task.budget, task.seed, on_start)
    except Exception as error:
        blamed = 0 if isinstance(error, BudgetError) else 2
        known = isinstance(error, Broken | BudgetError | FalseObjectives | InvalidSolution)
        findings = [Finding(None, "its run did not finish")] * 3
        findings[blamed] = Finding(False, str(error) if known else f"it raised {describe(error)}")
        return [*findings, _try(lambda: _pickles(task, midway=False))]
    return [
        _try(lambda: _keeps_budget(task, first)),
        _try(lambda: _repeats(task, first)),
        _try(lambda: _is_truthful(problem, algorithm, first)),
        _try(lambda: _pickles(task, midway=True)),
    ]


def _try_indices(task: Task) -> None:
    """A user's rule is first run by Python, since compiled code checks no index."""
    problem, algorithm = _build(task)
    rules = (getattr(algorithm, name, None) for name in ("accept", "steer", "select", "survive"))
    homes = {str(getattr(rule, "__module__", "")).partition(".")[0] for rule in rules if rule}
    if not getattr(algorithm, "compiled", False) or homes <= {"mobench"}:
        return
    algorithm.compiled = algorithm.compiles_rule = False
    try:
        search(problem, algorithm, Budget(_IN_PYTHON), task.seed)
    except IndexError as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise Broken(f"run by Python, `{place.line}` raised {describe(error)}") from None
    except Exception:  # compiled, 1 / 0 is no error; and the next run reports what is one
        return


def _try(test: Callable[[], str | None]) -> Finding:
    try:
        return Finding(True, test() or "")
    except (Broken, BudgetError, FalseObjectives, InvalidSolution) as error:
        return Finding(False, str(error))
    except Exception as error:
        return Finding(False, f"it raised {describe(error)}")


def _keeps_budget(task: Task, first: Search) -> str | None:
    """Finishing a generation is pymoo's custom, which a study cuts short. More is a fault."""
    budget = task.budget.evaluations or 0
    if first.evaluations < budget:
        raise Broken(f"it stopped after {first.evaluations:,} of {budget:,} evaluations")
    problem, algorithm = _build(task)
    counter = _Counter(limit=2 * budget)
    algorithm.setup(
        problem, termination=task.budget.termination(), seed=task.seed, evaluator=counter
    )
    algorithm.run()
    if counter.n_eval > budget + counter.largest:
        raise Broken(f"left to itself it made {counter.n_eval:,} evaluations of {budget:,}")
    if counter.n_eval > budget:
        return f"alone it finishes its generation, at {counter.n_eval:,}; a study cuts that short"
    return None


class _Counter(Evaluator):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit, self.largest = limit, 0

    def eval(self, problem: Any, pop: Any, *args: Any, **kwargs: Any) -> Any:
        super().eval(problem, pop, *args, **kwargs)
        if self.n_eval > self.limit:
            raise Broken(f"left to itself it was still going after {self.n_eval:,} evaluations")
        algorithm = kwargs.get("algorithm")
        size = len(pop) if isinstance(pop, Population) else 1
        self.largest = max(self.largest, size, getattr(algorithm, "pop_size", None) or 0)
        return pop


def _repeats(task: Task, first: Search) -> None:
    """A run with another seed comes between, to bring out any state that outlives a run."""
    search(*_build(task), task.budget, task.seed + 1)
    problem, algorithm = _build(task)
    with seeded(task.seed, globals_too=False):
        again = search(problem, algorithm, task.budget, task.seed)
    if not np.array_equal(first.front, again.front):
        raise Broken(
            "two runs with one seed differ; draw only from self.random_state (rng, in a rule), "
            "and keep no state in the class or module"
        )


def _is_truthful(problem: Any, algorithm: Any, first: Search) -> None:
    """The run has checked what was evaluated; an algorithm may have changed that since."""
    reported = [(first.solutions, first.front)]
    for own in (algorithm.opt, algorithm.pop):
        scored = (member for member in (() if own is None else own) if len(member.F))
        done = [member for member in scored if np.isfinite(member.CV).all()]
        reported.append(([member.X for member in done], np.array([member.F for member in done])))
    for solutions, F in reported:
        if solutions:
            Domain(problem).check(solutions)
            verify(problem, np.array(solutions), F)


def _pickles(task: Task, midway: bool) -> None:
    problem, algorithm = _build(task)
    _copied(algorithm, "before a run")
    if not midway:
        return
    algorithm.setup(problem, termination=task.budget.termination(), seed=task.seed)
    algorithm.next()
    twin = _copied(algorithm, "in mid-run")
    if twin.has_next():
        twin.next()
        # pymoo's step-by-step algorithms, such as MOEA/D, hold a generator within a generation.
        if getattr(twin, "generator", None) is None:
            _copied(twin, "in mid-run")


def _copied(algorithm: Any, when: str) -> Any:
    try:
        return pickle.loads(pickle.dumps(algorithm))
    except Exception as error:
        raise Broken(f"it cannot be pickled {when}: {error}") from None
