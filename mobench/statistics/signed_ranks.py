"""Two algorithms across problems: Wilcoxon's signed-rank test, and its Bayesian counterpart."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.stats import rankdata

from mobench.statistics.samples import TOLERANCE, Sample, as_sample, merge_noise

EXACT_LIMIT = 60
DRAWS = 20_000

# The weight of the prior's one imaginary problem, on which the two algorithms are equal.
_PRIOR = 0.5
# Relative to a difference, which keeps fewer good digits than the two values that it came from.
_EDGE_TOLERANCE = 1e-9


class Wilcoxon(NamedTuple):
    statistic: float
    """T, the smaller of the two rank sums."""
    p_value: float
    positive: float
    """The rank sum of the problems on which x is greater."""
    negative: float


class Posterior(NamedTuple):
    """The probabilities that x is practically greater than y, equivalent to it, or less."""

    greater: float
    equivalent: float
    less: float


def differences(x: ArrayLike, y: ArrayLike) -> Sample:
    """x - y, with zero for two equal infinities and for what is only rounding noise."""
    first, second = as_sample(x), as_sample(y)
    if len(first) != len(second):
        raise ValueError(f"paired samples need one length, not {len(first)} and {len(second)}")
    gaps = np.subtract(first, second, out=np.zeros(len(first)), where=first != second)
    sizes = np.minimum(np.abs(first), np.abs(second))
    gaps[np.isfinite(gaps) & (np.abs(gaps) <= TOLERANCE * sizes)] = 0
    return np.asarray(gaps)


def wilcoxon(x: ArrayLike, y: ArrayLike) -> Wilcoxon:
    """The two-sided test of paired values. Zeros are ranked and split evenly, as Demšar has it.

    Exact, ties and zeros included, for up to 60 pairs; beyond that, the normal approximation.

    >>> wilcoxon([2, 4, 6, 8, 10], [1, 2, 3, 4, 5]).p_value  # 2 of the 32 choices of signs
    0.0625
    """
    gaps = differences(x, y)
    ranks = rankdata(merge_noise(np.abs(gaps)))
    positive, negative = float(ranks[gaps > 0].sum()), float(ranks[gaps < 0].sum())
    signed, smaller = ranks[gaps != 0], min(positive, negative)
    if not len(signed):
        p_value = 1.0
    elif len(gaps) <= EXACT_LIMIT:
        doubled = tuple(sorted(np.rint(2 * signed).astype(int).tolist()))
        p_value = 2 * float(_lower_tails(doubled)[round(2 * smaller)])
    else:
        z = (abs(positive - negative) - 1) / math.sqrt(float((signed**2).sum()))
        p_value = max(math.erfc(z / math.sqrt(2)), least_wilcoxon_p(len(signed)))
    shared = float(ranks[gaps == 0].sum()) / 2
    return Wilcoxon(smaller + shared, min(p_value, 1.0), positive + shared, negative + shared)


def least_wilcoxon_p(problems: int) -> float:
    """The p-value if one algorithm wins on every problem."""
    return min(1.0, 2.0 ** (1 - problems))


def bayesian_signed_rank(x: ArrayLike, y: ArrayLike, rope: float, seed: int = 0) -> Posterior:
    """The test of Benavoli et al. (2017). Differences within `rope` are practically none.

    Each of 20,000 draws weights the problems by the Dirichlet posterior, and finds where most of
    the weight of the pairwise means (d_i + d_j) / 2 lies: above, within or below the rope.
    A mean on the rope's edge counts half to each side, so a rope of 0 leaves nothing within.

    >>> bayesian_signed_rank([1.0] * 20, [1.001] * 20, rope=0.01)
    Posterior(greater=0.0, equivalent=1.0, less=0.0)
    """
    if not 0 <= rope < math.inf:
        raise ValueError("the rope must be a finite number, 0 or more")
    gaps = np.sort(np.clip(differences(x, y), -1e300, 1e300))
    if not rope and not gaps.any():
        return Posterior(0.5, 0.0, 0.5)
    place = int(gaps.searchsorted(0))
    gaps = np.insert(gaps, place, 0)
    # The problems' weights are exchangeable, so one set of draws serves any order of them.
    drawn = _weights(len(gaps), seed)
    weights = [*drawn[1 : place + 1], drawn[0], *drawn[place + 1 :]]
    below = np.zeros((len(gaps) + 1, DRAWS), dtype=np.float32)
    for index, weight in enumerate(weights):
        np.add(below[index], weight, out=below[index + 1])
    less, not_greater = np.zeros((2, DRAWS), dtype=np.float32)
    for weight, gap in zip(weights, gaps, strict=True):
        noise = _EDGE_TOLERANCE * max(abs(gap), rope)
        less += weight * _weight_up_to(-2 * rope - gap, noise, gaps, below)
        not_greater += weight * _weight_up_to(2 * rope - gap, noise, gaps, below)
    largest = np.argmax([1 - not_greater, not_greater - less, less], axis=0)
    return Posterior(*(np.bincount(largest, minlength=3) / DRAWS).tolist())


def _weight_up_to(
    edge: float, noise: float, gaps: Sample, below: NDArray[np.float32]
) -> NDArray[np.float32]:
    """In each draw, the weight of the gaps under the edge and half that of those on it."""
    under, reached = gaps.searchsorted(edge - noise), gaps.searchsorted(edge + noise, "right")
    return np.asarray(below[under] if under == reached else (below[under] + below[reached]) / 2)


@functools.lru_cache(maxsize=2)
def _weights(count: int, seed: int) -> NDArray[np.float32]:
    """A row for the prior, then one a problem; a column a draw."""
    draws = np.random.default_rng(seed).dirichlet([_PRIOR] + [1.0] * (count - 1), DRAWS)
    return np.ascontiguousarray(draws.T, dtype=np.float32)


@functools.lru_cache(maxsize=256)
def _lower_tails(doubled_ranks: tuple[int, ...]) -> Sample:
    """P(twice the positive rank sum <= s) for each s, when every sign is a coin toss."""
    chances = np.zeros(sum(doubled_ranks) + 1)
    chances[0] = 1
    for rank in doubled_ranks:
        chances[rank:] += chances[:-rank].copy()
    return np.cumsum(chances) / 2.0 ** len(doubled_ranks)
