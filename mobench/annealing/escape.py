"""How a walk that is infeasible moves: to less violation, and out of a local minimum of it.

When the violation has stalled, the walk makes an excursion on which it does not count. In turn, one
goes downhill in the objectives, and the next is a short random walk. Then the descent begins again.
"""

import math
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import kernel

_GAIN = 0.99
"""A violation below this share of the descent's least is progress."""
_PATIENCE, _GROWTH = 10, 1.25
"""The idle steps that make a stall, in lengths of the random walk; and their growth at each."""

_ESCAPE = np.dtype(
    [("least", float), ("patience", float)]
    + [(name, np.int64) for name in ("steps", "gained", "left", "downhill", "walk", "trespassing")]
)
"""A descent has made `steps`, of which number `gained` was the last with progress. An excursion has
`left` steps to go. `trespassing` says whether the rule has waived the constraints for this step."""


def new_escape(variables: int) -> Any:
    escape = np.zeros(1, dtype=_ESCAPE)
    escape["least"], escape["walk"] = math.inf, variables + 5
    escape["patience"] = _PATIENCE * escape["walk"]
    return escape


@kernel
def begin_descent(escape: Any) -> None:
    escape["least"], escape["steps"], escape["gained"], escape["left"] = math.inf, 0, 0, 0


@kernel
def _watch_descent(escape: Any, violation: float) -> None:
    """A descent that took long to get where it is may idle for as much longer."""
    escape["steps"] += 1
    if violation < _GAIN * escape["least"]:
        escape["least"], escape["gained"] = violation, escape["steps"]
    idle = escape["steps"] - escape["gained"]
    if idle > escape["patience"] + escape["gained"]:
        begin_descent(escape)
        escape["downhill"] = 1 - escape["downhill"]
        escape["left"] = idle if escape["downhill"] else escape["walk"]
        escape["patience"] *= _GROWTH


@kernel
def leaves(escape: Any, here: float, there: float, delta: Floats) -> bool:
    """Whether to move from a violation above 0 to another, with these changes of the objectives."""
    if there <= 0:
        begin_descent(escape)
    elif max(here, there) < math.inf:
        if escape["left"] > 0:
            escape["left"] -= 1
            rise = 0.0
            for j in range(len(delta)):
                rise += delta[j]
            return rise <= 0 or not escape["downhill"]
        _watch_descent(escape, min(here, there))
    return there <= here
