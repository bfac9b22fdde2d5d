"""One run of the compiled loop: its arrays, and the calls that drive it."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled
from mobench.errors import InputError
from mobench.evolution.duplicates import PreferNew
from mobench.evolution.loop import (
    CHILDREN,
    FAILED,
    GENERATIONS,
    SIZE,
    SPENT,
    STOP,
    Found,
    Order,
    make_loop,
)
from mobench.evolution.rows import new_rows, new_seen
from mobench.evolution.variation import Brood
from mobench.modelling.compiled_problem import each_row
from mobench.modelling.encodings import BY_NAME, Encoded, encoded, with_crossover_eta
from mobench.modelling.kernels import Kernels, OffersKernels
from mobench.search.archive import Archive
from mobench.search.solutions import is_numeric


class Model(NamedTuple):
    """A problem as the loop sees it."""

    kernels: Kernels
    work: Any
    dtype: Any
    scores: bool
    """Whether the kernels evaluate. Otherwise the problem does, in Python."""
    checked: Callable[[np.ndarray], np.ndarray]


def model_of(problem: Problem, sampling: Any, eta: float | None) -> Model | None:
    """None where only pymoo operators can vary the solutions."""
    if isinstance(problem, OffersKernels) and (kernels := problem.kernels()):
        model = Model(
            kernels, problem.workspace(), np.dtype(problem.vtype or float), True, problem.checked
        )
    elif plain := encoded(problem, sampling):
        model = Model(
            plain.kernels, plain.work, plain.dtype, False, functools.partial(_checked, plain)
        )
    else:
        return None
    if eta and model.dtype.kind == "f":
        return model._replace(work=with_crossover_eta(model.work, eta))
    return model


def _checked(plain: Encoded, X: np.ndarray) -> np.ndarray:
    space, is_permutation = plain.work.space, plain.kernels == BY_NAME["permutation"].KERNELS
    if not ((space.low <= X) & (space.high >= X)).all() or (X.astype(plain.dtype) != X).any():
        raise ValueError("not of the encoding")
    if is_permutation and not np.diff(np.sort(X)).all():
        raise ValueError("not a permutation")
    return X


class Generations:
    """`owner` is the algorithm, with its operators chosen."""

    def __init__(self, owner: Any, model: Model, starts: int) -> None:
        self.owner, self.model, problem = owner, model, owner.problem
        self.found = Archive(problem.n_obj, problem, model.dtype)
        self.found.generation_of = self._generation_of
        self.room = max(owner.pop_size, owner.n_offsprings, starts)
        """The most children at a time."""
        size = 2 * owner.pop_size + self.room + 1
        self.rows = new_rows(size, problem, model.dtype, len(owner.fitness_names))
        self.counts = np.zeros(STOP + 1, dtype=np.int64)
        self.brood = Brood(
            first=owner.pop_size,
            crossover_probability=float(owner.mating.crossover.prob.get()),
            mutation_probability=float(owner.mating.mutation.prob.get()),
            distinct=isinstance(owner.mating.eliminate_duplicates, PreferNew),
            seen=new_seen(size, problem.n_var),
            waiting=np.zeros(self.room, dtype=np.int64),
            heads=np.zeros(size, dtype=np.int64),
            links=np.zeros(size, dtype=np.int64),
        )
        self._starts = 0
        # Compiles now, so that no run's clock includes it.
        self.sample(0)
        self._call(Order(0, 1, False, False, 0))

    @property
    def population(self) -> slice:
        return slice(0, int(self.counts[SIZE]))

    @property
    def children(self) -> slice:
        return slice(self.brood.first, self.brood.first + int(self.counts[CHILDREN]))

    @property
    def completed(self) -> int:
        return int(self.counts[GENERATIONS])

    def _generation_of(self, number: int) -> int:
        """In which generation, from 1, the evaluation with this number was made."""
        return int(max(1, 2 + (number - self._starts) // self.owner.n_offsprings))

    def rows_of(self, told: Any) -> np.ndarray | None:
        """The individuals' variables, or None where the loop cannot take them."""
        if not isinstance(told, Population) or not 0 < len(told) <= self.room:
            return None
        solutions = [individual.X for individual in told.tolist()]
        if not all(is_numeric(x) and x.shape == self.rows.X.shape[1:] for x in solutions):
            return None
        try:
            return self.model.checked(np.array(solutions))
        except ValueError:
            return None

    def sample(self, count: int) -> None:
        """Make random solutions the children."""
        self.counts[CHILDREN] = count
        X = self.rows.X[self.children]
        each_row(self.model.kernels).sample(self.model.work, X, self.owner.random_state)

    def breed(self, count: int) -> None:
        """Make children, and leave them unevaluated."""
        self.found.reserve(count)
        self._call(Order(count, self.owner.n_offsprings, True, False, 0))

    def take(self, X: np.ndarray, points: Floats, violations: Floats) -> None:
        """End a generation with these as its children."""
        self.counts[CHILDREN] = len(X)
        rows, children = self.rows, self.children
        rows.X[children], rows.points[children], rows.violations[children] = X, points, violations
        self.found.reserve(len(X))
        self._call(Order(len(X), len(X), False, False, 0))

    def advance(self, evaluations: int, vary: bool) -> None:
        """Whole generations. Without `vary` there is one, of the children that are there."""
        litter = self.owner.n_offsprings if vary else evaluations
        last, evaluate = int(self.counts[SPENT]) + evaluations, self._evaluation()
        while (left := last - int(self.counts[SPENT])) and not self.counts[STOP]:
            if self.model.scores:
                room = getattr(self.owner.evaluator, "until_checkpoint", left)
                left = left if left <= room else min(left, litter * max(1, int(room // litter)))
            spent, failed = self.counts[[SPENT, FAILED]].tolist()
            self.found.reserve(litter)
            self._call(Order(left, litter, vary, True, id(evaluate)))
            if self.model.scores:
                self._report(int(self.counts[SPENT]) - spent, int(self.counts[FAILED]) - failed)
        self.counts[STOP] = 0
        self.found.outputs.keep(self.rows.numbers)

    def _report(self, spent: int, failed: int) -> None:
        """A checkpoint within a generation gets the children up to it, and no more."""
        evaluator, rows, done = self.owner.evaluator, self.rows, 0
        while (room := getattr(evaluator, "until_checkpoint", spent)) < spent - done:
            part = slice(self.brood.first + done, self.brood.first + done + room)
            evaluator.take_rows(rows.X[part], rows.points[part], rows.violations[part], room, 0)
            done += room
        self.found.report(evaluator, spent - done, failed)

    def _evaluation(self) -> Callable[[], None]:
        owner, rows, counts, outputs = self.owner, self.rows, self.counts, self.found.outputs

        def evaluate() -> None:
            # A problem is given the algorithm, and may look at it, but these have no values yet.
            children, counts[CHILDREN] = self.children, 0
            owner.catch_up()
            points, violations, others = owner.evaluator.eval_rows(
                owner.problem, rows.X[children], owner
            )
            rows.points[children], rows.violations[children] = points, violations
            counts[CHILDREN] = len(points)
            if "X" in others:
                self._check_rewritten(rows.X[children])
            if others:
                outputs.note(int(counts[SPENT]), others)
            if owner.termination.force_termination:
                counts[STOP] = 1

        return evaluate

    def _check_rewritten(self, X: np.ndarray) -> None:
        try:
            self.model.checked(X)
        except ValueError:
            raise InputError(
                'the problem\'s out["X"] is outside its bounds or its encoding; '
                "for such solutions, pass compiled=False"
            ) from None

    def _call(self, order: Order) -> None:
        if not self.completed:
            self._starts = order.evaluations
        owner, found, (kernels, work, _, scores, _) = self.owner, self.found, self.model
        smooths = bool(owner.smoothing and scores and kernels.smooth)
        arrays = Found(found.front, found.solutions, found.numbers, found.unreported)
        run = compiled(make_loop(kernels, owner._rule(), scores, smooths))
        state, rng = owner.rule_state, owner.random_state
        try:
            run(self.rows, self.brood, self.counts, arrays, order, work, state, rng)
        except BaseException:
            self.counts[CHILDREN] = self.counts[STOP] = 0  # those rows are half written
            raise
