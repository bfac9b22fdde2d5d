"""Quality targets, when a run reaches them, and the area under the share that it has reached.

After COCO's assessment of bbob-biobj (Brockhoff et al., 2016). Times are shares of the budget.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mobench.indicators.points import Points

Numbers = NDArray[np.float64]

TARGETS = 10.0 ** (np.arange(20, -41, -1) / 10)
"""Gaps to the reference front, ten to a decade, from 100 down to 0.0001."""

SPACING = 10**0.25
"""The ratio of two checkpoints."""
START, END = 1e-3, SPACING
"""Checkpoints fall four to a decade from a thousandth of the budget. The last front stands for a
quarter of a decade like the others, or what a run finds near its end would have no area."""

# A gap that is on a target but for rounding has reached it.
_SLACK = 1 + 1e-9


def distance_to_box(front: Points, corner: Points) -> float:
    """From the nearest point to the region that dominates `corner`; infinite for no points.

    >>> distance_to_box(np.array([[4.0, 5.0], [0.0, 9.0]]), np.array([1.0, 1.0]))
    5.0
    """
    if not len(front):
        return math.inf
    return float(np.hypot.reduce(np.maximum(front - corner, 0), axis=1).min())


def hitting_times(times: Numbers, gaps: Numbers) -> Numbers:
    """For each target, the first of the times whose gap is within it; infinite if none is.

    >>> hitting_times(np.array([0.1, 1.0]), np.array([70.0, 60.0]))[:4].tolist()
    [0.1, 0.1, 1.0, inf]
    """
    reached = gaps[:, None] <= TARGETS * _SLACK
    return np.asarray(np.where(reached, times[:, None], math.inf).min(axis=0))


def area(hits: Numbers) -> Numbers:
    """The mean share of targets reached from `START` to `END`, on a logarithmic axis.

    `hits` has a row of hitting times for each run.

    >>> area(np.array([[0.001, 1.0, math.inf]])).round(4).tolist()  # (13 + 1 + 0) / 13 / 3
    [0.359]
    """
    return np.asarray(np.log(END / np.clip(hits, START, END)).mean(axis=1) / math.log(END / START))
