"""The specialist as a pymoo algorithm."""

import math
import time
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_time import TimeBasedTermination

from mobench.annealing.output import ArchiveOutput
from mobench.errors import InputError
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.specialist.search import Search
from mobench.search import parameters
from mobench.search.archive import Archive
from mobench.search.archived import ArchivedAlgorithm
from mobench.search.budget import cut_to_budget, evaluation_limit
from mobench.search.evaluation import QuickEvaluator, takes_rows
from mobench.search.overrides import overrides
from mobench.search.result import archive_result

_PER_SECOND = 15_000_000
"""Evaluations, roughly. A time limit is planned by this, and kept by the clock."""
_STEPWISE = ("next", "infill", "advance", "_infill", "_advance")


class Specialist(ArchivedAlgorithm):
    """A specialist for parallel machines alone: ruin and recreate under annealing.

    Every position that it scores for a job counts as an evaluation.

    Args:
        horizon: evaluations that the search is planned for, unless the termination is a plain
            limit on evaluations or time. Without any termination the run ends there.
        options: those of pymoo's `Algorithm`.
    """

    compiled = True

    problem: Problem
    random_state: np.random.Generator
    termination: Any
    output: Any
    start_time: float

    def __init__(self, *, horizon: int = 100_000_000, **options: Any) -> None:
        parameters.check_keywords(type(self), options)
        options["evaluator"] = options.get("evaluator") or QuickEvaluator()
        super().__init__(**options)
        self.output = self.output or ArchiveOutput()
        self.horizon = parameters.count("horizon", horizon)

    def check_problem(self, problem: Problem) -> None:
        if not isinstance(problem, ParallelMachines):
            raise InputError(
                f"the specialist is for parallel machines alone, not {type(problem).__name__}; "
                "choose a general algorithm"
            )
        if problem.kernels() != ParallelMachines.own_kernels:
            raise InputError(
                f"the specialist scores schedules itself, so it would pass by what this "
                f"{type(problem).__name__} adds, such as a callback or its own evaluation; "
                "choose a general algorithm"
            )

    def _setup(self, problem: Any, **kwargs: Any) -> None:
        self.check_problem(problem)
        self._search = Search(problem, self._planned(), self.random_state)

    def _planned(self) -> float:
        """How many evaluations the run will have."""
        if isinstance(self.termination, TimeBasedTermination):
            return float(self.termination.max_time * _PER_SECOND)
        plain = isinstance(self.termination, MaximumFunctionCallTermination)
        limit = evaluation_limit(self.termination) if plain else math.inf
        return limit if limit < math.inf else self.horizon

    def _pace(self) -> tuple[float, float]:
        """The share of the run that is over, and the most evaluations that a stage may have."""
        counted = self._search.counted
        longest = min(100 + counted / 4, 100 + self._planned() / 100)
        if not isinstance(self.termination, TimeBasedTermination):
            return counted / self._planned(), longest
        progress = max(1e-9, (time.time() - self.start_time) / self.termination.max_time)
        return progress, min(longest, counted / progress * min(0.005, 1 - progress))

    def _spend(self) -> int:
        """Search for one of pymoo's iterations, and return its evaluations."""
        search, before = self._search, self._search.counted
        if search.between_stages:
            search.begin_stage(*self._pace())
        most = cut_to_budget(2**60, self.termination, self.evaluator.n_eval)
        search.run(before + int(min(most, getattr(self.evaluator, "until_checkpoint", most))))
        return search.counted - before

    def next_batch(self) -> None:
        """As `next`, but makes no individuals where nobody needs to see them."""
        seen = self.archive is not None or overrides(self, Specialist, _STEPWISE)
        if seen or not (self.is_initialized and takes_rows(self.evaluator)):
            return self.next()
        self._search.archive.report(self.evaluator, self._spend(), 0)
        self._post_advance()
        if self.termination.has_terminated():
            self.finalize()  # type: ignore[no-untyped-call]
        return None

    def _infill(self) -> Population:
        """The archive's new members, evaluated; or an old one, so that there is a matrix."""
        self.evaluator.n_eval += self._spend()
        new = self._search.archive.take_unreported()
        return self._search.archive.members(new if len(new) else np.arange(1))

    def _own_archive(self) -> Archive:
        return self._search.archive

    def result(self) -> Result:
        self._set_optimum()
        return archive_result(self, self._search.archive)
