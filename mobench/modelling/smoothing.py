"""A problem's smoothed objectives, for a search that runs outside the compiled loop."""

import copy
import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled, kernel
from mobench.modelling.kernels import Kernels, OffersKernels


class Smoother:
    def __init__(self, problem: Any, kernels: Kernels) -> None:
        self.problem, self.kernels, self.work = problem, kernels, problem.workspace()
        # Compiles now, so that no run's clock includes it.
        self(np.empty((0, problem.n_var)), np.empty((0, problem.n_obj)))

    def __call__(self, X: Any, F: Floats) -> Floats:
        """The stand-ins for evaluated solutions, one a row."""
        smoothed = np.empty(F.shape)
        _on_rows(self.kernels)(self.work, self.problem.checked(X), F, smoothed)
        return smoothed


def smoother_for(problem: Problem) -> Smoother | None:
    if not isinstance(problem, OffersKernels):
        return None
    unwatched = copy.copy(problem)
    unwatched.callback = None  # a callback withholds the kernels, but changes no value
    kernels = unwatched.kernels()
    return None if kernels is None or kernels.smooth is None else Smoother(unwatched, kernels)


@functools.lru_cache(maxsize=16)
def _on_rows(kernels: Kernels) -> Callable[[Any, Any, Floats, Floats], None]:
    load, smooth = kernels.load, kernels.smooth
    assert smooth is not None

    @kernel
    def smooth_rows(work: Any, X: Any, F: Floats, smoothed: Floats) -> None:
        for row in range(len(X)):
            load(work, X[row])
            smooth(work, F[row], smoothed[row])

    return compiled(smooth_rows)
