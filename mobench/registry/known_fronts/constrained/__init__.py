"""The fronts of MW, CTP, DAS-CMOP and pymoo's small classic problems, with no download.

pymoo's downloadable files differ from these. Those of CTP3 and CTP4 fall short of the tips, OSY's
stops at f1 = -71.5 and not -42, the welded beam's lacks the cheapest end, and all of the car side's
is dominated. On DAS-CMOP8 and 9 with no feasibility hardness, a few of our points can be bettered
by up to 0.2% of the range.
"""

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
