"""A run on a problem with kernels, which makes thousands of steps without returning to Python."""

import time
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.termination.max_eval import MaximumFunctionCallTermination

from mobench.annealing.search import Search
from mobench.modelling.compiler_errors import check_rule, compiling
from mobench.search import batching
from mobench.search.evaluation import takes_rows


class KernelSearch(Search):
    usual_batch = 20_000
    _pace = 1

    def prepare(self) -> None:
        annealer, self.compiled = self.annealer, True
        check_rule(
            type(annealer).__name__,
            annealer,
            annealer.state,
            accept="step, state, rng",
            steer="position, progress, state, rng",
        )
        with compiling(f"{type(annealer).__name__} for {type(annealer.problem).__name__}"):
            self.run(0)

    @property
    def runs_batches(self) -> bool:
        return takes_rows(self.annealer.evaluator)

    def run_batch(self) -> None:
        annealer, iterations, began = self.annealer, 1, time.perf_counter()
        if type(annealer.termination) is MaximumFunctionCallTermination:
            iterations = min(self._pace, batching.unwatched_iterations(annealer))
        spent, failed = self._spend(iterations)
        self._new = self.archive.report(annealer.evaluator, spent, failed)
        iterations = -(-spent // annealer.batch)
        annealer.n_iter += iterations - 1
        seconds = time.perf_counter() - began
        self._pace = batching.next_size(iterations, seconds, annealer.termination)

    def offspring(self) -> Population:
        """Not empty unless all have failed: ask-and-tell code reads `get("X")` as a matrix."""
        first = np.arange(min(1, len(self.archive)))
        return self.archive.members(self._new if len(self._new) else first)

    def ask(self) -> Population:
        """A batch's new archive members, evaluated."""
        evaluator, (spent, failed) = self.annealer.evaluator, self._spend()
        evaluator.n_eval += spent
        if hasattr(evaluator, "failed"):
            evaluator.failed += failed
        self._new = self.archive.take_unreported()
        return self.offspring()

    def tell(self, infills: Any) -> bool:
        return True

    def _spend(self, iterations: int = 1) -> tuple[int, int]:
        """Make a batch of steps. Returns how many there were, and how many of them failed."""
        steps = self.schedule.within_budget(iterations * self.annealer.batch, self.steps)
        steps = min(steps, getattr(self.annealer.evaluator, "until_checkpoint", steps))
        left = steps = self.schedule.within_time(steps, self.steps)
        self.walk.failures[0] = 0
        while left:
            left -= self.run(left)
        self.schedule.cut_warm_up(self.steps)
        return steps, int(self.walk.failures[0])
