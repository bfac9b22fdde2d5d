"""Holds any pymoo algorithm to a budget, and archives all that it evaluates."""

import math
import operator
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.execution.domain import Domain
from mobench.execution.failures import Failures
from mobench.execution.pacing import Pace
from mobench.execution.survivors import note_measured
from mobench.search.archive import Archive, scores
from mobench.search.budget import Budget
from mobench.search.evaluation import Evaluated, QuickEvaluator, Scoring, joined, mark_failures

_MOST_WAITING = 512


class BudgetSpent(BaseException):
    """Ends a run in mid-generation. Not an `Exception`, so that no algorithm swallows it."""


class BudgetError(RuntimeError):
    """An algorithm got round the budget, so its run cannot be compared."""


class Meter(QuickEvaluator):
    """The evaluator of a study's run.

    It sees each evaluation of a plain problem, as an individual or as a row. Compiled code
    evaluates by itself, and passes on what it found.
    """

    def __init__(self, budget: Budget, problem: Problem, **options: Any) -> None:
        self.budget, self.archive, self.spent = budget, Archive(problem.n_obj, problem), 0
        super().__init__(**options)
        self.checkpoints: list[tuple[int, float, Floats]] = []
        self.took_on_trust = False
        """Whether the archive holds objectives that were not computed here."""
        self.evaluating = False
        self.failed = 0
        self.notes_members = False
        """Whether each individual is to remember how it was measured."""
        self.domain, self._failures = Domain(problem), Failures(problem.n_obj)
        in_chunks = budget.seconds and problem.elementwise
        self._pace = Pace(problem.elementwise_runner) if in_chunks else None
        self._marks = budget.marks()
        self._watched = problem.callback is not None
        self._waiting: list[tuple[bytes, bytes, bytes]] = []
        """Evaluated rows that `flush` will archive. One by one, that would cost too much."""
        self._layout: tuple[Any, int] = (None, 0)
        self._archived = 0
        """How many rows the archive has been offered."""
        self._due = 0.0
        """The count, or with a budget in seconds the time, at which to flush."""
        self.start()

    def start(self) -> None:
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def n_eval(self) -> int:
        return self.spent

    @n_eval.setter
    def n_eval(self, value: int) -> None:
        if value < self.spent:
            raise BudgetError("the algorithm turned its evaluator's count back")
        if value > (self.budget.evaluations or math.inf):
            raise BudgetError(f"the algorithm made {value:,} evaluations, past {self.budget}")
        self.spent = int(value)

    @property
    def until_checkpoint(self) -> float:
        """How many evaluations a compiled batch may have."""
        if self.budget.seconds:
            return math.inf
        return next((mark - self.spent for mark in self._marks if mark > self.spent), math.inf)

    def front(self) -> Floats:
        self.flush()
        points = self.archive.points()
        return points if self.archive.feasible else points[:0]

    def eval(
        self,
        problem: Problem,
        pop: Any,
        skip_already_evaluated: bool | None = None,
        evaluate_values_of: list[Any] | None = None,
        count_evals: bool = True,
        **kwargs: Any,
    ) -> Any:
        self.flush()
        members = Population.create(pop) if isinstance(pop, Individual) else pop
        wanted = set(evaluate_values_of or self.evaluate_values_of)
        skip = (
            self.skip_already_evaluated
            if skip_already_evaluated is None
            else skip_already_evaluated
        )
        done = np.array([skip and wanted <= member.evaluated for member in members], dtype=bool)
        if done.any():
            self._take_on_trust(problem, members[done])
        waiting = members[~done]
        while len(waiting):
            size = self._room(len(waiting))
            if not size:
                raise BudgetSpent
            self._evaluate(problem, waiting[:size], sorted(wanted), **kwargs)
            waiting = waiting[size:]
        if self.callback:
            self.callback(members)
        return pop

    def eval_rows(self, problem: Problem, X: np.ndarray, algorithm: Any = None) -> Evaluated:
        if len(X) == 1:
            return super().eval_rows(problem, X, algorithm)
        self.domain.check(X)
        parts, done = [], 0
        while done < len(X):
            size, began = max(1, self._room(len(X) - done)), self.seconds
            parts.append(super().eval_rows(problem, X[done : done + size], algorithm))
            if self._pace:
                self._pace.record(size, self.seconds - began)
            done += size
        return joined(parts)

    def _counted(self, X: np.ndarray, score: Scoring) -> Scoring:
        if (layout := (X.dtype, X.shape[1])) != self._layout:
            self.flush()
            self._layout = layout
        rows, waiting, clock = len(X), self._waiting, time.perf_counter
        timed, end = self.budget.seconds, self.budget.seconds or self.budget.evaluations or 0

        def metered() -> tuple[Floats, Floats, dict[str, np.ndarray]]:
            if (clock() - self._started if timed else self.spent) >= end and self.spent:
                raise BudgetSpent
            self.evaluating = True
            try:
                evaluated = score()
            finally:
                self.evaluating = False
            waiting.append((X.tobytes(), evaluated[0].tobytes(), evaluated[1].tobytes()))
            self.spent += rows
            due = (clock() - self._started if timed else self.spent) >= self._due
            if due or len(waiting) * rows >= _MOST_WAITING:
                self.flush()
            return evaluated

        return metered

    def _is_watched(self, problem: Problem) -> bool:
        return self._watched

    def flush(self) -> None:
        """Bring the archive, the checkpoints and the count of failures up to date."""
        if not self._waiting:
            return
        parts = [*map(bytearray().join, zip(*self._waiting, strict=True))]
        self._waiting.clear()
        violations = np.frombuffer(parts[2])
        X = np.frombuffer(parts[0], self._layout[0]).reshape(len(violations), -1)
        points = np.frombuffer(parts[1]).reshape(len(violations), -1)
        self.domain.check(X)
        mark_failures(points, violations)
        self.failed += int(np.count_nonzero(violations == math.inf))
        self.spent -= len(X)
        while len(X):
            size = int(min(len(X), self.until_checkpoint))
            self._add_rows(X[:size], points[:size], violations[:size])
            self.spent += size
            self._pass_marks()
            X, points, violations = X[size:], points[size:], violations[size:]
        self._due = self._marks[0] if self._marks else math.inf

    def take_rows(
        self, X: np.ndarray, points: Floats, violations: Floats, spent: int, failed: int
    ) -> None:
        self.flush()
        self.n_eval += spent
        self.failed += failed
        self.took_on_trust |= len(X) > 0 and self._add_rows(X, points, violations)
        self._pass_marks()

    def _add_rows(self, X: np.ndarray, points: Floats, violations: Floats) -> bool:
        self._archived += len(X)
        return self.archive.add_rows(X, points, violations, self._archived - len(X))

    def _take_on_trust(self, problem: Problem, members: Any) -> None:
        failed = self._failures.mark(members.tolist(), problem.has_constraints())
        self.took_on_trust |= self.archive.add(members[~failed])
        self._pass_marks()

    def _room(self, wanted: int) -> int:
        if self.budget.evaluations:
            return min(wanted, self.budget.evaluations - self.spent)
        assert self.budget.seconds is not None
        left = self.budget.seconds - self.seconds
        if self.spent and left <= 0:
            return 0
        return min(wanted, self._pace.size(left)) if self._pace else wanted

    def _evaluate(self, problem: Problem, chunk: Any, wanted: list[Any], **kwargs: Any) -> None:
        members = chunk.tolist()
        self.domain.check([member.X for member in members])
        for member in members:
            if member.data.pop("failed", False):
                member.CV = None
        self.evaluating, began = True, self.seconds
        try:
            self._eval(problem, chunk, wanted, **kwargs)
        finally:
            self.evaluating = False
        if self._pace:
            self._pace.record(len(members), self.seconds - began)
        self._count(chunk, self._failures.mark(members, problem.has_constraints()))

    def _count(self, evaluated: Any, failed: NDArray[np.bool_]) -> None:
        self.failed += int(np.count_nonzero(failed))
        while len(evaluated):
            size = int(min(len(evaluated), self.until_checkpoint))
            if len(sound := evaluated[:size][~failed[:size]]):
                points, violations = scores(sound)
                if self.notes_members:
                    note_measured(sound.tolist(), points, violations)
                self.archive.add_scored(sound, points, violations)
            self.spent += size
            self._pass_marks()
            evaluated, failed = evaluated[size:], failed[size:]

    def _pass_marks(self) -> None:
        reached = self.seconds if self.budget.seconds else self.spent
        if self._marks and reached >= self._marks[0]:
            self._marks = [mark for mark in self._marks if mark > reached]
            self.checkpoints.append((self.spent, self.seconds, self.front()))


class Guard:
    """A problem's callback, which refuses any evaluation that the meter does not see."""

    def __init__(self, meter: Meter, callback: Any) -> None:
        self.meter, self.callback = meter, callback

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process, such as a parallel runner's, gets the problem's own callback."""
        return operator.getitem, ((self.callback,), 0)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Guard":
        """A copy of the problem answers to the same meter."""
        return self

    def __call__(self, X: Any, out: Any) -> None:
        if not self.meter.evaluating:
            raise BudgetError(
                "the algorithm called problem.evaluate itself, which the budget does not count; "
                "use self.evaluator.eval(self.problem, population)"
            )
        if self.callback is not None:
            self.callback(X, out)
