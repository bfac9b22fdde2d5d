"""Pairs of algorithms across problems, tested as one family."""

import math
from collections.abc import Hashable
from dataclasses import astuple, dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mobench.statistics.power import level_faced, problems_needed
from mobench.statistics.samples import Sample
from mobench.statistics.signed_ranks import (
    Wilcoxon,
    bayesian_signed_rank,
    differences,
    least_wilcoxon_p,
    wilcoxon,
)
from mobench.statistics.summaries import quantile
from mobench.statistics.tables import as_table, pairs_of
from mobench.statistics.verdicts import Verdict, adjusted_among, verdict_of


@dataclass(frozen=True)
class Contest:
    """How the algorithm at position `first` fares against the one at `second`."""

    first: int
    second: int
    problems: int
    wins: int
    ties: int
    losses: int
    median_difference: float
    """Of first less second, in the indicator's own sign."""
    statistic: float
    p_value: float
    p_adjusted: float
    verdict: Verdict
    p_better: float
    """This and the next two are the Bayesian test's. They are NaN with under two problems."""
    p_equivalent: float
    p_worse: float
    problems_needed: int | None = None
    """To show a difference that was not shown. None if the effect is too small to say."""


CONTEST_COLUMNS = ("algorithm", "other", *(field.name for field in fields(Contest)[2:]))


def compare_across(
    table: Any,
    higher_is_better: bool,
    alpha: float = 0.05,
    *,
    control: Hashable | None = None,
    rope: float = 0.01,
) -> pd.DataFrame:
    """Wins, ties and losses, Wilcoxon with Holm, and the Bayesian test: a row a pair.

    `table` has a row a problem and a column an algorithm. With a `control`, only its pairs count.

    >>> table = {"A": [2, 4, 6, 8, 10, 12], "B": [1, 2, 3, 4, 5, 6]}
    >>> compare_across(table, True).loc[0, ["wins", "p_adjusted", "verdict"]].to_dict()
    {'wins': 6, 'p_adjusted': 0.03125, 'verdict': 'better'}
    """
    names, values = as_table(table)
    found = contests(values, pairs_of(names, control), higher_is_better, alpha, rope)
    rows = [(names[pair.first], names[pair.second], *astuple(pair)[2:]) for pair in found]
    return pd.DataFrame(rows, columns=CONTEST_COLUMNS).astype({"problems_needed": "Int64"})


def contests(
    values: NDArray[np.float64],
    pairs: list[tuple[int, int]],
    higher_is_better: bool,
    alpha: float,
    rope: float,
    errors: NDArray[np.float64] | None = None,
) -> list[Contest]:
    """NaN is a gap: each pair meets on the problems where both have a value.

    Two values that are within the sum of their `errors` are tied.
    """
    sign = 1 if higher_is_better else -1
    errors = np.zeros_like(values) if errors is None else errors
    measured = [_shared_differences(sign * values, errors, *pair) for pair in pairs]
    gains = [_beyond(gain, margin) for gain, margin in measured]
    tests = [_wilcoxon_at_worst(gain, margin) for gain, margin in measured]
    tested = [len(gain) > 0 for gain in gains]
    adjusted = adjusted_among([test.p_value for test in tests], tested)
    at_best = adjusted_among([least_wilcoxon_p(len(gain)) for gain in gains], tested)
    found = []
    for pair, gain, test, p, least in zip(pairs, gains, tests, adjusted, at_best, strict=True):
        wins, ties, losses = (int((np.sign(gain) == side).sum()) for side in (1, 0, -1))
        middle = sign * quantile(gain, 0.5) + 0.0 if len(gain) else math.nan
        verdict = verdict_of(test.positive - test.negative, p, least, alpha)
        outcome = (len(gain), wins, ties, losses, middle, test.statistic, test.p_value, p, verdict)
        found.append(Contest(*(pair + outcome + _beliefs(gain, rope))))
    level = level_faced(adjusted, tested, alpha)
    return [
        replace(pair, problems_needed=_needed_at_worst(test, *its, level))
        if pair.p_adjusted > alpha
        else pair
        for pair, test, its in zip(found, tests, measured, strict=True)
    ]


def _shared_differences(
    values: NDArray[np.float64], errors: NDArray[np.float64], first: int, second: int
) -> tuple[Sample, Sample]:
    """The differences, and how far each may be off."""
    both = ~np.isnan(values[:, first]) & ~np.isnan(values[:, second])
    gains = differences(values[both, first], values[both, second])
    return gains, errors[both, first] + errors[both, second]


def _beyond(gains: Sample, margins: Sample) -> Sample:
    return np.where(np.abs(gains) > margins, gains, 0.0)


def _wilcoxon_at_worst(gains: Sample, margins: Sample) -> Wilcoxon:
    """Its p-value holds even if every error favours the leader: a tie may hide a loss."""
    zeros = np.zeros(len(gains))
    test = wilcoxon(_beyond(gains, margins), zeros)
    if not margins.any():
        return test
    worst = wilcoxon(np.sign(test.positive - test.negative) * gains - margins, zeros)
    p_value = worst.p_value if worst.positive > worst.negative else 1.0
    return test._replace(p_value=max(test.p_value, p_value))


def _needed_at_worst(test: Wilcoxon, gains: Sample, margins: Sample, level: float) -> int | None:
    """More problems do not shrink the errors, so only the lead that is left at worst counts."""
    if test.positive == test.negative:
        return None
    leads, zeros = np.sign(test.positive - test.negative) * gains - margins, np.zeros(len(gains))
    worst = wilcoxon(leads, zeros) if margins.any() else None
    if worst is not None and worst.positive <= worst.negative:
        return None
    return problems_needed(leads, zeros, level)


def _beliefs(gains: Sample, rope: float) -> tuple[float, float, float]:
    if len(gains) < 2:
        return math.nan, math.nan, math.nan
    return bayesian_signed_rank(gains, np.zeros(len(gains)), rope)
