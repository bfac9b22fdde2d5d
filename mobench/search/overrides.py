"""Tells whether a user has replaced a method that a compiled loop would pass by."""

from collections.abc import Iterable
from typing import Any


def overrides(thing: Any, base: type, names: Iterable[str]) -> bool:
    """Whether its class, or the object itself, replaces one of these methods of `base`."""
    return any(
        getattr(getattr(thing, name), "__func__", None) is not getattr(base, name) for name in names
    )
