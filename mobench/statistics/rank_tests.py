"""Kruskal-Wallis, Mann-Whitney, Holm's correction and the Vargha-Delaney effect size."""

import bisect
import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from mobench.statistics.samples import Sample, as_sample, without_noise

# The greatest product of two sample sizes for an exact test: 20 runs against 20.
EXACT_LIMIT = 400


def kruskal_wallis(samples: Sequence[ArrayLike]) -> float:
    """The p-value that all samples share one distribution; 1 if there is nothing to tell apart.

    >>> round(kruskal_wallis([[1, 2, 3], [4, 5, 6], [7, 8, 9]]), 4)
    0.0273
    """
    groups = [sample for sample in without_noise(samples) if len(sample)]
    if len(groups) < 2:
        return 1.0
    distinct, counts = np.unique(np.concatenate(groups), return_counts=True)
    if len(distinct) == 1:
        return 1.0
    # H = (N - 1) x the share of the ranks' variance that lies between the samples, ties included.
    # SciPy's kruskal gives the same, but spends far longer on checking its arguments.
    total = counts.sum()
    centred = counts.cumsum() - (counts + total) / 2
    between = sum(centred[distinct.searchsorted(its)].sum() ** 2 / len(its) for its in groups)
    return float(chdtrc(len(groups) - 1, (total - 1) * between / (counts @ centred**2)))


def mann_whitney(x: ArrayLike, y: ArrayLike) -> float:
    """The two-sided p-value: twice the smaller tail. It is 1 if all values tie or a side is empty.

    Exact, ties included, where the sizes' product is at most 400. Beyond that it is the normal
    approximation with corrections for ties and continuity, as in SciPy.

    >>> mann_whitney([1, 2, 3], [4, 5, 6])  # 2 of the 20 ways to divide six values
    0.1
    """
    return p_and_a12(*without_noise([x, y]))[0]


def a12(x: ArrayLike, y: ArrayLike) -> float:
    """P(x > y) + P(x = y) / 2 (Vargha and Delaney, 2000); 0.5 if a side is empty.

    >>> a12([2, 3], [1, 2])
    0.875
    """
    return plain_a12(*without_noise([x, y]))


def plain_a12(x: Sample, y: Sample) -> float:
    """`a12` of samples that are already free of noise."""
    pairs = len(x) * len(y)
    return _twice_u(x, y) / (2 * pairs) if pairs else 0.5


def a12_magnitude(value: float) -> str:
    """Vargha and Delaney's word for an A12: small from 0.56, medium from 0.64, large from 0.71.

    >>> a12_magnitude(0.29), a12_magnitude(0.55)
    ('large', 'negligible')
    """
    if not 0 <= value <= 1:
        raise ValueError(f"an A12 lies in [0, 1], unlike {value}")
    size = round(max(value, 1 - value), 12)
    return ("negligible", "small", "medium", "large")[bisect.bisect((0.56, 0.64, 0.71), size)]


def holm(p_values: ArrayLike) -> Sample:
    """Holm's (1979) step-down adjustment, in the order given.

    >>> holm([0.04, 0.01, 0.03]).tolist()
    [0.06, 0.03, 0.06]
    """
    raw = as_sample(p_values)
    if ((raw < 0) | (raw > 1)).any():
        raise ValueError("a p-value lies outside [0, 1]")
    order = np.argsort(raw)
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return np.minimum(adjusted, 1.0)


def p_and_a12(x: Sample, y: Sample) -> tuple[float, float]:
    """`mann_whitney` and `a12` of samples that are already free of noise."""
    pairs = len(x) * len(y)
    if not pairs:
        return 1.0, 0.5
    ties = np.unique(np.concatenate([x, y]), return_counts=True)[1].tolist()
    twice_u = _twice_u(x, y)
    if len(ties) == 1:
        p_value = 1.0
    elif pairs <= EXACT_LIMIT:
        smaller_side = twice_u if len(x) <= len(y) else 2 * pairs - twice_u
        p_value = float(_exact_p_values(tuple(ties), min(len(x), len(y)))[smaller_side])
    else:
        p_value = _approximate_p_value(twice_u, len(x), len(y), ties)
    return p_value, twice_u / (2 * pairs)


@functools.cache
def least_p_value(m: int, n: int) -> float:
    """The p-value of the most extreme outcome that samples of these sizes allow."""
    return p_and_a12(np.zeros(m), np.ones(n))[0]


def _twice_u(x: Sample, y: Sample) -> int:
    """A tie adds a half to U, so twice U is a whole number."""
    ordered = np.sort(y)
    return int(ordered.searchsorted(x, "left").sum() + ordered.searchsorted(x, "right").sum())


@functools.lru_cache(maxsize=1024)
def _exact_p_values(ties: tuple[int, ...], m: int) -> Sample:
    """The p-value at each value of twice U, for m of the values that `ties` counts in order."""
    total = sum(ties)
    # ways[k, s]: the number of ways to choose k of the values so far with doubled rank sum s.
    ways = np.zeros((m + 1, m * (2 * total - m + 1) + 1))
    ways[0, 0] = 1
    below = 0
    for count in ties:
        doubled_rank = 2 * below + count + 1
        for _ in range(count):
            ways[1:, doubled_rank:] += ways[:-1, :-doubled_rank].copy()
        below += count
    counts = ways[m, m * (m + 1) :]
    tail = np.minimum(np.cumsum(counts), np.cumsum(counts[::-1])[::-1])
    return np.asarray(np.minimum(2 * tail / math.comb(total, m), 1.0))


def _approximate_p_value(twice_u: int, m: int, n: int, ties: list[int]) -> float:
    """Written out because a study makes thousands of tests, and a SciPy call costs far more."""
    total = m + n
    tie_term = sum(count**3 - count for count in ties) / (total * (total - 1))
    variance = m * n * (total + 1 - tie_term) / 12
    z = (abs(twice_u - m * n) - 1) / 2 / math.sqrt(variance)
    # With a tiny sample and many ties the approximation falls below what any exact test can give.
    return min(1.0, max(math.erfc(z / math.sqrt(2)), 2 / math.comb(total, m)))
