"""The annealing loop as a pymoo algorithm."""

import math
import time
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_time import TimeBasedTermination

from mobench.annealing.interpreted import MUTATION_KERNELS, MutationWorkspace
from mobench.annealing.loop import UNITS, Cooling, Loop, Rule, Walk, make_loop
from mobench.annealing.output import ArchiveOutput
from mobench.annealing.rules import STAY, Position, Step
from mobench.annealing.saved_solutions import for_objects, with_object_shelves
from mobench.compiling.compilation import compiled, kernel
from mobench.errors import InputError
from mobench.modelling.kernels import Kernels, OffersKernels
from mobench.modelling.operators import operators_for
from mobench.search import parameters
from mobench.search.archive import Archive, enlarged, scores
from mobench.search.budget import cut_to_budget, evaluation_limit
from mobench.search.front import offer
from mobench.search.solutions import blank_solutions, is_numeric
from mobench.search.starts import checked_sampling

WARM_UP = 100
"""Moves that sample the scales; a tenth of the budget where that is less."""

_WARM_UP_SHARE = 0.1
_BATCH = {True: 20_000, False: 100}
_PAPER_TEMPERATURES = (100.0, 1.0)


class Annealer(Algorithm):
    """Base of the annealers. A subclass gives `accept`, and may give `new_state` and `steer`.

    Args:
        initial_temperature, final_temperature: in `units`. By default the class's
            `temperatures` for "auto", and 100 and 1 for the others.
        units: of a change in an objective: "auto" (multiples of a typical move, sampled at the
            start), "raw" (the objective's own) or "percent" (of the current value).
        smoothing: whether the rule sees the problem's smoothed objectives, where it offers any.
            By default the class's `smooths` for "auto" units, and otherwise not.
        horizon: evaluations that cooling spans, unless the termination is a plain limit on
            evaluations or time. Without any termination the run ends there.
        batch: steps in one pymoo iteration: 20,000 compiled, 100 interpreted. It sets how often
            callbacks and terminations are consulted, and has no effect on the search.
        compiled: False runs interpreted even where the problem has kernels.
        sampling, mutation, repair: pymoo operators in place of the problem's; they run interpreted.
            `sampling` may also be starting solutions: an array, a list or a `Population`.
        options: those of pymoo's `Algorithm`.
    """

    temperatures: ClassVar[tuple[float, float]] = (0.03, 0.0003)
    smooths: ClassVar[bool] = False
    tracks_solution: ClassVar[bool] = False
    chooses_operators: ClassVar[bool] = True

    problem: Problem
    random_state: np.random.Generator
    termination: Any
    output: Any
    start_time: float

    def __init__(
        self,
        *,
        initial_temperature: float | None = None,
        final_temperature: float | None = None,
        units: str = "auto",
        smoothing: bool | None = None,
        horizon: int = 100_000,
        batch: int | None = None,
        compiled: bool = True,
        sampling: Any = None,
        mutation: Any = None,
        repair: Any = None,
        **options: Any,
    ) -> None:
        parameters.check_keywords(type(self), options)
        super().__init__(**options)
        self.output = self.output or ArchiveOutput()
        self.units = parameters.choice("units", units, UNITS)
        first, last = self.temperatures if units == "auto" else _PAPER_TEMPERATURES
        first = first if initial_temperature is None else initial_temperature
        last = last if final_temperature is None else final_temperature
        self.initial_temperature = parameters.positive("initial_temperature", first)
        self.final_temperature = parameters.positive("final_temperature", last)
        if last > first:
            raise InputError(f"final_temperature {last} is above initial_temperature {first}")
        smoothing = self.smooths and units == "auto" if smoothing is None else smoothing
        self.smoothing = parameters.flag("smoothing", smoothing)
        self.horizon = parameters.count("horizon", horizon)
        self.batch = None if batch is None else parameters.count("batch", batch)
        self.compiled = parameters.flag("compiled", compiled)
        self.sampling = checked_sampling(sampling)
        self.mutation = parameters.operator("mutation", mutation)
        self.repair = parameters.operator("repair", repair)

    def check_problem(self, problem: Problem) -> None:
        """Raise `InputError` if the parameters do not fit the problem."""

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Any:
        """The rule's own state for one run: an array, or a named tuple of arrays and numbers."""
        return np.empty(0)

    @staticmethod
    def accept(step: Step, state: Any, rng: np.random.Generator) -> bool:
        """Whether to move to the candidate."""
        raise NotImplementedError

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Any, rng: np.random.Generator) -> int:
        """Called before each move is proposed; answers `STAY`, `RESTART` or `JUMP`."""
        return STAY

    def setup(
        self, problem: Problem, verbose: bool = False, progress: bool = False, **kwargs: Any
    ) -> Algorithm:
        if kwargs.get("termination", self.termination) is None:
            kwargs["termination"] = MaximumFunctionCallTermination(self.horizon)
        return super().setup(problem, verbose, progress, **kwargs)

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        self.check_problem(problem)
        self.state = self.new_state(problem, self.random_state)
        self._kernels, self._work = self._neighbourhood(problem)
        self.compiled = self._kernels != MUTATION_KERNELS
        self.batch = self.batch or _BATCH[self.compiled]
        self._found = Archive(problem.n_obj, problem)
        self._walk = _new_walk(problem, self._found)
        self._fresh, self._longest_warm_up = True, 1 + WARM_UP
        self._asked: Population | None = None
        # Compiles now, so that no run's clock includes it.
        if self.compiled:
            self._run(0)
        else:
            compiled(offer)(self._found.front, self._walk.candidate, math.inf)

    def _neighbourhood(self, problem: Problem) -> tuple[Kernels, Any]:
        custom = any(part is not None for part in (self.sampling, self.mutation, self.repair))
        if self.compiled and not custom and isinstance(problem, OffersKernels):
            kernels = problem.kernels()
            if kernels is not None:
                return kernels, problem.workspace()
        sampling, mutation = self._operators(problem)
        work = MutationWorkspace(problem, sampling, mutation, self.repair, self.smoothing)
        return MUTATION_KERNELS, work

    def _operators(self, problem: Problem) -> tuple[Any, Any]:
        sampling, mutation = self.sampling, self.mutation
        if sampling is None or mutation is None:
            usual = operators_for(problem, sampling, mutation)
            sampling = usual.sampling if sampling is None else sampling
            mutation = usual.mutation if mutation is None else mutation
        return sampling, mutation

    @property
    def _steps(self) -> int:
        return int(self._walk.steps[0])

    def _loop(self) -> Loop:
        # The archive is compiled even for an interpreted walk: it may hold thousands of points.
        rule = Rule(self.accept, self.steer, self.tracks_solution, self.smoothing)
        archive = offer if self.compiled else compiled(offer)
        return make_loop(self._kernels, rule, archive, self.problem.n_obj == 2)

    def _cooling(self) -> Cooling:
        first, last = self.initial_temperature, self.final_temperature
        plain = isinstance(self.termination, MaximumFunctionCallTermination)
        limit = evaluation_limit(self.termination)
        span = int(limit) if plain and limit < math.inf else self.horizon
        warm_up = min(self._longest_warm_up, 1 + span // 10) if self.units == "auto" else 1
        origin, progress, rate = warm_up, 0.0, 1 / max(1, span - warm_up)
        if isinstance(self.termination, TimeBasedTermination) and self._steps:
            origin, progress = self._steps, self._time_spent()
            rate = progress / origin
        units = UNITS.index(self.units)
        return Cooling(first, last, math.log(last / first), units, warm_up, origin, progress, rate)

    def _time_spent(self) -> float:
        """As a share of a time limit, or 0 under any other termination."""
        if not isinstance(self.termination, TimeBasedTermination):
            return 0.0
        return max(0.0, time.time() - self.start_time) / self.termination.max_time

    def _cut_warm_up(self) -> None:
        """Between steps only, because a rule counts on `steer` before each `accept`."""
        if self._steps < self._longest_warm_up and self._time_spent() >= _WARM_UP_SHARE:
            self._longest_warm_up = self._steps

    def _arguments(self) -> tuple[Any, ...]:
        """What the loop's functions take, with room in the archive for another member."""
        self._found.reserve(1)
        walk, front = self._walk, self._found.front
        if len(front.slots) > len(walk.unreported):
            solutions = enlarged(walk.position.solutions, len(front.slots))
            position = walk.position._replace(front=front, solutions=solutions)
            unreported = enlarged(walk.unreported, len(front.slots))
            self._walk = walk._replace(position=position, unreported=unreported)
        return self._walk, self._cooling(), self._work, self.state, self.random_state

    def _run(self, steps: int) -> None:
        run = compiled(self._loop().run)
        while steps := steps - run(*self._arguments(), steps):
            pass

    def _batch_size(self) -> int:
        assert self.batch is not None
        steps = cut_to_budget(self.batch, self.termination, self._steps)
        steps = min(steps, getattr(self.evaluator, "until_checkpoint", steps))
        if isinstance(self.termination, TimeBasedTermination):
            steps = int(max(1, min(steps, self._steps_in_time())))
        return steps

    def _steps_in_time(self) -> float:
        """The rate is extrapolated, so after the warm-up a batch at most doubles the run."""
        done, spent = self._steps, self._time_spent()
        rate = done / spent if spent else done
        if done < self._longest_warm_up:
            return min(self._longest_warm_up - done, rate * (_WARM_UP_SHARE - spent))
        return min(done, rate * (1 - spent))

    def _initialize_infill(self) -> Population:
        return self._infill()

    def _infill(self) -> Population:
        """Compiled: a batch's new archive members, evaluated. Interpreted: one candidate."""
        if not self.compiled:
            if self._asked is None:
                self._fresh = self._loop().propose(*self._arguments())
                self._asked = self._work.population(self._work.candidate)
            return self._asked
        steps = self._batch_size()
        self._run(steps)
        self.evaluator.n_eval += steps
        if hasattr(self.evaluator, "failed"):
            self.evaluator.failed = int(self._walk.failures[0])
        self._cut_warm_up()
        if not len(self._found):  # every evaluation so far has failed
            return Population.empty()
        front, solutions = self._found.front, self._walk.position.solutions
        rows = np.flatnonzero(self._walk.unreported[front.slots[: len(self._found)]])
        for row in rows:
            slot = front.slots[row]
            self._found.hold(slot, _evaluated(solutions[slot], front.points[row], front))
        self._walk.unreported[:] = False
        # Never empty, because ask-and-tell code reads `pop.get("X")` as a matrix.
        return self._found.members(rows if len(rows) else np.zeros(1, dtype=np.int64))

    def _initialize_advance(self, infills: Any = None, **kwargs: Any) -> None:
        self._advance(infills)

    def _advance(self, infills: Any = None, **kwargs: Any) -> bool:
        """Take in an interpreted candidate, and say whether the iteration is over."""
        if self.compiled:
            return True
        told = Population.create(infills) if isinstance(infills, Individual) else infills
        if told is None or len(told) != 1 or len(told[0].F) != self.problem.n_obj:
            raise ValueError("tell() takes the one individual that ask() gave, evaluated")
        points, violations = scores(told)
        # However a failure was marked, the rule sees the same.
        self._walk.candidate[:] = points[0] if violations[0] < math.inf else math.nan
        self._work.take(told[0].X)
        self._asked = None
        self._make_room_for(self._work.candidate)
        self._loop().decide(*self._arguments(), self._fresh, float(violations[0]))
        self._found.hold(self._walk.unreported, told[0])
        self._walk.unreported[:] = False
        self._cut_warm_up()
        assert self.batch is not None
        spent = self._steps >= evaluation_limit(self.termination) or self._time_spent() >= 1
        return spent or self._steps % self.batch == 0

    def _make_room_for(self, X: Any) -> None:
        """From the first solution that is no row of numbers, all are kept whole, as objects."""
        here = self._walk.position
        if here.solution.dtype == object or (is_numeric(X) and X.shape == here.solution.shape):
            return
        solution, solutions = for_objects(here.solution[None])[0], for_objects(here.solutions)
        here = here._replace(solution=solution, solutions=solutions)
        self._walk, self.state = self._walk._replace(position=here), with_object_shelves(self.state)

    def _set_optimum(self) -> None:
        self.pop = self.opt = self._found.population()

    def result(self) -> Result:
        self._set_optimum()
        return super().result()


def _new_walk(problem: Problem, archive: Archive) -> Walk:
    k, capacity = problem.n_obj, len(archive.numbers)
    position = Position(
        solution=blank_solutions(problem, 1)[0],
        objectives=np.zeros(k),
        violation=np.full(1, np.inf),
        scale=np.ones(k),
        front=archive.front,
        solutions=blank_solutions(problem, capacity),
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
        unreported=np.zeros(capacity, dtype=np.bool_),
    )


def _evaluated(solution: np.ndarray, point: np.ndarray, front: Any) -> Individual:
    individual = Individual(X=solution.copy(), F=point.copy(), CV=front.violation.copy())
    individual.evaluated = {"F", "G", "H"}
    return individual
