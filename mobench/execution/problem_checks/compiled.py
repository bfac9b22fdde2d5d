"""The rules for a problem with kernels. Python runs them first, since it checks every index."""

import contextlib
import copy
import inspect
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled
from mobench.execution.inspection import Broken
from mobench.execution.problem_checks import comparing, trails
from mobench.execution.problem_checks.comparing import ROUNDING, require_same, scores
from mobench.execution.problem_checks.plain import offspring, require_valid
from mobench.execution.problem_checks.walks import Trail, new_trail, walker
from mobench.modelling.function_problem import FunctionProblem
from mobench.modelling.kernels import Kernels
from mobench.tracing.digests import digest

_FEWEST_STEPS, _MOST_STEPS = 30, 300
_SECONDS = 3
"""For the walk in Python, which is shorter on a slow problem."""
_COMPILED_STEPS = 5_000

_SILENT_FAULTS = "divide by zero|overflow encountered in scalar|invalid value .* (scalar )?divide"
"""numpy's warnings of what compiled code passes over."""


class CompiledTrial:
    heading = "a compiled problem"

    def __init__(self, problem: Any, kernels: Kernels) -> None:
        self.problem, self.kernels = problem, kernels
        self.is_function = isinstance(problem, FunctionProblem)
        self.remarks: list[str] = []

    def rules(self) -> dict[str, Callable[[], None]]:
        return {
            "runs in Python, with indices and arithmetic checked": self._runs,
            "repeats its values, and leaves x and its data as they are": self._repeats,
            **({"keeps arrays from overflowing": self._fits} if self.is_function else {}),
            "has valid starts, moves and crossovers": self._breeds,
            "gives the same values compiled and uncompiled": self._compiles,
            "exports, loads and commits the right solution": self._keeps_track,
            "gives the same values after a move as afresh": self._updates,
        }

    def _runs(self) -> None:
        self.problem.workspace()  # a function that cannot be compiled is refused here
        self.data = self._data()
        began = time.process_time()
        self._walk_in_python(3)
        steps = 3 * _SECONDS / max(time.process_time() - began, 1e-6)
        self.short = self._walk_in_python(int(np.clip(steps, _FEWEST_STEPS, _MOST_STEPS)))
        self.X = np.vstack([self.short.X, *self._corners()])
        self.values = self._afresh(self.problem, self.X)
        self.remarks += comparing.remarks_on(self.values)

    def _walk_in_python(self, steps: int) -> Trail:
        trail = new_trail(self.problem, steps)
        with comparing.blaming(lambda: trails.last_step(trail)), _strictly():
            walker(self.kernels)(self.problem.workspace(), trail, np.random.default_rng(0))
        return trail

    def _corners(self) -> list[np.ndarray]:
        """Where a value is most likely one too large for a table, or a divisor 0."""
        if self.is_function and self.problem.encoding != "permutation":
            return [self.problem.checked(self.problem.bounds())]
        return []

    def _afresh(self, problem: Any, X: np.ndarray) -> Floats:
        """In Python, and with a new workspace for each."""
        values = np.full((len(X), problem.n_obj + 1), np.nan)
        for x, row in zip(X, values, strict=True):
            work = problem.workspace()
            with comparing.blaming_solution(x), _strictly():
                self.kernels.load(work, x.copy())
                row[-1] = self.kernels.evaluate(work, row[:-1])
        return values

    def _fits(self) -> None:
        """Arithmetic on whole arrays overflows in silence even in Python, but not in floats."""
        X = self.X[:_FEWEST_STEPS]
        for data in _with_floats(self.problem.data):
            twin = copy.copy(self.problem)
            twin.data = data
            try:
                wide = self._afresh(twin, X)
            except Broken:  # those numbers are indices or bits
                continue
            ways = {"as it is": self.values[: len(X)], "with its data as floats": wide}
            require_same(X, ways, 0.01, "whole numbers overflow, so give them a wider type")

    def _data(self) -> str | None:
        return digest(self.problem.data) if self.is_function else None

    def _repeats(self) -> None:
        again = self._afresh(self.problem, self.X)
        altered = self._data() != self.data
        advice = "it changes its data" if altered else "draw no random numbers in an evaluation"
        require_same(self.X, {"at first": self.values, "later": again}, 0, advice)
        if altered:
            raise Broken("it changes its data; work on a copy, or on an array that it creates")
        if self.is_function:
            self._leaves_x(inspect.getattr_static(self.problem, "function"))

    def _leaves_x(self, function: Callable[..., Any]) -> None:
        """It is given a copy, so a repair that it makes there would be lost."""
        for x in self.X[:_FEWEST_STEPS]:
            with _strictly():
                function(given := x.copy(), self.problem.data)
            comparing.require_unchanged(x, given)

    def _breeds(self) -> None:
        trails.require_valid_solutions(self.problem, self.short)
        if callable(getattr(self.problem, "operators", None)):
            offspring(self.problem, 100)
        if (mutate := self.kernels.mutate) is not None:
            work, rng = self.problem.workspace(), np.random.default_rng(0)
            for x in self.X.copy():
                mutate(work, x, rng)
                require_valid(self.problem, x, "mutate")

    def _compiles(self) -> None:
        ways = {"compiled": scores(self.problem, self.X), "in Python": self.values}
        require_same(self.X, ways, ROUNDING)
        self.long = new_trail(self.problem, _COMPILED_STEPS)
        with comparing.blaming(lambda: trails.last_step(self.long)):
            walk = compiled(walker(self.kernels))
            walk(self.problem.workspace(), self.long, np.random.default_rng(1))
        trails.require_valid_solutions(self.problem, self.long)

    def _keeps_track(self) -> None:
        trails.require_true_exports(self.long)
        trails.require_moves_from_current(self.long)

    def _updates(self) -> None:
        trails.require_true_values(self.long, scores(self.problem, self.long.X))


@contextlib.contextmanager
def _strictly() -> Iterator[None]:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning), np.errstate(all="warn"):
        warnings.filterwarnings("error", _SILENT_FAULTS, RuntimeWarning)
        yield


def _with_floats(data: Any) -> Iterator[Any]:
    """Copies of the data, each with another of its arrays of whole numbers as floats."""
    if isinstance(data, np.ndarray) and data.dtype.kind in "iu":
        yield data.astype(float)
    elif isinstance(data, tuple):
        for place, part in enumerate(data):
            for changed in _with_floats(part):
                yield tuple.__new__(type(data), [*data[:place], changed, *data[place + 1 :]])
