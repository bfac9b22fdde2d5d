"""The kernels of a `FunctionProblem`: its encoding's, joined to the user's functions."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import copy_into
from mobench.errors import InputError
from mobench.modelling.encodings import BY_NAME
from mobench.modelling.encodings.workspace import Space
from mobench.modelling.kernels import Kernels
from mobench.modelling.returned import put

Function = Callable[..., Any]

_EQUALITY_TOLERANCE = 1e-4  # pymoo's
_WRONG_COUNT = "the problem did not return n_obj + n_ieq_constr + n_eq_constr values for a solution"
_INVALID_MOVE = "the problem's move made a solution that its bounds or its encoding do not allow"


class Call(NamedTuple):
    data: Any
    inequalities: int
    x: NDArray[Any]
    before: NDArray[Any]
    values: Floats
    """The user's functions are given these three copies, which they may alter."""


class Work(NamedTuple):
    current: NDArray[Any]
    candidate: NDArray[Any]
    space: Space
    call: Call
    values: Floats
    """The candidate's objectives and constraints."""
    current_values: Floats
    """NaN where they are not known."""


class _FunctionKernels(Kernels):
    recipe: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return function_kernels, self.recipe


@functools.lru_cache(maxsize=64)
def function_kernels(
    encoding: str, function: Function, move: Function | None, update: Function | None
) -> Kernels:
    kernels: Kernels = BY_NAME[encoding].KERNELS
    kernels = kernels._replace(evaluate=_evaluation(function))
    if move is not None:
        kernels = kernels._replace(propose=_proposal(move, encoding == "permutation"), mutate=None)
    if update is not None:
        kernels = _incremental(kernels, update)
    joined = _FunctionKernels(*kernels)
    joined.recipe = encoding, function, move, update
    return joined


@functools.lru_cache(maxsize=64)
def on_rows(function: Function) -> Callable[[Any, Any, Floats], None]:
    write = _writer(function)

    @kernel
    def write_rows(X: Any, data: Any, values: Floats) -> None:
        for row in range(len(X)):
            write(X[row], data, values[row])

    return write_rows


@functools.lru_cache(maxsize=64)
def _writer(function: Function) -> Callable[[Any, Any, Floats], None]:
    jitable(function)

    @jitable  # it must release an array that the function returns
    def write(x: Any, data: Any, values: Floats) -> None:
        if put(function(x, data), values, 0) != len(values):
            raise InputError(_WRONG_COUNT)

    return write


@kernel
def _violation(work: Work, objectives: Floats) -> float:
    """Write the objectives, and return pymoo's CV, which is NaN if a constraint is."""
    copy_into(objectives, work.values)
    equalities, unequal, equal = len(objectives) + work.call.inequalities, 0.0, 0.0
    for i in range(len(objectives), equalities):
        unequal += 0.0 if work.values[i] <= 0 else work.values[i]
    for i in range(equalities, len(work.values)):
        excess = abs(work.values[i]) - _EQUALITY_TOLERANCE
        equal += 0.0 if excess <= 0 else excess
    return unequal + equal


def _evaluation(function: Function) -> Callable[[Work, Floats], float]:
    write = _writer(function)

    @kernel
    def evaluate(work: Work, objectives: Floats) -> float:
        copy_into(work.call.x, work.candidate)
        write(work.call.x, work.call.data, work.values)
        return _violation(work, objectives)

    return evaluate


@kernel
def _is_allowed(space: Space, x: Any, distinct: bool) -> bool:
    allowed = True
    for i in range(len(x)):
        allowed &= space.low[i] <= x[i] <= space.high[i]
    if allowed and distinct:
        for i in range(len(x)):
            space.scratch[int(x[i])] = i
        for i in range(len(x)):
            allowed &= space.scratch[int(x[i])] == i
    return allowed


def _proposal(move: Function, distinct: bool) -> Callable[[Work, np.random.Generator], None]:
    jitable(move)

    @jitable
    def call(x: Any, data: Any, rng: np.random.Generator) -> None:
        move(x, data, rng)

    @kernel
    def propose(work: Work, rng: np.random.Generator) -> None:
        copy_into(work.candidate, work.current)
        call(work.candidate, work.call.data, rng)
        if not _is_allowed(work.space, work.candidate, distinct):
            raise InputError(_INVALID_MOVE)

    return propose


def _incremental(kernels: Kernels, update: Function) -> Kernels:
    """`update` serves from a commit on. After a load or a start, the function costs no more."""
    start, in_full, keep, take = kernels.restart, kernels.evaluate, kernels.commit, kernels.load
    jitable(update)

    @jitable
    def write(call: Call, values: Floats) -> None:
        if put(update(call.x, call.before, call.values, call.data), values, 0) != len(values):
            raise InputError(_WRONG_COUNT)

    @kernel
    def evaluate(work: Work, objectives: Floats) -> float:
        for value in work.current_values:
            if not abs(value) < np.inf:
                return in_full(work, objectives)
        copy_into(work.call.x, work.candidate)
        copy_into(work.call.before, work.current)
        copy_into(work.call.values, work.current_values)
        write(work.call, work.values)
        return _violation(work, objectives)

    @kernel
    def restart(work: Work, rng: np.random.Generator) -> None:
        work.values[0] = work.current_values[0] = np.nan
        start(work, rng)

    @kernel
    def commit(work: Work) -> None:
        copy_into(work.current_values, work.values)
        keep(work)

    @kernel
    def load(work: Work, x: Any) -> None:
        work.values[0] = work.current_values[0] = np.nan
        take(work, x)

    return kernels._replace(restart=restart, evaluate=evaluate, commit=commit, load=load)
