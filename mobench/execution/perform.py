"""What a worker does with a task."""

import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.execution.generators import reseed
from mobench.execution.parcels import restore
from mobench.execution.pickling import forget_namespaces
from mobench.execution.provenance import environment, failure, resolved_parameters
from mobench.execution.resources import closing_pools
from mobench.execution.run import Search, search
from mobench.execution.solution_text import as_text
from mobench.execution.tasks import Outcome, Task
from mobench.modelling.operators import GuessedEncoding
from mobench.results.thinning import kept_rows
from mobench.search.seeding import seeded
from mobench.search.solutions import is_numeric, key
from mobench.store.records import Extent, Survivors


def restore_data(task: Task) -> None:
    """The problem's come last: building it may have set what the algorithm reads too."""
    forget_namespaces()
    restore([parcel for parcel in (task.algorithm, task.problem) if parcel is not None])


def build(task: Task) -> tuple[Any, Any, Mapping[str, Any] | None]:
    """A new problem, a new algorithm, and the parameters of that unless it came as an instance."""
    assert task.algorithm is not None
    recipe = task.algorithm.open()
    if task.problem.is_built_there:
        with seeded(0):  # whatever it draws as it is built, it is one problem in all runs
            problem = task.problem.open()
    else:
        problem = task.problem.open()
    reseed(problem, task.problem, task.seed, seeded_too=False)
    reseed(recipe, task.algorithm, task.seed, seeded_too=True)
    return problem, recipe.build(problem), recipe.params


def perform(task: Task, on_start: Callable[[], None]) -> Outcome:
    algorithm, params, began, cpu = None, None, time.perf_counter(), time.process_time()
    try:
        with (
            warnings.catch_warnings(action="ignore", category=GuessedEncoding),
            np.errstate(),
            seeded(task.seed) as draws,
            closing_pools(),
        ):
            restore_data(task)
            problem, algorithm, params = build(task)
            found = search(problem, algorithm, task.budget, task.seed, on_start)
            kept = _kept(problem, found, task.front_size)
    except (Exception, SystemExit) as error:
        spent = getattr(getattr(algorithm, "evaluator", None), "n_eval", 0)
        facts = _facts(algorithm, params, time.process_time() - cpu)
        return failure(error, spent, time.perf_counter() - began, facts)
    return replace(
        kept,
        evaluations=found.evaluations,
        seconds=found.seconds,
        violation=found.violation,
        provenance=_facts(algorithm, params, found.cpu_seconds)
        | _cautions(found, draws.unrepeatable),
    )


def _kept(problem: Any, found: Search, size: int | None) -> Outcome:
    """Thinned here, so that the other points are neither written as text nor sent."""
    rows = kept_rows(found.front, size)
    solutions = [found.solutions[row] for row in rows]
    marks = [(n, at, front[kept_rows(front, size)]) for n, at, front in found.checkpoints]
    limit = _limit(size, found.front, *(front for *_, front in found.checkpoints))
    kept = Outcome(found.front[rows], as_text(problem, solutions), checkpoints=tuple(marks))
    if (last := found.population) is None:
        return replace(kept, extent=Extent(0, limit))
    # Writing numbers is slow, and many members are in the archive too.
    pairs = zip(solutions, kept.solutions, strict=True)
    written = {key(X): text for X, text in pairs if is_numeric(X)}
    rows = kept_rows(last.front, size)
    members = [last.solutions[row] for row in rows]
    texts = tuple(
        (is_numeric(X) and written.get(key(X))) or as_text(problem, [X])[0] for X in members
    )
    extent = Extent(last.size, limit, _limit(size, last.front))
    return replace(kept, population=Survivors(last.front[rows], texts), extent=extent)


def _limit(size: int | None, *fronts: Floats) -> int | None:
    return size if size is not None and max(map(len, fronts)) > size else None


def _facts(algorithm: Any, params: Mapping[str, Any] | None, cpu_seconds: float) -> dict[str, Any]:
    return {
        "cpu_seconds": cpu_seconds,
        "compiled": getattr(algorithm, "compiled", False) is True,
        "parameters": resolved_parameters(algorithm, params),
        **environment(),
    }


def _cautions(found: Search, unrepeatable: str | None) -> dict[str, Any]:
    cautions = {
        "counts_failures": True,
        "failed_evaluations": found.failed_evaluations,
        "overrun": found.overrun,
        "unrepeatable": unrepeatable,
    }
    return {name: value for name, value in cautions.items() if value}
