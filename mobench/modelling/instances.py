"""Checks for instances made of whole numbers, and for their generators' parameters."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.errors import InputError
from mobench.search.parameters import count

Given = TypeVar("Given")


def bounded(name: str, value: int, most: int, least: int = 1) -> int:
    if count(name, value, least) > most:
        raise InputError(f"{name} must be at most {most:,}, not {value!r}")
    return int(value)


def whole_numbers(name: str, values: Any, dimensions: int, most: int) -> Integers:
    """A copy of a list or a table of whole numbers from 0 to `most`."""
    shape = "a list of numbers" if dimensions == 1 else "a table of numbers, in rows of one length"
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be {shape}") from None
    if array.ndim != dimensions or array.dtype.kind not in "iuf" or not array.size:
        raise InputError(f"{name} must be {shape}")
    wrong = np.argwhere(~((array >= 0) & (array <= most) & (array == np.floor(array))))
    if len(wrong):
        place = "".join(f"[{index}]" for index in wrong[0])
        raise InputError(
            f"{name}{place} is {array[tuple(wrong[0])]}; give a whole number from 0 to {most:,}"
        )
    return np.array(array, dtype=np.int64, order="C")


def given_or_generated(
    instance: Given | None, kind: type[Given], generate: Callable[..., Given], **options: int | None
) -> Given:
    """A problem's instance, or else the one that its generator makes from the options given."""
    given = {name: value for name, value in options.items() if value is not None}
    if instance is None:
        return generate(**given)
    if not isinstance(instance, kind):
        raise InputError(
            f"instance must be an Instance, not {instance!r:.40}; "
            "a file is read by from_file, or by a study's key 'file'"
        )
    if given:
        raise InputError(f"give an instance or {', '.join(given)}, not both")
    return instance
