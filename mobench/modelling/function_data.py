"""Turns a `FunctionProblem`'s data into what compiled code can take."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mobench.errors import InputError

_WANTED = "give a number, an array or a table of numbers, or a tuple or NamedTuple of those"


def compilable(data: Any, place: str) -> Any:
    """Lists and data frames become arrays, and a list of unlike parts a tuple."""
    if data is None or isinstance(data, bool | float):
        return data
    if isinstance(data, tuple):
        return tuple.__new__(type(data) if hasattr(data, "_fields") else tuple, _parts(data, place))
    if isinstance(data, Mapping):
        raise InputError(f"{place} is a dictionary, which compiled code cannot read; {_WANTED}")
    try:
        array = np.asarray(data)
    except ValueError:
        return tuple(_parts(data, place))
    if array.dtype.kind not in "biufc":
        inside = "holds other things than numbers" if array.ndim else f"is {data!r:.40}"
        raise InputError(f"{place} {inside}; {_WANTED}")
    if not array.ndim:
        return array.item()
    # numba has no half or extended precision, and reads only the machine's own byte order.
    kind = float if array.dtype.char in "eg" else array.dtype.newbyteorder("=")
    return np.require(array, kind, ["C", "A", "W"])


def _parts(data: Any, place: str) -> list[Any]:
    return [compilable(part, f"{place}[{index}]") for index, part in enumerate(data)]
