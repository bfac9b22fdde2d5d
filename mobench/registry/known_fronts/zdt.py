"""The fronts of ZDT, where g is least.

pymoo declares ZDT5's variables real, so its front is the whole curve. With `vtype` set to bool it
is the 31 points that bits can reach.
"""

from typing import Any

from pymoo.problems.multi import zdt

from mobench.compiling.arrays import Floats
from mobench.registry.known_fronts.sampling import POINTS


def front_of(problem: Any) -> Floats | None:
    if not isinstance(problem, zdt.ZDT):
        return None
    bits = isinstance(problem, zdt.ZDT5) and problem.vtype is not float  # f1 is 1 + 30 bits
    front: Floats = problem._calc_pareto_front(31 if bits else POINTS)
    return front
