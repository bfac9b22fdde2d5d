"""The fronts of MW, CTP, DAS-CMOP and pymoo's small classic problems, with no download."""

import numpy as np
from pymoo.core.problem import Problem

from mobench.registry.known_fronts.constrained import best_found, classic, ctp, dascmop, mw

_FAMILIES = (mw, ctp, dascmop, classic, best_found)


def front_of(problem: Problem) -> tuple[np.ndarray, str] | None:
    """The front of the nearest of pymoo's classes that `problem` is, and its origin.

    The origin is "constructed" or "best found". Other problems and configurations give None.
    """
    for kind in type(problem).__mro__:
        for family in _FAMILIES:
            if kind in family.KINDS:
                points = family.front(kind, problem)
                if points is None or not len(points):
                    return None
                return points.copy(), "best found" if family is best_found else "constructed"
    return None
