"""A genetic algorithm on pymoo's individuals and operators, with our budget and archive."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.variable import Real

from mobench.evolution.adapters import RuleSurvival
from mobench.evolution.breeding import CarefulMating, FailedLast
from mobench.evolution.duplicates import PreferNew
from mobench.modelling.operators import operators_for
from mobench.modelling.smoothing import smoother_for
from mobench.search import parameters
from mobench.search.archive import Archive, scores
from mobench.search.budget import cut_to_budget
from mobench.search.evaluation import QuickEvaluator
from mobench.search.populations import Unrepaired
from mobench.search.starts import checked_sampling, starting_population


class Breeding(NamedTuple):
    pop_size: int
    n_offsprings: int
    crossover_probability: float | None
    smoothing: bool = False
    crossover_eta: float | None = None
    """The index of SBX on real variables, where it is not 15."""
    mutated_share: float | None = None
    """The share of children that are mutated, on real variables, where it is not all."""


_TEXTBOOK = Breeding(100, 100, None)


class InterpretedGenetic(GeneticAlgorithm):
    """The part of `Genetic` that runs in Python, whatever the operators and the variables."""

    tuned: ClassVar[Breeding | None] = None
    chooses_operators: ClassVar[bool] = True

    problem: Problem
    pop: Any

    def __init__(
        self,
        pop_size: int | None = None,
        *,
        n_offsprings: int | None = None,
        crossover_probability: float | None = None,
        mutation_probability: float | None = None,
        smoothing: bool | None = None,
        eliminate_duplicates: Any = True,
        sampling: Any = None,
        crossover: Any = None,
        mutation: Any = None,
        repair: Any = None,
        **options: Any,
    ) -> None:
        parameters.check_keywords(type(self), options)
        for name in ("selection", "survival", "mating"):
            parameters.operator(name, options.get(name))
        if not hasattr(eliminate_duplicates, "do"):
            wanted = parameters.flag("eliminate_duplicates", eliminate_duplicates)
            eliminate_duplicates = PreferNew() if wanted else False
        super().__init__(
            pop_size=None if pop_size is None else parameters.count("pop_size", pop_size, least=2),
            n_offsprings=parameters.optional(parameters.count, "n_offsprings", n_offsprings),
            eliminate_duplicates=eliminate_duplicates,
            sampling=checked_sampling(sampling),
            crossover=parameters.operator("crossover", crossover),
            mutation=parameters.operator("mutation", mutation),
            repair=Unrepaired() if repair is None else parameters.operator("repair", repair),
            **{"evaluator": QuickEvaluator(), **options},
        )
        self.termination: Any = options.get("termination", self.termination)  # pymoo drops it
        self.crossover_probability = parameters.optional(
            parameters.share, "crossover_probability", crossover_probability
        )
        self.mutation_probability = parameters.optional(
            parameters.share, "mutation_probability", mutation_probability
        )
        self.smoothing = parameters.optional(parameters.flag, "smoothing", smoothing)

    def defaults(self, problem: Problem) -> Breeding:
        """What the user left out: `tuned` if the problem has its own moves, else the textbook's."""
        return self.tuned if self.tuned and hasattr(problem, "operators") else _TEXTBOOK

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        start, plain = self.initialization, type(self.mating) is Mating
        self.mating: Any = CarefulMating(self.mating) if plain else copy.copy(self.mating)
        mating = self.mating
        for name in ("mutation", "crossover"):  # a mating of the user's may have no use for them
            if not hasattr(mating, name):
                setattr(mating, name, False)
        given = (start.sampling, mating.mutation, mating.crossover)
        self._defaults = defaults = type(self).defaults(self, problem)
        self.pop_size: int = self.pop_size or defaults.pop_size
        self.n_offsprings: int = self.n_offsprings or defaults.n_offsprings
        if self.crossover_probability is None and mating.crossover is None:
            self.crossover_probability = defaults.crossover_probability
        if any(part is None for part in given):
            usual = operators_for(problem, *given)
            if defaults.crossover_eta and _is_for_reals(problem, usual.crossover):
                usual.crossover.eta = Real(defaults.crossover_eta)  # type: ignore[attr-defined]
            if defaults.mutated_share and _is_for_reals(problem, usual.crossover):
                usual.mutation.prob = Real(defaults.mutated_share)
            start.sampling, mating.mutation, mating.crossover = (
                default if part is None else part
                for part, default in zip(given, usual, strict=True)
            )
        mating.crossover = _with_probability(mating.crossover, self.crossover_probability)
        mating.mutation = _with_probability(mating.mutation, self.mutation_probability)
        self.smoothing = defaults.smoothing if self.smoothing is None else self.smoothing
        self._starts = starting_population(start.sampling, problem)
        self._any_failed = False
        super()._setup(problem, **kwargs)
        self._prepare(problem, given)

    def _prepare(self, problem: Problem, given: tuple[Any, ...]) -> None:
        """`given` are the user's sampling, mutation and crossover, or None."""
        self._found = Archive(problem.n_obj, problem)
        self._smoother = smoother_for(problem) if self.smoothing else None

    @property
    def compares_violations(self) -> bool:
        """Whether selection must look at `CV`, which is infinite for a failed evaluation."""
        return self._any_failed or bool(self.problem.has_constraints())

    def _initialize_infill(self) -> Any:
        given = self.initialization.sampling
        self.initialization.sampling = given if self._starts is None else self._starts
        try:
            return super()._initialize_infill()
        finally:
            self.initialization.sampling = given

    def infill(self) -> Any:
        children = super().infill()
        if children is None:
            return None
        return children[: cut_to_budget(len(children), self.termination, self.evaluator.n_eval)]

    def advance(self, infills: Population | None = None, **kwargs: Any) -> Any:
        if infills is not None and len(infills):
            points, violations = scores(infills)
            self._found.add_scored(infills, points, violations)
            for row in np.flatnonzero(violations == np.inf):
                infills[row].CV, self._any_failed = np.full(1, np.inf), True
        return super().advance(infills, **kwargs)

    def _infill(self) -> Any:
        with self._smoothed(self.pop):
            return super()._infill()

    def _initialize_advance(self, infills: Any = None, **kwargs: Any) -> Any:
        with self._smoothed(infills), self._failed_last():
            return super()._initialize_advance(infills, **kwargs)

    def _advance(self, infills: Any = None, **kwargs: Any) -> Any:
        with self._smoothed(self.pop, infills), self._failed_last():
            return super()._advance(infills, **kwargs)

    @contextmanager
    def _failed_last(self) -> Iterator[None]:
        survival = self.survival
        if self._any_failed and not isinstance(survival, RuleSurvival | None):
            self.survival: Any = FailedLast(survival)
        try:
            yield
        finally:
            self.survival = survival

    @contextmanager
    def _smoothed(self, *populations: Any) -> Iterator[None]:
        """Within, individuals show their stand-ins as `F`. Callbacks and results never do."""
        if self._smoother is None:
            yield
            return
        members = [one for some in populations if some is not None for one in some.tolist()]
        true = [member.F for member in members]
        if new := [member for member in members if "smoothed" not in member.data]:
            X, F = np.array([one.X for one in new]), np.array([one.F for one in new], dtype=float)
            for member, point in zip(new, self._smoother(X, F), strict=True):
                member.data["smoothed"] = point
        for member in members:
            member.F = member.data["smoothed"]
        try:
            yield
        finally:
            for member, point in zip(members, true, strict=True):
                member.F = point

    def _set_optimum(self, **kwargs: Any) -> None:
        # While all have failed, pymoo's output and terminations want an infeasible optimum.
        self.opt = self._found.population() if len(self._found) else self.pop[:1]


def _with_probability(operator: Any, probability: float | None) -> Any:
    if probability is None:
        return operator
    operator = copy.copy(operator)
    operator.prob = Real(probability)
    return operator


def _is_for_reals(problem: Problem, crossover: Any) -> bool:
    stock = not hasattr(problem, "operators")
    return stock and hasattr(crossover, "eta") and crossover.repair is None
