"""About how many runs, or problems, would show a difference of the size that was observed.

The formulas are Noether's (1987). They take the observed size for the true one, though it is noisy.
"""

import math
from collections.abc import Sequence
from itertools import count

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri
from scipy.stats import rankdata

from mobench.statistics.rank_tests import plain_a12
from mobench.statistics.samples import Sample, merge_noise, without_noise
from mobench.statistics.signed_ranks import differences, least_wilcoxon_p

POWER = 0.8
MOST = 1000
"""An effect that needs more runs or problems than this is too near nil for a number."""


def runs_needed(x: ArrayLike, y: ArrayLike, alpha: float = 0.05) -> int | None:
    """The runs of each for `mann_whitney` to show such a difference four times in five.

    n = (z(1 - alpha / 2) + z(0.8))^2 t / (6 (A12 - 1/2)^2), where t is the share of the test's
    variance that ties leave. It is more than the smaller sample has, and enough for the exact test.
    None if a sample has under two values, or if it would take over 1,000.

    >>> runs_needed([2, 4, 6, 8], [1, 3, 5, 7])  # A12 is 10 / 16
    84
    """
    first, second = without_noise([x, y])
    return runs_for_lead(first, second, alpha) or runs_for_lead(second, first, alpha)


def runs_for_lead(high: Sample, low: Sample, alpha: float) -> int | None:
    """`runs_needed` of samples that are free of noise. None unless `high` is ahead."""
    few, many = sorted((len(high), len(low)))
    if few < 2 or (lead := plain_a12(high, low) - 0.5) <= 0:
        return None
    ties = np.unique(np.concatenate([high, low]), return_counts=True)[1].astype(np.float64)
    untied = 1 - float((ties**3 - ties).sum()) / ((few + many) ** 3 - (few + many))
    estimate = _noether(lead, untied / 6, alpha)
    exact = next(n for n in count(2) if 2 / math.comb(2 * n, n) <= alpha)
    return _about(estimate, max(few + 1, many, exact))


def problems_needed(x: ArrayLike, y: ArrayLike, alpha: float = 0.05) -> int | None:
    """The same for `wilcoxon`, from two algorithms' values on each problem.

    n = (z(1 - alpha / 2) + z(0.8))^2 t / (3 (w - 1/2)^2), where w is x's share of the ranks.

    >>> problems_needed([1, -2, 3, 4], [0, 0, 0, 0])  # w is 8 / 10
    30
    """
    gaps = differences(x, y)
    if len(gaps) < 2:
        return None
    ranks = rankdata(merge_noise(np.abs(gaps)))
    untied = float((ranks[gaps != 0] ** 2).sum() / (np.arange(1.0, len(gaps) + 1) ** 2).sum())
    estimate = _noether(float(np.sign(gaps) @ ranks / ranks.sum()) / 2, untied / 3, alpha)
    exact = next(n for n in count(2) if least_wilcoxon_p(n) <= alpha)
    return _about(estimate, max(len(gaps) + 1, exact))


def level_faced(adjusted: Sequence[float], tested: Sequence[bool], alpha: float) -> float:
    """What the raw p-value of a pair that Holm's procedure did not reject had to reach.

    >>> level_faced([0.01, 0.3, 0.3, 1.0], [True, True, True, False], 0.05)
    0.025
    """
    left = sum(made and p > alpha for p, made in zip(adjusted, tested, strict=True))
    return alpha / max(left, 1)


def _noether(effect: float, variance: float, alpha: float) -> float:
    if not 0 < alpha < 1:
        raise ValueError("alpha must lie between 0 and 1")
    return (
        float((ndtri(POWER) - ndtri(alpha / 2)) ** 2 * variance / effect**2) if effect else math.inf
    )


def _about(estimate: float, least: int) -> int | None:
    """Rounded up to two digits, as more would claim a precision that it lacks."""
    if estimate > MOST:
        return None
    return max(least, math.ceil(estimate) if estimate < 100 else 10 * math.ceil(estimate / 10))
