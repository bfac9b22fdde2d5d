"""The true fronts of test problems, with no download where they can be constructed."""

from mobench.registry.known_fronts.dispatch import KnownFront, known_front
from mobench.registry.known_fronts.errors import NoFront

__all__ = ["KnownFront", "NoFront", "known_front"]
