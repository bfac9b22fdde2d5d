"""Tests on algorithms' ranks across problems (Demšar, 2006; García and Herrera, 2008)."""

import functools
import math
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from mobench.statistics.rank_tests import holm
from mobench.statistics.samples import Sample, as_sample, merge_noise
from mobench.statistics.tables import as_table, pairs_of

# By number of algorithms: the most problems for which every ranking is enumerated.
_EXACT_UP_TO = {2: 50, 3: 12, 4: 8, 5: 5, 6: 3, 7: 2, 8: 2}


@dataclass(frozen=True)
class Friedman:
    chi2: float
    """Without a correction for ties, as in Demšar's paper."""
    p_chi2: float
    f: float
    """Iman and Davenport's statistic. It is infinite if all problems agree on one order."""
    p_f: float
    p_value: float
    """The one to quote: exact for a small table, where `p_f` is too low, and otherwise `p_f`."""
    exact: bool


def mean_ranks(table: Any, higher_is_better: bool) -> pd.Series:
    """Each column's mean rank within the rows. 1 is the best, and ties share their ranks.

    >>> mean_ranks({"A": [9, 9], "B": [1, 9]}, higher_is_better=True).to_dict()
    {'A': 1.25, 'B': 1.75}
    """
    names, values = as_table(table)
    return pd.Series(
        ranks_in_rows(-values if higher_is_better else values).mean(axis=0), index=names
    )


def friedman(table: Any) -> Friedman:
    """Test whether any algorithm ranks differently from the rest. The direction does not matter.

    >>> test = friedman([[1, 2, 3], [1, 2, 3], [1, 2, 3]])  # 6 of the 6 ** 3 rankings agree so well
    >>> test.chi2, round(test.p_value, 4)
    (6.0, 0.0278)
    """
    ranks = ranks_in_rows(as_table(table)[1])
    n, k = ranks.shape
    if n < 2 or k < 2:
        raise ValueError("Friedman's test needs at least two problems and two algorithms")
    chi2 = 12 * float(((ranks.sum(axis=0) - n * (k + 1) / 2) ** 2).sum()) / (n * k * (k + 1))
    f = (n - 1) * chi2 / (n * (k - 1) - chi2) if chi2 < n * (k - 1) else math.inf
    p_f = float(stats.f.sf(f, k - 1, (k - 1) * (n - 1)))
    exact = n <= _EXACT_UP_TO.get(k, 0)
    p_value = _exact_p_value(ranks) if exact else max(p_f, least_friedman_p(k, n))
    return Friedman(chi2, float(stats.chi2.sf(chi2, k - 1)), f, p_f, p_value, exact)


def least_friedman_p(algorithms: int, problems: int) -> float:
    """The chance that all problems agree on one order."""
    return math.exp(-(problems - 1) * math.lgamma(algorithms + 1))


def critical_difference(
    algorithms: int, problems: int, alpha: float = 0.05, *, control: bool = False
) -> float:
    """The least significant gap in mean rank: Nemenyi's, or Bonferroni-Dunn's with a control.

    >>> round(critical_difference(4, 14), 2)
    1.25
    """
    if algorithms < 2 or problems < 1 or not 0 < alpha < 1:
        raise ValueError("it takes two algorithms, a problem, and an alpha between 0 and 1")
    q = stats.norm.isf(alpha / 2 / (algorithms - 1)) if control else _nemenyi(algorithms, alpha)
    return float(q * _standard_error(algorithms, problems))


def rank_post_hoc(
    table: Any, higher_is_better: bool, control: Hashable | None = None
) -> pd.DataFrame:
    """The z test of each pair's mean ranks. A positive z favours `algorithm` over `other`.

    The columns are algorithm, other, z, p_value, p_holm and, without a control, p_shaffer.
    """
    names, values = as_table(table)
    ranks = mean_ranks(values, higher_is_better).to_numpy()
    error = _standard_error(len(names), len(values))
    rows = [
        (names[i], names[j], (ranks[j] - ranks[i]) / error) for i, j in pairs_of(names, control)
    ]
    frame = pd.DataFrame(rows, columns=["algorithm", "other", "z"])
    frame["p_value"] = 2 * stats.norm.sf(np.abs(frame.z.to_numpy(dtype=np.float64)))
    frame["p_holm"] = holm(frame.p_value)
    if control is None:
        frame["p_shaffer"] = shaffer(frame.p_value)
    return frame


def shaffer(p_values: ArrayLike) -> Sample:
    """Shaffer's (1986) static adjustment of the p-values of all pairs, in the order given.

    >>> shaffer([0.01, 0.02, 0.04]).tolist()  # if one of three pairs differs, so does a second
    [0.03, 0.03, 0.04]
    """
    raw = as_sample(p_values)
    algorithms = (1 + math.isqrt(1 + 8 * len(raw))) // 2
    if math.comb(algorithms, 2) != len(raw):
        raise ValueError(f"{len(raw)} p-values are not one for each pair of some algorithms")
    possible = np.array(sorted(_true_hypotheses(algorithms)))
    factors = possible[possible.searchsorted(np.arange(len(raw), 0, -1), "right") - 1]
    order = np.argsort(raw)
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[order] * factors)
    return np.minimum(adjusted, 1.0)


@functools.cache
def _true_hypotheses(algorithms: int) -> frozenset[int]:
    """How many pairs can be equal at once: the algorithms fall into groups of equals."""
    if algorithms < 2:
        return frozenset({0})
    return frozenset(
        math.comb(group, 2) + rest
        for group in range(1, algorithms + 1)
        for rest in _true_hypotheses(algorithms - group)
    )


def ranks_in_rows(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(stats.rankdata([merge_noise(row) for row in values], axis=1))


def _standard_error(algorithms: int, problems: int) -> float:
    return math.sqrt(algorithms * (algorithms + 1) / (6 * problems))


@functools.cache
def _nemenyi(algorithms: int, alpha: float) -> float:
    return float(stats.studentized_range.ppf(1 - alpha, algorithms, np.inf)) / math.sqrt(2)


def _exact_p_value(ranks: NDArray[np.float64]) -> float:
    """Shuffle each row in every way. Only the sorted rank sums matter, which keeps them few."""
    doubled = np.rint(2 * ranks).astype(np.int64)
    width = doubled.shape[1]
    orders = np.array(list(permutations(range(width))))
    digits = (2 * doubled.size + 1) ** np.arange(width)
    sums, chances = np.sort(doubled[:1]), np.ones(1)
    for row in doubled[1:]:
        every = np.sort((sums[:, None] + row[orders]).reshape(-1, width))
        _, first, group = np.unique(every @ digits, return_index=True, return_inverse=True)
        weights = np.repeat(chances, len(orders))
        sums, chances = every[first], np.bincount(group, weights).astype(np.float64)
    extreme = (sums**2).sum(axis=1) >= (doubled.sum(axis=0) ** 2).sum()
    return float(chances[extreme].sum() / chances.sum())
