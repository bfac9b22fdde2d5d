"""The generation loop as a pymoo algorithm."""

import time
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.result import Result

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable
from mobench.errors import InputError
from mobench.evolution.adapters import OneChildEach, RuleSelection, RuleSurvival
from mobench.evolution.breeding import CarefulMating
from mobench.evolution.customising import (
    has_own_operators,
    has_own_steps,
    part_of_rule,
    settings_of,
)
from mobench.evolution.generations import Generations, model_of
from mobench.evolution.individuals import Individuals
from mobench.evolution.interpreted import InterpretedGenetic
from mobench.evolution.rules import Members, Pool, Rule
from mobench.evolution.selection import binary_tournaments
from mobench.modelling.compiler_errors import check_rule, compiling
from mobench.modelling.smoothing import smoother_for
from mobench.search import batching, parameters
from mobench.search.archive import scores
from mobench.search.budget import cut_to_budget
from mobench.search.evaluation import takes_rows
from mobench.search.populations import new_population
from mobench.search.result import archive_result


class Genetic(InterpretedGenetic):
    """Base of the genetic algorithms. A subclass gives `survive`, and may give `select`.

    It takes the problem's operators, keeps the budget and returns the archive. It may stand before
    one of pymoo's classes among the bases.

    Args:
        pop_size, n_offsprings: the population, and the children in a generation. Given alone,
            `pop_size` sets both. By default as `defaults` says.
        crossover_probability, mutation_probability: by default those of the operators.
        smoothing: whether selection sees the problem's smoothed objectives, where it offers any.
        eliminate_duplicates: whether to mate again for a child that is already in the population.
        compiled: False runs all in Python, with pymoo's operators, so that a rule can be debugged.
        sampling: a pymoo operator, or starting solutions: an array, a list or a `Population`.
        crossover, mutation, repair, selection, survival, mating: pymoo operators in place of the
            problem's and the class's. With any of them the generations run in Python.
        options: those of pymoo's class.
    """

    fitness_names: ClassVar[tuple[str, ...]] = ("fitness",)
    children_per_mating: ClassVar[int] = 2
    sees_infeasible: ClassVar[bool] = False

    n_iter: Any
    random_state: np.random.Generator

    def __init__(
        self, pop_size: int | None = None, *, compiled: bool = True, **options: Any
    ) -> None:
        if self._has_rule():
            if (children := self.children_per_mating) not in (1, 2):
                raise InputError(f"children_per_mating must be 1 or 2, not {children!r}")
            options["survival"] = options.get("survival") or RuleSurvival(self)
            options["selection"] = options.get("selection") or RuleSelection(self)
        super().__init__(pop_size, **options)
        self.advance_after_initial_infill: bool = self.advance_after_initial_infill or isinstance(
            self.survival, RuleSurvival
        )
        self.compiled = self.compiles_rule = parameters.flag("compiled", compiled)
        self._generations: Generations | None = None

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Any:
        """The rule's own state for one run: an array, or a named tuple of arrays and numbers."""
        return np.empty(0)

    @staticmethod
    @jitable
    def select(members: Members, parents: Integers, state: Any, rng: np.random.Generator) -> None:
        """Fill `parents`, which has a row for each mating, with rows of `members`."""
        binary_tournaments(members, parents, rng)

    @staticmethod
    def survive(pool: Pool, state: Any, rng: np.random.Generator) -> Integers:
        """The next population, as at most `pool.places` rows of the pool."""
        raise NotImplementedError

    def _rule(self) -> Rule:
        select, survive = (part_of_rule(self, Genetic, name) for name in ("select", "survive"))
        return Rule(select, survive, self.children_per_mating, self.sees_infeasible)

    def _has_rule(self) -> bool:
        return part_of_rule(self, Genetic, "survive") is not Genetic.survive

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        with compiling(f"{type(self).__name__} for {type(problem).__name__}"):
            super()._setup(problem, **kwargs)

    def _prepare(self, problem: Problem, given: tuple[Any, ...]) -> None:
        if self._has_rule():
            self._prepare_rule(problem)
        elif self.survival is None and not has_own_steps(self, Genetic):
            raise InputError(f"{type(self).__name__} has no `survive`, and no pymoo `survival`")
        sampling, eta = given[0], self._defaults.crossover_eta
        own = any(part is not None for part in given[1:]) or has_own_operators(self)
        ours = self.compiles_rule and not own and not has_own_steps(self, Genetic)
        model = model_of(problem, sampling, eta) if ours else None
        self.compiled = model is not None
        if model is None:
            super()._prepare(problem, given)
            for part in (self.survival, getattr(self.mating, "selection", None)):
                if isinstance(part, RuleSurvival | RuleSelection):
                    part.compile(problem)
            return
        self._samples, self._counted, self._pace = sampling is None, 0, 1
        self._generations = Generations(
            self, model, 0 if self._starts is None else len(self._starts)
        )
        self._individuals, self._found = Individuals(self._generations), self._generations.found
        self._settings = settings_of(self)

    def _prepare_rule(self, problem: Problem) -> None:
        self.rule_state = type(self).new_state(self, problem, self.random_state)
        if self.compiles_rule and isinstance(self.survival, RuleSurvival):
            arguments = {"select": "members, parents, state, rng", "survive": "pool, state, rng"}
            check_rule(type(self).__name__, self._rule(), self.rule_state, **arguments)
        if self.children_per_mating == 1 and type(self.mating) is CarefulMating:
            self.mating = OneChildEach(self.mating)

    def _loop(self) -> Generations | None:
        """The compiled loop, until a callback or a script alters the population or an operator."""
        if self._generations is not None:
            shown = self.is_initialized and "pop" in vars(self)
            altered = shown and not self._individuals.is_as_shown(self.pop)
            if altered or settings_of(self) != self._settings:
                self._leave_loop()
        return self._generations

    def _leave_loop(self) -> None:
        self.pop, self.off, self.opt = self.pop, self.off, self.opt
        self._any_failed = self.is_initialized and np.inf in scores(self.pop)[1]
        self._smoother = smoother_for(self.problem) if self.smoothing else None
        self._generations, self.compiled = None, False

    @cached_property
    def pop(self) -> Any:  # type: ignore[override]
        return self._individuals.population()

    @cached_property
    def off(self) -> Any:  # type: ignore[override]
        return self._individuals.children()

    @cached_property
    def opt(self) -> Any:  # type: ignore[override]
        super()._set_optimum()
        return self.opt

    def population_rows(self) -> tuple[np.ndarray, Floats, Floats] | None:
        """The population's variables, objectives and violations, while the loop holds them."""
        if (loop := self._loop()) is None or not self.is_initialized:
            return None
        rows, place = loop.rows, loop.population
        return rows.X[place].copy(), rows.points[place].copy(), rows.violations[place].copy()

    def catch_up(self) -> None:
        """Count the generations that the loop has made, and drop what was shown of earlier ones."""
        assert self._generations is not None
        if made := self._generations.completed - self._counted:
            self.n_iter, self._counted = self.n_iter + made, self._counted + made
            self.is_initialized = True
            for name in ("pop", "off", "opt"):
                vars(self).pop(name, None)

    def run(self) -> Result:
        while self.has_next():
            self.next_batch()
        return self.result()

    def next_batch(self) -> None:
        """As `next`, but many generations at once where nobody waits to see each."""
        began, generations = time.perf_counter(), 1
        if self._loop() is not None and self.is_initialized:
            generations = min(self._pace, batching.unwatched_iterations(self))
        if generations == 1:
            self.next()
        else:
            self._run(generations)
        if self._generations is not None:
            self._pace = batching.next_size(
                generations, time.perf_counter() - began, self.termination
            )

    def next(self) -> None:
        looped = self._loop() is not None and takes_rows(self.evaluator)
        if looped and (self.is_initialized or self._samples):
            self._run(1)
        else:
            super().next()

    def _run(self, generations: int) -> None:
        loop, vary = self._generations, self.is_initialized
        assert loop is not None
        count = self._cut(generations * self.n_offsprings if vary else self.pop_size)
        if not vary:
            self._initialize()
            loop.sample(count)
        try:
            loop.advance(count, vary)
        finally:
            self.catch_up()
        self._end_generation()

    def _cut(self, count: int) -> int:
        return cut_to_budget(count, self.termination, self.evaluator.n_eval)

    def _end_generation(self) -> None:
        self.n_iter -= 1  # pymoo counts a generation after its callback
        self._post_advance()
        if self.archive is not None:
            self.archive: Any = self.archive.add(self.off)
        if self.termination.has_terminated():
            self.finalize()

    def _initialize_infill(self) -> Any:
        if (loop := self._loop()) is None or not self._samples:
            return super()._initialize_infill()
        loop.sample(self._cut(self.pop_size))
        return new_population(loop.rows.X[loop.children])

    def _infill(self) -> Any:
        if (loop := self._loop()) is None:
            return super()._infill()
        _ = self.off  # while the rows still hold them
        loop.breed(self._cut(self.n_offsprings))
        return new_population(loop.rows.X[loop.children])

    def advance(self, infills: Population | None = None, **kwargs: Any) -> Any:
        loop = self._loop()
        X = None if loop is None or kwargs else loop.rows_of(infills)
        if loop is None or X is None or infills is None:
            if loop is not None:
                self._leave_loop()
            return super().advance(infills, **kwargs)
        points, violations = scores(infills)
        for row in np.flatnonzero(violations == np.inf):
            infills[row].CV = np.full(1, np.inf)
        self._found.add_scored(infills, points, violations)
        loop.take(X, points, violations)
        self._individuals.adopt(infills)
        self.catch_up()
        self._end_generation()
        return self.result() if self.termination.has_terminated() else self.opt

    def _set_optimum(self, **kwargs: Any) -> None:
        if self._generations is None:
            super()._set_optimum(**kwargs)

    def result(self) -> Result:
        if self._generations is None or "opt" in vars(self):
            return super().result()
        return archive_result(self, self._found, self._individuals.snapshot())
