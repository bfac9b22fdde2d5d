"""What a problem offers so that the annealers can search it at compiled speed."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from mobench.compiling.arrays import Floats


class Kernels(NamedTuple):
    """Functions over a workspace, which holds a current solution and one candidate.

    A candidate that is not committed is simply replaced by the next.
    """

    restart: Callable[[Any, np.random.Generator], None]
    """Make a random solution the candidate. It is always committed."""
    propose: Callable[[Any, np.random.Generator], None]
    """Make a random neighbour of the current solution the candidate."""
    evaluate: Callable[[Any, Floats], float]
    """Write the candidate's objectives, and return its constraint violation.

    The evaluation has failed if an objective is not finite, or the violation is NaN."""
    export: Callable[[Any, Any], None]
    """Write the evaluated candidate's variables."""
    commit: Callable[[Any], None]
    """Make the evaluated candidate the current solution."""
    load: Callable[[Any, Any], None]
    """Make the given variables the current solution."""
    smooth: Callable[[Any, Floats, Floats], None] | None = None
    """Given the objectives of the candidate, evaluated or just loaded, write stand-ins for them
    that have fewer plateaus. They guide an algorithm with `smoothing`, and are never reported."""
    cross: Callable[[Any, Any, Any, Any, Any, np.random.Generator], None] | None = None
    """Given two parents' variables, write those of two children. It keeps the current solution."""
    mutate: Callable[[Any, Any, np.random.Generator], None] | None = None
    """A genetic algorithm's mutation of the variables, in place, where that is not one move."""


@runtime_checkable
class OffersKernels(Protocol):
    def kernels(self) -> Kernels | None:
        """The problem's kernels, or None where they would not agree with its `evaluate`."""

    def workspace(self) -> Any:
        """A new named tuple of arrays and numbers, for one run."""

    def checked(self, X: Any) -> np.ndarray:
        """A copy of the rows that is safe to `load`, or a `ValueError`."""
