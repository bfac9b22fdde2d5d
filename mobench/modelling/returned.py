"""Writes what a user's function returns into a row of floats, compiled or not."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from mobench.compiling.arrays import Floats


def put(returned: Any, row: Floats, at: int) -> int:
    """Write a number, or a sequence of them, from `row[at]` on, and return where it ends.

    What does not fit is counted and not written.
    """
    if isinstance(returned, tuple | list) or np.ndim(returned):
        for part in returned:
            at = put(part, row, at)
        return at
    if at < len(row):
        row[at] = float(returned)
    return at + 1


@overload(put, strict=False, jit_options={"forceinline": True})
def _compiled_put(returned: Any, row: Any, at: Any) -> Any:
    def number(returned: Any, row: Any, at: Any) -> Any:
        if at < len(row):
            row[at] = returned
        return at + 1

    def sequence(returned: Any, row: Any, at: Any) -> Any:
        for i in range(len(returned)):
            at = put(returned[i], row, at)
        return at

    if isinstance(returned, types.Integer | types.Float | types.Boolean):
        return number
    if isinstance(returned, types.Tuple):  # of mixed types, which no loop can go through
        if not len(returned):
            return lambda returned, row, at: at
        return lambda returned, row, at: put(returned[1:], row, put(returned[0], row, at))
    if isinstance(returned, types.Array) and returned.ndim == 0:
        return lambda returned, row, at: put(returned.item(), row, at)
    return sequence if isinstance(returned, types.UniTuple | types.List | types.Array) else None
