"""What an annealing rule sees, what it may answer, and the formulas that rules share."""

import math
from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import larger
from mobench.search.front import Front

STAY, RESTART, JUMP = 0, 1, 2
"""What `steer` answers: go on; evaluate a random solution and go on from there; or go on from the
solution that it has written into `Position`, at no evaluation."""
TRESPASS = 3
"""As `STAY`, but `accept` decides on the next move whether or not it is feasible."""

_HOPELESS = 1e100
"""A cost, in temperatures, whose square is still a number."""

LEAP = 1000.0
"""How many typical moves lie between a true value and a penalty, at the least."""


class Step(NamedTuple):
    """A move that `accept` decides on: between two feasible solutions, unless after `TRESPASS`.

    With `smoothing`, `before` and `after` are stand-ins, not to be compared with the archive.
    """

    before: Floats
    after: Floats
    delta: Floats
    """`after - before` in the units of the temperature; positive is worse."""
    progress: float
    """From 0 to 1 over the budget."""
    archived: bool
    """Whether the candidate entered the archive."""
    initial_temperature: float
    final_temperature: float
    log_cooling: float
    """log(final_temperature / initial_temperature)"""


class Position(NamedTuple):
    """Where the search stands, which `steer` may read and, with `JUMP`, replace."""

    solution: np.ndarray[Any, Any]
    """Up to date only for an annealer that sets `tracks_solution`."""
    objectives: Floats
    violation: Floats
    scale: Floats
    """The size of a typical move in each objective."""
    front: Front
    solutions: np.ndarray[Any, Any]
    """Row `front.slots[i]` is the solution of `front.points[i]`."""


@kernel
def temperature(step: Step, progress: float) -> float:
    """Geometric cooling: T0 (Tf / T0) ^ progress."""
    return step.initial_temperature * math.exp(step.log_cooling * progress)


@kernel
def is_leap(one: float, other: float, scale: float) -> bool:
    """Whether one value seems a penalty, such as 1e12 for a failed design, and the other does not.

    They differ by a factor of 10, by `LEAP` and by `LEAP` typical moves. Any value is a large
    multiple of 0, so there it takes a million.
    """
    low, high = min(abs(one), abs(other)), max(abs(one), abs(other))
    if high - low <= LEAP * larger(scale, 1.0):
        return False
    return high > 10 * low if low > 0 else high >= LEAP * LEAP


@kernel
def extent(points: Floats, rows: int, j: int, scale: float) -> tuple[float, float]:
    """The least and greatest of objective j in the first rows, without penalties.

    A point with a penalty in one objective may lead in another, and so stay in an archive.
    """
    least, greatest = math.inf, -math.inf
    for row in range(rows):
        least, greatest = min(least, points[row, j]), max(greatest, points[row, j])
    if rows > 0 and is_leap(least, greatest, scale):
        greatest = least
        for row in range(rows):
            if not is_leap(least, points[row, j], scale):
                greatest = max(greatest, points[row, j])
    return least, greatest


@kernel
def _surely_above(draw: float, x: float) -> bool:
    """Whether draw >= exp(-x) follows from exp(x) >= 1 + x + x^2 / 2, which settles most draws."""
    x = x if x < _HOPELESS else _HOPELESS
    return draw * (1 + x + x * x / 2) >= 1


@kernel
def metropolis(cost: float, temperature: float, rng: np.random.Generator) -> bool:
    """True with probability min(1, exp(-cost / temperature))."""
    if cost <= 0:
        return True
    if temperature <= 0:
        return False
    draw, x = rng.random(), cost / temperature
    return not _surely_above(draw, x) and draw < math.exp(-x)


@kernel
def cooled_metropolis(cost: float, step: Step, progress: float, rng: np.random.Generator) -> bool:
    """`metropolis(cost, temperature(step, progress), rng)`, for a progress of at least 0.

    A bound on the temperature refuses most moves before either exponential is taken.
    """
    if cost <= 0:
        return True
    draw, y = rng.random(), -step.log_cooling * progress
    least_fall = 1 + y * (1 + y * (1 / 2 + y * (1 / 6)))
    if _surely_above(draw, cost * (least_fall / step.initial_temperature)):
        return False
    return draw < math.exp(-cost / temperature(step, progress))
