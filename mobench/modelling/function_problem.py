"""A compiled problem from one plain function of a solution."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled
from mobench.errors import InputError
from mobench.modelling.compiled_problem import (
    each_row,
    kernel_operators,
    runs_as_written,
    warm_up_operators,
)
from mobench.modelling.compiler_errors import compiling
from mobench.modelling.encodings import BY_NAME
from mobench.modelling.encodings.workspace import Space
from mobench.modelling.function_data import compilable
from mobench.modelling.function_kernels import Call, Work, function_kernels, on_rows
from mobench.modelling.kernels import Kernels
from mobench.modelling.operators import Operators
from mobench.modelling.returned import put
from mobench.search.parameters import choice, count

_ARGUMENTS = {
    "function": ("x", "data"),
    "move": ("x", "data", "rng"),
    "update": ("x", "before", "values", "data"),
}
_MOVE_TRIALS = 1000


class FunctionProblem(Problem):
    """A subclass states its `encoding` and gives a `function`, which numba compiles.

        class Parabolas(FunctionProblem):
            encoding = "real"  # or "integer", "binary", "permutation"

            def __init__(self, apart=2.0):
                super().__init__(n_var=1, n_obj=2, xl=-5, xu=5, data=apart)

            @staticmethod
            def function(x, data):
                return x[0] ** 2, (x[0] - data) ** 2

    `function` returns the objectives, then the inequality constraints (met at 0 or below), then the
    equalities. `data` is a number, an array, or a tuple or NamedTuple of those. Binary variables
    and permutations need no bounds; `xl=1` makes a permutation count from 1.

    Two more static methods are optional:

    - `move(x, data, rng)` changes `x` in place into a neighbour. It replaces the encoding's
      mutation for every algorithm, and only then has the problem `operators()`.
    - `update(x, before, values, data)` returns what `function(x, data)` would, given the `values`
      of the solution `before`, which is one move away. Annealers call it in place of `function`.

    For a workspace or a crossover of your own, subclass `CompiledProblem`.
    """

    encoding: str
    function: Callable[..., Any]
    move: Callable[..., Any] | None = None
    update: Callable[..., Any] | None = None
    data: Any

    def __init__(
        self,
        n_var: int,
        n_obj: int,
        n_ieq_constr: int = 0,
        n_eq_constr: int = 0,
        xl: Any = None,
        xu: Any = None,
        data: Any = None,
    ) -> None:
        name = type(self).__name__
        if not hasattr(self, "encoding"):
            raise InputError(f"{name} needs an `encoding`: one of {', '.join(map(repr, BY_NAME))}")
        kind = BY_NAME[choice(f"{name}.encoding", self.encoding, tuple(BY_NAME))].TYPE
        super().__init__(  # type: ignore[no-untyped-call]
            n_var=count("n_var", n_var),
            n_obj=count("n_obj", n_obj),
            n_ieq_constr=count("n_ieq_constr", n_ieq_constr, least=0),
            n_eq_constr=count("n_eq_constr", n_eq_constr, least=0),
            vtype=type(kind(0).item()),
        )
        self.data = compilable(data, f"{name}: data")
        self._set_bounds(xl, xu)
        self._check_functions()
        self._check_move()

    def _set_bounds(self, xl: Any, xu: Any) -> None:
        if self.encoding == "binary":
            xl, xu = 0 if xl is None else xl, 1 if xu is None else xu
        self.xl, self.xu = xl, xu
        space = self._space()
        self.xl, self.xu = space.low, space.high
        if self.encoding == "permutation" and not all(
            given is None or np.all(np.equal(given, bound[0]))
            for given, bound in ((xl, space.low), (xu, space.high))
        ):
            n, name = self.n_var, type(self).__name__
            raise InputError(f"{name}: a permutation is from 0 to {n - 1}, or from 1 to {n}")

    def _check_functions(self) -> None:
        """With one trial in Python, which checks each index as compiled code does not."""
        for name, arguments in _ARGUMENTS.items():
            if name == "function" or self._own(name) is not None:
                try:
                    inspect.signature(self._own(name)).bind(*arguments)
                except TypeError:
                    raise InputError(
                        f"{type(self).__name__} needs `def {name}({', '.join(arguments)})`, "
                        "under @staticmethod"
                    ) from None
        work = self._workspace()
        BY_NAME[self.encoding].KERNELS.restart(work, np.random.default_rng(0))
        try:
            self.plain(work.candidate)
        except InputError:
            raise
        except IndexError as error:
            raise InputError(f"{type(self).__name__}.function: {error}") from error
        except Exception:  # compiled, log(0) is no error; and the compiler reports what is one
            return

    def _check_move(self) -> None:
        """One that makes a new array would leave every search standing still."""
        move, work, rng = self._own("move"), self._workspace(), np.random.default_rng(0)
        if move is None or not len(work.space.free):
            return
        for _ in range(_MOVE_TRIALS):
            BY_NAME[self.encoding].KERNELS.restart(work, rng)
            x = work.candidate.copy()
            try:
                getattr(move, "py_func", move)(x, self.data, rng)
            except Exception:  # left to the compiler, and to `mobench check`
                return
            if (x != work.candidate).any():
                return
        raise InputError(f"{type(self).__name__}.move must change x in place, as `x[:] = ...` does")

    def _own(self, name: str) -> Any:
        """An inherited `update` does not count for a subclass with another `function`."""
        for members in map(vars, (self, *type(self).__mro__)):
            if name in members:
                return getattr(members[name], "__func__", members[name])
            if name == "update" and "function" in members:
                break
        return None

    def _space(self) -> Space:
        space: Space = BY_NAME[self.encoding].space(self)
        return space

    def plain(self, x: Any) -> Floats:
        """The objectives and constraints of one solution, from the function run by Python."""
        function, values = self._own("function"), np.empty(self.n_obj + self.n_constr)
        with np.errstate(all="ignore"):
            returned = getattr(function, "py_func", function)(self.checked([x])[0], self.data)
        if (found := 0 if returned is None else put(returned, values, 0)) != len(values):
            raise InputError(
                f"{type(self).__name__}.function must return {len(values)} values "
                f"(n_obj + n_ieq_constr + n_eq_constr), and returned {found}"
            )
        return values

    def checked(self, X: Any) -> np.ndarray:
        """A copy of the rows as `vtype`. Whole numbers may serve as indices, so they must fit."""
        X, name = np.asarray(X), type(self).__name__
        if X.ndim != 2 or X.shape[1] != self.n_var:
            raise InputError(f"{name} takes rows of {self.n_var} variables, not shape {X.shape}")
        rows = np.array(X, dtype=float, order="C")
        if self.encoding == "real":
            return rows
        low, high = self.xl, self.xu
        for row, i in np.argwhere(~((low <= rows) & (rows <= high) & (rows == np.rint(rows)))):
            wanted = f"a whole number from {low[i]:.15g} to {high[i]:.15g}"
            raise InputError(f"{name}: x[{i}] is {rows[row, i]:.15g}, not {wanted}")
        if self.encoding == "permutation" and not np.diff(np.sort(rows)).all():
            raise InputError(f"{name}: a value stands twice in a permutation")
        return rows.astype(self.vtype)

    def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        values, equalities = self._values(self.checked(x)), self.n_obj + self.n_ieq_constr
        out["F"] = values[:, : self.n_obj]
        if self.n_ieq_constr:
            out["G"] = values[:, self.n_obj : equalities]
        if self.n_eq_constr:
            out["H"] = values[:, equalities:]

    def _values(self, X: np.ndarray) -> Floats:
        values = np.empty((len(X), self.n_obj + self.n_constr))
        with compiling(f"{type(self).__name__}.function"):
            compiled(on_rows(self._own("function")))(X, self.data, values)
        return values

    @property
    def own_kernels(self) -> Kernels:
        return function_kernels(self.encoding, *map(self._own, _ARGUMENTS))

    def kernels(self) -> Kernels | None:
        return self.own_kernels if runs_as_written(self, FunctionProblem) else None

    @property
    def operators(self) -> Callable[[], Operators]:
        """Absent without a `move`, so that an algorithm keeps its usual ones for the encoding."""
        if self._own("move") is None:
            raise AttributeError("operators")
        return kernel_operators

    def workspace(self) -> Work:
        # Each function is first compiled apart from any loop, so that an error is a clear one.
        work, X = self._workspace(), np.empty((0, self.n_var), dtype=self.vtype)
        values = self._values(X)
        if self._own("move") is not None:
            with compiling(f"{type(self).__name__}.move"):
                each_row(self.own_kernels).mutate(work, X, np.random.default_rng(0))
        if self._own("update") is not None:
            with compiling(f"{type(self).__name__}.update"):
                each_row(self.own_kernels).score(work, X, values)
        return work

    def _workspace(self) -> Work:
        current, candidate, x, before = np.zeros((4, self.n_var), dtype=self.vtype)
        values = np.full((3, self.n_obj + self.n_constr), np.nan)
        call = Call(self.data, self.n_ieq_constr, x, before, values[0])
        return Work(current, candidate, self._space(), call, values[1], values[2])

    def warm_up(self) -> None:
        """Compile the evaluation and the operators, so that no run's clock includes that."""
        self.workspace()
        if self._own("move") is not None:
            warm_up_operators(self)
