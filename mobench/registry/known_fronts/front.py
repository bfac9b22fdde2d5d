"""A known front, or the reason why a problem goes without."""

from typing import NamedTuple

from mobench.compiling.arrays import Floats
from mobench.errors import InputError


class KnownFront(NamedTuple):
    points: Floats
    origin: str
    """One of "constructed", "best found" and "problem", which is its own `pareto_front()`."""
    first: Floats | None
    """The front of the first release, where that was right, offline, and is not `points`."""


class NoFront(InputError):
    """The message gives the reason, as a clause about the problem."""
