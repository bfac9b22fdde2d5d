"""What a problem offers as a baseline: one set of solutions, with no seed and no budget.

A problem's `baselines_module` names a module whose `BASELINES` maps names to such classes. The one
named `exact` also makes a study's exact reference front.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
from pymoo.core.problem import Problem


class Found(NamedTuple):
    variables: np.ndarray[Any, Any]
    """One solution a row. The problem itself evaluates them."""
    proven: int | None = None
    """From an exact method: how many are proved to be on the true front."""
    complete: bool | None = None
    """From an exact method: whether they are proved to be all of it."""
    rejection: str | None = None
    """From an exact method: the solver's words, if it would not take a model."""


class Baseline(Protocol):
    """Constructed from the problem and a study's `params`, and then pickled for a worker."""

    problem: Problem
    settings: Mapping[str, Any]
    """What decides the result, as plain values."""

    def run(self) -> Found: ...
