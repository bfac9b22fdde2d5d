"""The base of the algorithms that search in batches, and whose population is their archive."""

from functools import cached_property
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.termination.max_eval import MaximumFunctionCallTermination

from mobench.search.archive import Archive


class ArchivedAlgorithm(Algorithm):
    horizon: int
    """The evaluations of a run that is given no termination."""

    def _own_archive(self) -> Archive:
        """Not `archive`, which is pymoo's name for one that the user passes."""
        raise NotImplementedError

    def next_batch(self) -> None:
        raise NotImplementedError

    def setup(
        self, problem: Problem, verbose: bool = False, progress: bool = False, **kwargs: Any
    ) -> Algorithm:
        if kwargs.get("termination", self.termination) is None:
            kwargs["termination"] = MaximumFunctionCallTermination(self.horizon)
        return super().setup(problem, verbose, progress, **kwargs)

    def run(self) -> Result:
        while self.has_next():
            self.next_batch()
        return self.result()

    def _initialize_infill(self) -> Population:
        return self._infill()

    def _set_optimum(self) -> None:
        for name in ("opt", "pop"):
            vars(self).pop(name, None)

    # Individuals cost more than steps do, so they are made when they are read.
    @cached_property
    def opt(self) -> Population:  # type: ignore[override]
        return self._own_archive().population()

    @cached_property
    def pop(self) -> Population:  # type: ignore[override]
        return self.opt
