"""The true fronts of test problems, with no download where they can be constructed."""

from mobench.registry.known_fronts.dispatch import known_front
from mobench.registry.known_fronts.front import KnownFront, NoFront

__all__ = ["KnownFront", "NoFront", "known_front"]
