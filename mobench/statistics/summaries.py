"""Medians, their intervals, quartiles and ranks that tolerate infinite values."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rankdata

from mobench.statistics.margins import merge_within
from mobench.statistics.samples import Sample, as_sample, merge_noise

RESAMPLES = 10_000


def quantile(sample: Sample, share: float) -> float:
    """NumPy's default (linear) quantile, except that NumPy's is NaN beside an infinite value.

    >>> quantile(np.array([1.0, 2.0, math.inf]), 0.5)
    2.0
    """
    ordered = np.sort(sample)
    place = share * (len(ordered) - 1)
    low, high = float(ordered[math.floor(place)]), float(ordered[math.ceil(place)])
    if math.isinf(low) or math.isinf(high):
        return low if math.isinf(low) else high
    return low + (high - low) * (place % 1)


def medians(samples: Sequence[Sample]) -> Sample:
    """Each sample's median. Averaging the middle two adds noise, which must not break a tie."""
    return merge_noise(np.array([quantile(sample, 0.5) for sample in samples]))


def interquartile_range(sample: Sample) -> float:
    """Infinite if either quartile is.

    >>> interquartile_range(np.array([1.0, 2.0, 3.0, 4.0, math.inf]))
    2.0
    """
    low, high = quantile(sample, 0.25), quantile(sample, 0.75)
    return math.inf if math.isinf(low) or math.isinf(high) else high - low


def median_error(sample: Sample, errors: Sample) -> float:
    """The furthest that the median can move while each value stays within its error.

    >>> median_error(np.array([1.0, 5.0, 9.0]), np.array([2.0, 0.5, 0.0]))
    0.5
    """
    if not errors.any() or math.isinf(middle := quantile(sample, 0.5)):
        return 0.0
    return max(quantile(sample + errors, 0.5) - middle, middle - quantile(sample - errors, 0.5))


def rank_medians(
    samples: Sequence[Sample], higher_is_better: bool, errors: Sample | None = None
) -> Sample:
    """Rank 1 has the best median, ties share their mean rank, and empty samples come last.

    `errors` has one number a median. Medians whose intervals overlap are tied.

    >>> rank_medians([np.array([1.0]), np.array([]), np.array([5.0])], True).tolist()
    [2.0, 3.0, 1.0]
    """
    present = np.array([len(sample) > 0 for sample in samples], dtype=np.bool_)
    middles = medians([sample for sample in samples if len(sample)])
    if errors is not None:
        middles = merge_within(middles, errors[present])
    ranks = np.full(len(samples), (len(middles) + 1 + len(samples)) / 2)
    ranks[present] = rankdata(-middles if higher_is_better else middles)
    return ranks


def bootstrap_interval(
    values: ArrayLike, confidence: float = 0.95, seed: int = 0
) -> tuple[float, float]:
    """The percentile interval of the median, from 10,000 resamples; NaN with under two values.

    >>> bootstrap_interval(range(1, 10))
    (2.0, 8.0)
    """
    if not 0 < confidence < 1:
        raise ValueError("the confidence must lie between 0 and 1")
    ordered = np.sort(as_sample(values))
    if len(ordered) < 2:
        return math.nan, math.nan
    middles, counts = _resampled_middles(len(ordered), seed)
    resampled = np.clip(ordered[middles], -1e307, 1e307).mean(axis=1)
    resampled[np.isneginf(ordered[middles[:, 0]])] = -math.inf
    resampled[np.isposinf(ordered[middles[:, 1]])] = math.inf
    order = np.argsort(resampled)
    tail = (1 - confidence) / 2 * RESAMPLES
    low, high = resampled[order[counts[order].cumsum().searchsorted([tail, RESAMPLES - tail])]]
    return float(low), float(high)


@functools.lru_cache(maxsize=64)
def _resampled_middles(size: int, seed: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The positions of a resample's two middle values, and how many resamples have each pair.

    They depend on the sample's size alone, so a study draws them once.
    """
    return np.unique(draw_middles(size, np.random.default_rng(seed)), axis=0, return_counts=True)


def draw_middles(size: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """A row a resample: where its two middle values stand in the sorted sample.

    The k-th least of n uniform draws follows Beta(k, n - k + 1), so none need be drawn whole.
    """
    k = (size + 1) // 2
    lower = upper = rng.beta(k, size - k + 1, RESAMPLES)
    if size % 2 == 0:
        upper = lower + (1 - lower) * rng.beta(1, size - k, RESAMPLES)
    return np.minimum((size * np.column_stack([lower, upper])).astype(np.int64), size - 1)
