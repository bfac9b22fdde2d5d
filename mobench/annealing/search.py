"""One annealer's run: the loop's arguments, and the archive that it fills."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from mobench.annealing.escape import new_escape
from mobench.annealing.loop import Call, Loop, Rule, Walk, make_loop
from mobench.annealing.real_moves import new_strides, real_move_of
from mobench.annealing.rules import Position
from mobench.annealing.schedule import Schedule
from mobench.compiling.compilation import compiled
from mobench.modelling.kernels import Kernels
from mobench.search.archive import Archive, scores
from mobench.search.front import offer


class Search:
    """The base of the three ways to run the loop. It steps by `ask` and `tell`, interpreted."""

    usual_batch = 100
    calls_python = False

    def __init__(self, annealer: Any, kernels: Kernels, work: Any, dtype: Any = None) -> None:
        self.annealer, self.kernels, self.work = annealer, kernels, work
        self.compiled = False
        self.archive = Archive(annealer.problem.n_obj, annealer.problem, dtype)
        self.schedule, self.walk = Schedule(annealer), _new_walk(self.archive, self._adapted())
        self._asked: Population | None = None
        self._fresh = True

    def prepare(self) -> None:
        """Compile, so that no run's clock includes it."""
        compiled(offer)(self.archive.front, self.walk.candidate, math.inf)

    @property
    def steps(self) -> int:
        return int(self.walk.steps[0])

    @property
    def runs_batches(self) -> bool:
        """Whether `run_batch` and `offspring` can now stand in for `ask` and `tell`."""
        return False

    def run_batch(self) -> None:
        """Make the steps that are left of an iteration, and count them."""
        raise NotImplementedError

    def offspring(self) -> Population:
        """What the last batch's last `ask` would have given, evaluated."""
        raise NotImplementedError

    def ask(self) -> Population:
        """One candidate, not evaluated."""
        if self._asked is None:
            self._fresh = self.loop(False).propose(*self.arguments())
            self._asked = self._candidate()
        return self._asked

    def tell(self, infills: Any) -> bool:
        """Take in the evaluated candidate, and say whether the iteration is over."""
        told = Population.create(infills) if isinstance(infills, Individual) else infills
        if told is None or len(told) != 1 or len(told[0].F) != len(self.walk.candidate):
            raise ValueError("tell() takes the one individual that ask() gave, evaluated")
        points, violations = scores(told)
        # However a failure was marked, the rule sees the same.
        self.walk.candidate[:] = points[0] if violations[0] < math.inf else math.nan
        self._take(told[0].X)
        self._asked = None
        slot = self.loop(False).decide(*self.arguments(), self._fresh, float(violations[0]))
        if slot >= 0:
            self.archive.hold(slot, told[0])
        self.schedule.cut_warm_up(self.steps)
        return self._ends_iteration()

    def _ends_iteration(self) -> bool:
        return self.steps % self.annealer.batch == 0 or self.schedule.is_spent(self.steps)

    def _candidate(self) -> Population:
        raise NotImplementedError

    def _take(self, X: Any) -> None:
        """Make `X` the candidate: the caller may have altered what it was given."""
        raise NotImplementedError

    def loop(self, to_compile: bool) -> Loop:
        annealer = self.annealer
        rule = Rule(annealer.accept, annealer.steer, annealer.tracks_solution, annealer.smoothing)
        # The archive is compiled even for an interpreted walk: it may hold thousands of points.
        archive = offer if to_compile else compiled(offer)
        pair = len(self.walk.candidate) == 2 and not self.calls_python
        return make_loop(self.kernels, rule, archive, pair, self.calls_python, self._real_move())

    def _real_move(self) -> Callable[[Any, Any], None] | None:
        return real_move_of(self.kernels)

    def _adapted(self) -> int:
        """How many variables have a step size."""
        return len(self.archive.solutions[0]) if self._real_move() else 0

    def arguments(self) -> tuple[Any, ...]:
        """What the loop's functions take, with room in the archive for another member."""
        archive, walk = self.archive, self.walk
        archive.reserve(1)
        if walk.position.solutions is not archive.solutions:
            here = walk.position._replace(front=archive.front, solutions=archive.solutions)
            self.walk = walk._replace(
                position=here, numbers=archive.numbers, unreported=archive.unreported
            )
        cooling, annealer = self.schedule.cooling(self.steps), self.annealer
        return self.walk, cooling, self.work, annealer.state, annealer.random_state

    def run(self, steps: int) -> int:
        """Call the loop once, and return how many of the steps it made."""
        run = self.loop(self.compiled).run
        return (compiled(run) if self.compiled else run)(*self.arguments(), steps)


def _new_walk(archive: Archive, adapted: int) -> Walk:
    k, blank = archive.front.points.shape[1], archive.solutions[0]
    position = Position(
        solution=blank.copy(),
        objectives=np.zeros(k),
        violation=np.full(1, np.inf),
        scale=np.ones(k),
        front=archive.front,
        solutions=archive.solutions,
    )
    return Walk(
        position=position,
        candidate=np.zeros(k),
        before=np.zeros(k),
        after=np.zeros(k),
        delta=np.zeros(k),
        samples=np.zeros(k, dtype=np.int64),
        steps=np.zeros(1, dtype=np.int64),
        failures=np.zeros(1, dtype=np.int64),
        numbers=archive.numbers,
        unreported=archive.unreported,
        call=Call(blank.copy(), np.zeros(1), np.zeros(4, dtype=np.int64)),
        strides=new_strides(adapted),
        escape=new_escape(len(blank)),
    )
