"""Copies that keep one run's state from the next, and from the objects that the user holds."""

import copy
import inspect
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Value = TypeVar("Value")


def private_copy(value: Value) -> Value:
    """A deep copy, but for what has none, such as a lock or a pool: that is shared."""
    try:
        return copy.deepcopy(value)
    except Exception:
        return copy.deepcopy(value, _uncopyable(value))


@contextmanager
def restored(things: Iterable[object]) -> Iterator[None]:
    """Whatever is done to their attributes within is undone at the end."""
    saved = {id(thing): (thing, vars(thing)) for thing in things}
    for thing, state in saved.values():
        thing.__dict__ = private_copy(state)
    try:
        yield
    finally:
        for thing, state in saved.values():
            thing.__dict__ = state


def _uncopyable(value: object) -> dict[int, Any]:
    opened: dict[int, Any] = {}
    leaves, waiting = {}, [value]
    while waiting:
        thing = waiting.pop()
        if (parts := _parts(thing)) is None:
            leaves[id(thing)] = thing
        elif id(thing) not in opened:
            opened[id(thing)] = thing
            waiting += parts
    return {key: leaf for key, leaf in leaves.items() if not _copies(leaf, dict(opened))}


def _parts(thing: object) -> list[Any] | None:
    """None for anything but a container or a pymoo object: half a copy of a pool is no pool."""
    if isinstance(thing, dict):
        return [*thing, *thing.values()]
    if isinstance(thing, list | tuple | set):
        return list(thing)
    if inspect.ismethod(thing) and _parts(thing.__self__) is not None:
        return [thing.__self__]
    if any(base.__module__.startswith("pymoo.") for base in type(thing).__mro__):
        return list(getattr(thing, "__dict__", {}).values())
    return None


def _copies(thing: object, memo: dict[int, Any]) -> bool:
    try:
        copy.deepcopy(thing, memo)
    except Exception:
        return False
    return True
