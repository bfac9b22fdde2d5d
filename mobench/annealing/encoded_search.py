"""A run on a plain pymoo problem of numbers: the loop moves, and calls Python to evaluate."""

import time
import weakref
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np
from pymoo.core.population import Population

from mobench.annealing.loop import EVALUATE, FRESH, PAUSE, START, WAITING
from mobench.annealing.search import Search
from mobench.annealing.starts import Starts
from mobench.errors import InputError
from mobench.modelling.encodings import BY_NAME, Encoded
from mobench.search.evaluation import Scoring, takes_rows
from mobench.search.populations import new_population
from mobench.search.solutions import fits

_UNCOMPILABLE: weakref.WeakSet[Callable[..., int]] = weakref.WeakSet()
"""Loops that numba has refused, which takes it a second each time."""


class EncodedSearch(Search):
    """Compiled or interpreted, in batches or by `ask` and `tell`, it is the same search."""

    calls_python = True

    def __init__(self, annealer: Any, encoding: Encoded, starts: Starts | None) -> None:
        super().__init__(annealer, encoding.kernels, encoding.work, encoding.dtype)
        self.starts, self._bounds = starts, _bounds_of(annealer.problem)

    def prepare(self) -> None:
        """A rule that does not compile is interpreted: here that costs far less than elsewhere."""
        annealer, run = self.annealer, self.loop(True).run
        plain = type(annealer.accept) is type(annealer.steer) is FunctionType
        wanted = annealer.compiled and annealer.runs_batches and run not in _UNCOMPILABLE
        self.compiled = wanted and plain and _is_numbers(annealer.state)
        try:
            self.run(0)
        except Exception:
            self.compiled = False
            _UNCOMPILABLE.add(run)
        if not self.compiled:
            super().prepare()

    @property
    def runs_batches(self) -> bool:
        return self._asked is None and takes_rows(self.annealer.evaluator)

    def run_batch(self) -> None:
        """As by `ask` and `tell`, the start is an iteration of its own."""
        self._follow_bounds()
        batch = self.annealer.batch if self.steps else 1
        while True:
            self._call(self.schedule.within_budget(batch - self.steps % batch, self.steps))
            self.schedule.cut_warm_up(self.steps)
            if batch == 1 or self._ends_iteration():
                return

    def _follow_bounds(self) -> None:
        """A callback may move them."""
        if (bounds := _bounds_of(self.annealer.problem)) != self._bounds:
            encoding = next(one for one in BY_NAME.values() if self.kernels == one.KERNELS)
            self.work = self.work._replace(space=encoding.space(self.annealer.problem))
            self._bounds = bounds

    def _call(self, steps: int) -> None:
        signals, evaluate, start = self.walk.call.signals, self._evaluation(), self._start
        signals[EVALUATE], signals[START] = id(evaluate), id(start) if self.starts else 0
        signals[PAUSE] = 0
        try:
            self.run(steps)
        finally:
            if signals[WAITING]:  # the evaluation has raised, and is the first thing to try again
                self._asked, self._fresh = self._candidate(), bool(signals[WAITING] == FRESH)
                signals[WAITING] = 0

    def _evaluation(self) -> Callable[[], object]:
        annealer, (row, violation, signals) = self.annealer, self.walk.call
        X, into = row[None], (self.walk.candidate[None], violation)
        evaluate: Scoring = annealer.evaluator.eval_again(
            annealer.problem, X, into, self._note, annealer
        )
        if (reading := self.schedule.next_reading()) is None:
            return evaluate

        def timed() -> None:
            evaluate()
            if time.time() >= reading:
                signals[PAUSE] = 1

        return timed

    def _note(self, outputs: dict[str, np.ndarray]) -> None:
        if "X" in outputs:
            self.work.candidate[:] = self.walk.call.row
        self.archive.outputs.keep()
        self.archive.outputs.note(self.steps, outputs)

    def _start(self) -> None:
        assert self.starts is not None
        self._write(self.starts.draw(self.annealer.random_state), "sampling gave")

    def offspring(self) -> Population:
        row, violation, signals = self.walk.call
        if signals[WAITING] or self._asked is not None:  # the row is ahead of its values
            return Population.empty()
        point = self.walk.candidate[None]
        return self.archive.individuals(row[None], point, violation, self.walk.steps - 1)

    def ask(self) -> Population:
        self._follow_bounds()
        start = self._start
        self.walk.call.signals[START] = id(start) if self.starts else 0
        return super().ask()

    def _candidate(self) -> Population:
        return new_population(self.work.candidate[None])

    def _take(self, X: Any) -> None:
        self.work.candidate[:] = self._write(X, "tell() was given")

    def _write(self, X: Any, source: str) -> np.ndarray:
        row = self.walk.call.row
        if not fits(X, row):
            raise InputError(
                f"{source} {X!r}, which is not {len(row)} numbers of the problem's type, "
                f"{row.dtype}; for other solutions, give the annealer a mutation"
            )
        row[:] = X
        return row


def _bounds_of(problem: Any) -> list[Any]:
    return [np.asarray(bound).tolist() for bound in (problem.xl, problem.xu)]


def _is_numbers(state: Any) -> bool:
    """numba would take a list or a set too, but as a copy."""
    if isinstance(state, tuple):
        return all(map(_is_numbers, state))
    return state is None or isinstance(state, np.ndarray | np.generic | int | float | str)
