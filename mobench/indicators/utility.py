"""The R2 indicator (Hansen and Jaszkiewicz, 1998). Lower is better."""

import functools
import math

import moocore
import numpy as np
from numpy.typing import ArrayLike

from mobench.indicators.dominance import non_dominated_mask
from mobench.indicators.points import Points, with_point

WEIGHTS = 1024
_BLOCK = 64


def r2(front: ArrayLike, ideal: ArrayLike) -> float:
    """The mean, over weights w that sum to 1, of the least max(w * (a - ideal)) over the front's a.

    Exact over all weights for one or two objectives; beyond, over 1,024 fixed, evenly spread ones.
    An objective that beats the ideal counts as reaching it. Infinite for an empty front.

    >>> r2([[1, 1]], [0, 0])  # the mean of max(w, 1 - w)
    0.75
    """
    points, best = with_point(front, ideal, "ideal point")
    if not len(points):
        return math.inf
    behind = np.maximum(points - best, 0)
    if len(best) == 1 or not behind.any(axis=1).all():
        return float(behind.min())
    if len(best) == 2:
        return float(moocore.r2_exact(behind[non_dominated_mask(behind)], ref=[0, 0]))
    return float(_least_utilities(behind, _weights(len(best))).mean())


def _least_utilities(points: Points, weights: Points) -> Points:
    least = np.full(weights.shape[1], np.inf)
    for start in range(0, len(points), _BLOCK):
        terms = map(np.multiply.outer, points[start : start + _BLOCK].T, weights)
        np.minimum(least, functools.reduce(np.maximum, terms).min(axis=0), out=least)
    return least


@functools.lru_cache(maxsize=8)
def _weights(objectives: int) -> Points:
    """A column a weight vector: Sobol's unscrambled points, mapped evenly onto the simplex.

    Of what the earlier objectives leave, a uniform weight passes on u ** (1 / k) to the last k.
    """
    from scipy.stats import qmc

    cube = qmc.Sobol(objectives - 1, scramble=False).random(WEIGHTS) + 0.5 / WEIGHTS
    left = np.cumprod(cube ** (1 / np.arange(objectives - 1, 0, -1)), axis=1)
    return np.ascontiguousarray(-np.diff(left, axis=1, prepend=1, append=0).T)
