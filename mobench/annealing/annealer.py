"""The annealing loop as a pymoo algorithm."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result

from mobench.annealing.encoded_search import EncodedSearch
from mobench.annealing.interpreted import MUTATION_KERNELS, MutationWorkspace, OperatorSearch
from mobench.annealing.kernel_search import KernelSearch
from mobench.annealing.loop import UNITS
from mobench.annealing.output import ArchiveOutput
from mobench.annealing.rules import STAY, Position, Step
from mobench.annealing.saved_solutions import Shelf, with_shelves
from mobench.annealing.search import Search
from mobench.annealing.starts import Starts
from mobench.annealing.walkers import with_walkers
from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import kernel
from mobench.errors import InputError
from mobench.modelling.encodings import Encoded, encoded
from mobench.modelling.kernels import Kernels, OffersKernels
from mobench.modelling.operators import operators_for
from mobench.modelling.real_variables import real_part
from mobench.search import parameters
from mobench.search.archive import Archive
from mobench.search.archived import ArchivedAlgorithm
from mobench.search.evaluation import QuickEvaluator
from mobench.search.overrides import overrides
from mobench.search.result import archive_result
from mobench.search.solutions import fits
from mobench.search.starts import checked_sampling

_PAPER_TEMPERATURES = (100.0, 1.0)
_STEPWISE = (
    *("has_next", "next", "infill", "advance"),
    *("_initialize_infill", "_infill", "_initialize_advance", "_advance"),
)
"""A subclass that overrides one of these expects each step to pass through it."""


class Annealer(ArchivedAlgorithm):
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
        batch: steps in one pymoo iteration: 20,000 on a problem with kernels, and otherwise 100.
            It sets how often callbacks and terminations are consulted, not how the search goes.
        compiled: False runs the same search interpreted. After `setup`, it says which is done.
        sampling, mutation, repair: pymoo operators in place of the problem's. A mutation or a
            repair runs interpreted, and a mutation also replaces the adaptive steps on real
            variables. `sampling` may be starting solutions: an array, a list or a `Population`.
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
    finalize: Any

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
        options["evaluator"] = options.get("evaluator") or QuickEvaluator()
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

    def turns(self, state: Any) -> tuple[Shelf, Integers] | None:
        """For a rule that takes up another row of one shelf at each step, and jumps nowhere else.

        Return that shelf, and the array whose first element names the row in turn. A problem's
        kernels then keep each row loaded, and the shelf holds only objectives and violations.
        """
        return None

    @staticmethod
    def accept(step: Step, state: Any, rng: np.random.Generator) -> bool:
        """Whether to move to the candidate."""
        raise NotImplementedError

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Any, rng: np.random.Generator) -> int:
        """Called before each move; answers `STAY`, `RESTART`, `JUMP` or `TRESPASS`."""
        return STAY

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        self.check_problem(problem)
        self.state = self.new_state(problem, self.random_state)
        self._search = self._new_search(problem)
        self.batch = self.batch or self._search.usual_batch
        self._search.prepare()
        self.compiled = self._search.compiled

    def _new_search(self, problem: Problem) -> Search:
        kernels, work = self._neighbourhood(problem)
        if kernels != MUTATION_KERNELS:
            return KernelSearch(self, kernels, work)
        if encoding := self._encoding(problem):
            starts = None if self.sampling is None else Starts(problem, self.sampling)
            if starts is None or all(fits(X, encoding.work.candidate) for X in starts.examples()):
                return EncodedSearch(self, encoding, starts)
        sampling, mutation = self._operators(problem)
        work = MutationWorkspace(problem, sampling, mutation, self.repair, self.smoothing)
        if self.mutation is None:
            work.reals = real_part(problem, self.sampling)
        return OperatorSearch(self, kernels, work)

    def _neighbourhood(self, problem: Problem) -> tuple[Kernels, Any]:
        """The problem's own kernels and a workspace, or else `MUTATION_KERNELS`."""
        custom = any(part is not None for part in (self.sampling, self.mutation, self.repair))
        if not self.compiled or custom or not isinstance(problem, OffersKernels):
            return MUTATION_KERNELS, None
        if (kernels := problem.kernels()) is None:
            return MUTATION_KERNELS, None
        if (turns := self.turns(self.state)) is None:
            return kernels, problem.workspace()
        shelf, turn = turns
        blank = np.empty((len(shelf.points), 0))
        self.state = with_shelves(self.state, lambda one: blank if one is shelf else one.solutions)
        return with_walkers(kernels, problem.workspace(), len(blank), turn, problem.n_obj)

    def _encoding(self, problem: Problem) -> Encoded | None:
        own_moves = self.mutation is not None or self.repair is not None
        return None if own_moves else encoded(problem, self.sampling)

    def _operators(self, problem: Problem) -> tuple[Any, Any]:
        sampling, mutation = self.sampling, self.mutation
        if sampling is None or mutation is None:
            usual = operators_for(problem, sampling, mutation)
            sampling = usual.sampling if sampling is None else sampling
            mutation = usual.mutation if mutation is None else mutation
        return sampling, mutation

    @property
    def runs_batches(self) -> bool:
        """Whether nobody needs to see each step's individual."""
        own = overrides(self, Annealer, _STEPWISE)
        return self.archive is None and not own and self._search.runs_batches

    def next_batch(self) -> None:
        """As `next`, but to the end of an iteration and without individuals, where it can."""
        if not self.runs_batches:
            self.next()
            return
        if not self.is_initialized:
            self._initialize()
        self._search.run_batch()
        vars(self).pop("off", None)
        self.is_initialized = True
        self._post_advance()
        if self.termination.has_terminated():
            self.finalize()

    def _infill(self) -> Population:
        return self._search.ask()

    def _initialize_advance(self, infills: Any = None, **kwargs: Any) -> None:
        self._advance(infills)

    def _advance(self, infills: Any = None, **kwargs: Any) -> bool:
        return self._search.tell(infills)

    def _own_archive(self) -> Archive:
        return self._search.archive

    @cached_property
    def off(self) -> Population:  # type: ignore[override]
        return self._search.offspring()

    def result(self) -> Result:
        self._set_optimum()
        if "opt" in vars(self):  # a subclass has chosen its own
            return super().result()
        return archive_result(self, self._search.archive)
