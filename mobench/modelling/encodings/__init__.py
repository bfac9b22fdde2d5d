"""Compiled starts, moves and crossovers for real, integer, binary and permutation variables."""

from typing import Any, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench.errors import InputError
from mobench.modelling.encodings import binary, integer, permutation, real
from mobench.modelling.encodings.workspace import Space, Variables
from mobench.modelling.kernels import Kernels
from mobench.modelling.operators import encoding_of, warn_of_guess

BY_NAME = {"real": real, "integer": integer, "binary": binary, "permutation": permutation}
"""Each has `KERNELS`, `TYPE` and `space(problem)`, which refuses bounds that it cannot take."""


class Encoded(NamedTuple):
    kernels: Kernels
    """Their `evaluate` knows no problem: `export` the candidate, and evaluate that."""
    work: Variables
    dtype: np.dtype[Any]


def encoded(problem: Problem, *given: object) -> Encoded | None:
    """The kernels that stand for `operators_for(problem, *given)`, if there are any."""
    if callable(getattr(problem, "operators", None)) or problem.n_var < 1:
        return None
    try:
        encoding = BY_NAME.get(encoding_of(problem, *given))
        if encoding is None:
            return None
        space = encoding.space(problem)
    except InputError:
        return None
    warn_of_guess(problem, *given)
    current, candidate = np.zeros((2, problem.n_var), dtype=encoding.TYPE)
    return Encoded(encoding.KERNELS, Variables(current, candidate, space), current.dtype)


def with_crossover_eta(work: Any, eta: float) -> Any:
    """The workspace with this index for SBX. Other crossovers take no notice."""
    if not isinstance(getattr(work, "space", None), Space):
        return work
    return work._replace(space=work.space._replace(crossover_eta=float(eta)))
