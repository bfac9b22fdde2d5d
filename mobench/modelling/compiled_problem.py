"""A base for problems with kernels, whose pymoo operators are then those very kernels."""

import functools
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled, kernel
from mobench.modelling.kernels import Kernels
from mobench.modelling.operators import Operators
from mobench.search.populations import new_population


class CompiledProblem(Problem):
    """A subclass gives `own_kernels`, `workspace` and `checked`.

    Its `export` must also work on a candidate that has not been evaluated. With constraints it
    gives its own `_evaluate`, since the kernels know only their total violation. Without a `cross`
    kernel, children are mutated copies of their parents.
    """

    own_kernels: ClassVar[Kernels]

    def workspace(self) -> Any:
        """A new named tuple of arrays and numbers, for one run."""
        raise NotImplementedError

    def checked(self, X: Any) -> np.ndarray:
        """A copy of the rows as `vtype`. Compiled code checks no index, so this does."""
        raise NotImplementedError

    def cross(self, parents: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The children of checked parents. Both have the shape (2, matings, variables)."""
        return _children(self, parents, rng)

    def operators(self) -> Operators:
        """New sampling, mutation and crossover for this encoding."""
        return kernel_operators()

    def kernels(self) -> Kernels | None:
        author = next(base for base in type(self).__mro__ if "own_kernels" in vars(base))
        return self.own_kernels if runs_as_written(self, author) else None

    def warm_up(self) -> None:
        """Compile the evaluation and the operators, so that no run's clock includes that."""
        CompiledProblem._evaluate(self, warm_up_operators(self), {})

    def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = np.empty((len(x), self.n_obj))
        each_row(self.own_kernels).score(self.workspace(), self.checked(x), out["F"])


def runs_as_written(problem: Problem, author: type) -> bool:
    """False where the kernels would bypass a subclass's evaluation or moves, or pymoo's hooks."""
    names = ("_evaluate", "do", "evaluate", "operators", "cross")
    inherited = all(
        name not in vars(problem) and getattr(type(problem), name) is getattr(author, name)
        for name in names
        if hasattr(author, name)
    )
    return inherited and problem.callback is None and problem.replace_nan_values_by is None


def kernel_operators() -> Operators:
    return Operators(StartSampling(), MoveMutation(), PairCrossover())


def warm_up_operators(problem: Any) -> Any:
    """Make two children."""
    rng = np.random.default_rng(0)
    pair = StartSampling()._do(problem, 2, random_state=rng)
    children = PairCrossover()._do(problem, pair[:, None], random_state=rng)
    return MoveMutation()._do(problem, children[:, 0], random_state=rng)


def _children(problem: Any, parents: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    kernels, children = problem.own_kernels, parents.copy()
    if kernels.cross is not None:
        each_row(kernels).cross(problem.workspace(), np.ascontiguousarray(parents), children, rng)
    return children


class _EachRow(NamedTuple):
    sample: Callable[[Any, np.ndarray, np.random.Generator], None]
    mutate: Callable[[Any, np.ndarray, np.random.Generator], None]
    cross: Callable[[Any, np.ndarray, np.ndarray, np.random.Generator], None]
    score: Callable[[Any, np.ndarray, Floats], None]


@functools.lru_cache(maxsize=16)
def each_row(kernels: Kernels) -> _EachRow:
    restart, propose, load = kernels.restart, kernels.propose, kernels.load
    evaluate, export = kernels.evaluate, kernels.export
    cross_pair: Any = kernels.cross

    @kernel
    def sample(work: Any, X: np.ndarray, rng: np.random.Generator) -> None:
        for row in range(len(X)):
            restart(work, rng)
            export(work, X[row])

    @kernel
    def mutate(work: Any, X: np.ndarray, rng: np.random.Generator) -> None:
        for row in range(len(X)):
            load(work, X[row])
            propose(work, rng)
            export(work, X[row])

    @kernel
    def cross(work: Any, X: np.ndarray, Y: np.ndarray, rng: np.random.Generator) -> None:
        for row in range(X.shape[1]):
            cross_pair(work, X[0, row], X[1, row], Y[0, row], Y[1, row], rng)

    @kernel
    def score(work: Any, X: np.ndarray, F: Floats) -> None:
        for row in range(len(X)):
            load(work, X[row])
            evaluate(work, F[row])

    return _EachRow(compiled(sample), compiled(mutate), compiled(cross), compiled(score))


class StartSampling(Sampling):
    """The annealers' random starts."""

    def _do(  # type: ignore[override]
        self, problem: Any, n_samples: int, *args: Any, random_state: Any = None, **kwargs: Any
    ) -> Any:
        X = np.zeros((n_samples, problem.n_var), dtype=problem.vtype)
        each_row(problem.own_kernels).sample(problem.workspace(), X, random_state)
        return X


class MoveMutation(Mutation):
    """With probability `prob`, one of the annealers' moves."""

    def __init__(self, prob: float = 1.0) -> None:
        super().__init__(prob=prob)

    def do(
        self,
        problem: Any,
        pop: Population,
        inplace: bool = True,
        *args: Any,
        random_state: Any = None,
        **kwargs: Any,
    ) -> Any:
        if self.prob.get() != 1 or not inplace or random_state is None:
            return super().do(problem, pop, inplace, *args, random_state=random_state, **kwargs)
        # No coin is tossed, so that an interpreted annealer draws just what a compiled one does.
        members = pop.tolist()
        X = self._do(problem, [individual.X for individual in members], random_state=random_state)
        for individual, variables in zip(members, X, strict=True):
            individual.X = variables.copy()
        return pop

    def _do(  # type: ignore[override]
        self, problem: Any, X: Any, *args: Any, random_state: Any = None, **kwargs: Any
    ) -> Any:
        Y = problem.checked(X)
        each_row(problem.own_kernels).mutate(problem.workspace(), Y, random_state)
        return Y


class PairCrossover(Crossover):
    """With probability `prob`, the problem's `cross`: two children of two parents."""

    def __init__(self, prob: float = 0.9) -> None:
        super().__init__(2, 2, prob=prob)

    def do(
        self,
        problem: Any,
        pop: Any,
        parents: Any = None,
        *args: Any,
        random_state: Any = None,
        **kwargs: Any,
    ) -> Any:
        if parents is not None or random_state is None:
            return super().do(problem, pop, parents, *args, random_state=random_state, **kwargs)
        # What pymoo's method does, on whole arrays.
        matings = np.asarray(pop).tolist()
        X = np.array([[parent.X for parent in mating] for mating in matings]).swapaxes(0, 1)
        crossed = random_state.random(len(pop)) < self.prob.get(size=len(pop))
        children = np.where(crossed[:, None], self._do(problem, X, random_state=random_state), X)
        return new_population(children.reshape(-1, problem.n_var))

    def _do(  # type: ignore[override]
        self, problem: Any, X: Any, *args: Any, random_state: Any = None, **kwargs: Any
    ) -> Any:
        parents = problem.checked(X.reshape(-1, problem.n_var)).reshape(X.shape)
        if isinstance(problem, CompiledProblem):  # a subclass may have its own
            return problem.cross(parents, random_state)
        return _children(problem, parents, random_state)
