"""Independent searches on every core, merged into one front."""

import contextlib
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import moocore
import numpy as np

from mobench.compiling.arrays import Floats
from mobench.execution.local import run_locally
from mobench.execution.parcels import Parcel
from mobench.execution.perform import perform
from mobench.execution.pickling import dumps
from mobench.execution.recipes import FromClass
from mobench.execution.tasks import Code, Outcome, Task
from mobench.problems.parallel_machines import dispatching
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.schedule import encode
from mobench.registry.names import ALGORITHMS
from mobench.registry.sources import travelling_sources
from mobench.search.budget import Budget

GENERAL, SPECIALIST = "mosarts-plus", "parallel-machines-specialist"
_SPECIALIST_ALONE = 100
"""From so many jobs on, it wins with several objectives too."""
_CONTESTED = {"total_tardiness", "weighted_tardiness", "total_completion"}
"""With no other objective, which of the two wins depends on the instance."""
_SHORTEST_SEARCH, _MOST_SEARCHES = 250_000, 64
_ATCS_SCALES = ((2, 1), (2, 0.2))  # the usual ones, and some that shun setups


class SearchFailed(RuntimeError):
    """The algorithm raised an error, or its worker died."""


@dataclass(frozen=True, eq=False)
class Front:
    points: Floats
    """In lexicographic order."""
    schedules: list[str]
    evaluations: int


def divide(budget: Budget, cores: int) -> list[Budget]:
    """Seconds go to each core. Evaluations are divided without regard to the cores.

    Four times the evaluations make twice the searches, each twice as long: a large instance gains
    more from a longer search than from another one.
    """
    if budget.evaluations is None:
        return [budget] * cores
    count = 1
    while count < _MOST_SEARCHES and 2 * count * count * _SHORTEST_SEARCH <= budget.evaluations:
        count *= 2
    each, extra = divmod(budget.evaluations, count)
    return [Budget(each + (number < extra)) for number in range(count)]


def usual_team(problem: ParallelMachines, budget: Budget) -> list[str]:
    """The algorithms that take the searches in turn. benchmarks/solve_default.py compares them.

    The specialist's evaluations are single positions, so a count that suits MOSARTS+ starves it.
    """
    if budget.evaluations:
        return [GENERAL]
    small = problem.n_obj > 1 and problem.instance.n_jobs < _SPECIALIST_ALONE
    contested = small or set(problem.objectives) <= _CONTESTED
    return [GENERAL, SPECIALIST] if contested else [SPECIALIST]


def named(algorithm: str) -> FromClass:
    return FromClass(ALGORITHMS.find(algorithm, Path()), {})


def plan_searches(
    problem: ParallelMachines, searches: Sequence[tuple[FromClass, Budget]], seed: int
) -> list[Task]:
    parcel, packed = Parcel(dumps(problem)), {}
    for recipe in dict.fromkeys(recipe for recipe, _ in searches):
        recipe.build(problem)  # refuses an algorithm that does not suit the problem
        code = Code.of(travelling_sources(recipe.factory), version("pymoo"))
        packed[recipe] = Parcel(dumps(recipe)), code
    seeds = np.random.SeedSequence(seed).generate_state(len(searches)).tolist()
    return [
        Task(parcel, packed[recipe][0], budget, own_seed, packed[recipe][1])
        for (recipe, budget), own_seed in zip(searches, seeds, strict=True)
    ]


def run_searches(tasks: Sequence[Task], cores: int) -> Front:
    """Of equal points the first search's stays, whichever ends first."""
    outcomes = _outcomes(tasks, cores)
    for outcome in outcomes:
        if outcome.error or not outcome.solutions:
            raise SearchFailed(outcome.error or "it found no schedule")
    return merged(*(Front(one.front, list(one.solutions), one.evaluations) for one in outcomes))


def with_rules(problem: ParallelMachines, front: Front) -> Front:
    """On thousands of jobs, a dispatching rule can beat a search of seconds."""
    if problem.instance.due is None:
        return front
    plans = [dispatching.earliest_due_date(problem)]
    plans += [dispatching.apparent_tardiness_cost(problem, *scales) for scales in _ATCS_SCALES]
    variables = np.array([encode(problem.instance, plan) for plan in plans])
    points = problem.evaluate(variables)  # type: ignore[no-untyped-call]
    return merged(front, Front(points, list(map(problem.format_solution, variables)), len(plans)))


def merged(*fronts: Front) -> Front:
    """The non-dominated schedules of all. Of equal points the first stays."""
    schedules = [schedule for front in fronts for schedule in front.schedules]
    evaluations = sum(front.evaluations for front in fronts)
    points, first = np.unique(np.vstack([one.points for one in fronts]), axis=0, return_index=True)
    kept = np.flatnonzero(moocore.is_nondominated(points)) if points.shape[1] > 1 else [0]
    return Front(points[kept], [schedules[row] for row in first[kept]], evaluations)


def _outcomes(tasks: Sequence[Task], cores: int) -> list[Outcome]:
    if min(len(tasks), cores) == 1:  # a worker takes a second to start
        with contextlib.redirect_stdout(sys.stderr):
            return [perform(task, lambda: None) for task in tasks]
    with contextlib.closing(run_locally(tasks, cores)) as batches:
        finished = dict(answer for batch in batches for answer in batch)
    return [finished[position] for position in range(len(tasks))]
