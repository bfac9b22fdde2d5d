"""Chooses where a problem's front comes from."""

from typing import NamedTuple

from pymoo.core.problem import Problem

from mobench.registry import stock_problems
from mobench.search.arrays import Floats


class KnownFront(NamedTuple):
    points: Floats
    origin: str
    """ "constructed", "best found", or "problem" for the problem's own `pareto_front()`."""
    first: Floats | None
    """The front of the first release, where it was right and is not `points`."""


def known_front(problem: Problem) -> KnownFront | None:
    points = stock_problems.known_front(problem)
    return None if points is None else KnownFront(points, "problem", None)
