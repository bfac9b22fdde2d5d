"""Every pair of samples, tested as one family."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mobench.statistics.margins import as_errors
from mobench.statistics.power import level_faced, runs_for_lead
from mobench.statistics.rank_tests import (
    a12_magnitude,
    holm,
    kruskal_wallis,
    least_p_value,
    p_and_a12,
)
from mobench.statistics.samples import Sample, without_noise

Verdict = Literal["better", "worse", "tie", "undecided"]


@dataclass(frozen=True)
class Comparison:
    """How the sample at position `first` fares against the one at `second`."""

    first: int
    second: int
    p_omnibus: float
    p_value: float
    p_adjusted: float
    a12: float
    verdict: Verdict
    within_error: bool = False
    """Whether it is a tie only because the values' errors could account for the difference."""
    runs_needed: int | None = None
    """Of each, to show a difference that was not shown. None if the effect is too small to say."""


def compare(
    samples: Sequence[ArrayLike],
    higher_is_better: bool,
    alpha: float = 0.05,
    errors: Sequence[ArrayLike] | None = None,
) -> list[Comparison]:
    """Compare every unordered pair. One with an empty sample is no test, and costs no correction.

    `errors` has one array a sample. A difference must then survive moving every value against it
    by its error. The p-values and A12 remain those of the values as given.

    >>> [pair.verdict for pair in compare([[5, 6, 7, 8], [1, 2, 3, 4], []], True)]
    ['better', 'undecided', 'undecided']
    """
    groups = without_noise(samples)
    omnibus = kruskal_wallis(groups)
    pairs = list(combinations(range(len(groups)), 2))
    tested = [len(groups[i]) > 0 and len(groups[j]) > 0 for i, j in pairs]
    outcomes = [p_and_a12(groups[i], groups[j]) for i, j in pairs]
    adjusted = adjusted_among([p_value for p_value, _ in outcomes], tested)
    # Holm's adjustment is monotone, so no pair can do better than when all are at their extreme.
    extremes = [least_p_value(len(groups[i]), len(groups[j])) for i, j in pairs]
    sign = 1 if higher_is_better else -1
    found = [
        Comparison(*pair, omnibus, raw, p, size, verdict_of(sign * (size - 0.5), p, least, alpha))
        for pair, (raw, size), p, least in zip(
            pairs, outcomes, adjusted, adjusted_among(extremes, tested), strict=True
        )
    ]
    margins = (
        [np.zeros(len(its)) for its in groups] if errors is None else as_errors(errors, groups)
    )
    moved = [_at_worst(pair, groups, margins) for pair in found]
    if errors is not None:
        adjusted = adjusted_among(list(map(_p_at_worst, found, moved)), tested)
    level = level_faced(adjusted, tested, alpha)
    return [
        pair if p <= alpha else _not_shown(pair, samples, level)
        for pair, samples, p in zip(found, moved, adjusted, strict=True)
    ]


def _at_worst(pair: Comparison, groups: list[Sample], errors: list[Sample]) -> list[Sample]:
    """The greater sample lowered by its errors, and the other raised."""
    high, low = (pair.first, pair.second) if pair.a12 > 0.5 else (pair.second, pair.first)
    if not errors[high].any() and not errors[low].any():
        return [groups[high], groups[low]]
    return without_noise([groups[high] - errors[high], groups[low] + errors[low]])


def _p_at_worst(pair: Comparison, moved: list[Sample]) -> float:
    p_value, size = p_and_a12(*moved)
    return max(p_value, pair.p_value) if size > 0.5 else 1.0


def _not_shown(pair: Comparison, moved: list[Sample], level: float) -> Comparison:
    """More runs do not shrink the errors, so only the effect that is left at worst counts."""
    if pair.verdict in ("better", "worse"):
        pair = replace(pair, verdict="tie", within_error=True)
    high, low = moved
    return replace(pair, runs_needed=runs_for_lead(high, low, level))


def compare_samples(samples: Any, higher_is_better: bool, alpha: float = 0.05) -> pd.DataFrame:
    """Mann-Whitney with Holm, and A12, for every pair of algorithms on one problem.

    `samples` maps each algorithm to its runs' values, or is a table with a column an algorithm.
    NaN is a missing run.

    >>> compare_samples({"A": [5, 6, 7, 8], "B": [1, 2, 3, 4]}, True).verdict.tolist()
    ['better']
    """
    columns = dict((samples if hasattr(samples, "items") else pd.DataFrame(samples)).items())
    names = list(columns)
    groups = [pd.Series(column, dtype=float).dropna() for column in columns.values()]
    pairs = compare(groups, higher_is_better, alpha)
    rows = [
        (names[pair.first], names[pair.second], *astuple(pair)[2:-2], a12_magnitude(pair.a12))
        for pair in pairs
    ]
    header = "algorithm other p_omnibus p_value p_adjusted a12 verdict magnitude"
    needed = pd.array([pair.runs_needed for pair in pairs], dtype="Int64")
    return pd.DataFrame(rows, columns=header.split()).assign(runs_needed=needed)


def adjusted_among(p_values: Sequence[float], tested: Sequence[bool]) -> list[float]:
    """Holm's adjustment within the tests that could be made. The others get 1."""
    adjusted, mask = np.ones(len(p_values)), np.array(tested, dtype=np.bool_)
    adjusted[mask] = holm(np.array(p_values)[mask])
    return [float(value) for value in adjusted]


def verdict_of(lead: float, p_adjusted: float, least_p: float, alpha: float) -> Verdict:
    """`lead` is positive if the first is ahead; `least_p` is the lowest that p could have been."""
    if p_adjusted <= alpha and lead:
        return "better" if lead > 0 else "worse"
    return "undecided" if least_p > alpha else "tie"
