"""The true fronts of test problems, with no download where they can be constructed."""

from mobench.registry.known_fronts.dispatch import KnownFront, known_front

__all__ = ["KnownFront", "known_front"]
