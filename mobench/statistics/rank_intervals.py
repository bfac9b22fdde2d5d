"""Bootstrap intervals of mean ranks: over the problems, or over the runs on a few problems."""

import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mobench.statistics.ranking import ranks_in_rows
from mobench.statistics.samples import TOLERANCE, Sample
from mobench.statistics.summaries import RESAMPLES, draw_middles
from mobench.statistics.tables import as_table

Matrix = NDArray[np.float64]

# Of the imaginary problem at each end of the ranks. With two algorithms this is Jeffreys's prior.
_PRIOR = 0.5


class Costs(NamedTuple):
    """One algorithm's runs on one problem. Lower is better, and no runs at all is worst."""

    values: Sample
    error: float = 0.0
    """How far their median may be off, if they are estimates."""


def mean_rank_intervals(
    table: Any, higher_is_better: bool, confidence: float = 0.95
) -> pd.DataFrame:
    """Each column's mean rank, and its interval over problems like the table's rows.

    >>> table = {"A": [2] * 10, "B": [1] * 10}
    >>> mean_rank_intervals(table, True).loc["A"].round(1).to_dict()
    {'mean_rank': 1.0, 'ci_low': 1.0, 'ci_high': 1.2}
    """
    if not 0 < confidence < 1:
        raise ValueError("the confidence must lie between 0 and 1")
    names, values = as_table(table)
    ranks = ranks_in_rows(-values if higher_is_better else values)
    low, high = over_problems(ranks, confidence)
    return pd.DataFrame({"mean_rank": ranks.mean(axis=0), "ci_low": low, "ci_high": high}, names)


def over_problems(ranks: Matrix, confidence: float) -> Matrix:
    """Rubin's Bayesian bootstrap of the rows. Returns the rows `low` and `high`.

    A problem's ranks already vary with the luck of its runs, so these are not resampled too.
    A plain bootstrap of a few problems that agree would claim certainty, so each algorithm also
    comes first on half an imaginary problem, and last on another half.
    """
    problems, algorithms = ranks.shape
    every = np.vstack(
        [np.ones(algorithms), np.sort(ranks, axis=0), np.full(algorithms, algorithms)]
    )
    shape = [_PRIOR, *[1.0] * problems, _PRIOR]
    weights = np.random.default_rng(0).dirichlet(shape, RESAMPLES // 2)
    # Each draw serves in reverse too, so that mirrored ranks get mirrored intervals.
    means = np.vstack([weights, weights[:, ::-1]]) @ every
    return _around(ranks.mean(axis=0), means, confidence)


def over_runs(
    problems: Mapping[str, Mapping[str, Costs]], ranks: Sample, confidence: float
) -> Matrix:
    """Resample each algorithm's runs on each problem, and rank the medians again.

    The problems stay as they are. `ranks` are the mean ranks as observed, in the order in which
    each problem lists its algorithms. Returns the rows `low` and `high`.
    """
    total = sum(_resampled_ranks(label, cells) for label, cells in problems.items())
    return _around(ranks, np.asarray(total) / len(problems), confidence)


def _resampled_ranks(problem: str, cells: Mapping[str, Costs]) -> Matrix:
    """A row a resample. Medians within the sum of their errors are tied."""
    medians = np.column_stack(
        [_resampled_medians(its.values, f"{problem}\n{name}") for name, its in cells.items()]
    )
    errors = np.array([its.error for its in cells.values()]) + TOLERANCE / 2 * np.abs(medians)
    low, high = (medians - errors)[:, :, None], (medians + errors)[:, None, :]
    behind = low > high
    return np.asarray((len(cells) + 1 + behind.sum(axis=2) - behind.sum(axis=1)) / 2)


def _resampled_medians(values: Sample, label: str) -> Sample:
    """The draws follow from the label, so no order of problems, algorithms or runs matters."""
    if not len(values):
        return np.full(RESAMPLES, 1e305)
    rng = np.random.default_rng(zlib.crc32(label.encode(errors="backslashreplace")))
    ordered = np.sort(values)
    lower, upper = ordered[draw_middles(len(values), rng)].T
    medians = np.clip(lower, -1e300, 1e300) / 2 + np.clip(upper, -1e300, 1e300) / 2
    medians[np.isposinf(upper)], medians[np.isneginf(lower)] = 1e300, -1e300
    return np.asarray(medians)


def _around(observed: Sample, resampled: Matrix, confidence: float) -> Matrix:
    tail = (1 - confidence) / 2
    low = np.quantile(resampled, tail, axis=0, method="lower")
    high = np.quantile(resampled, 1 - tail, axis=0, method="higher")
    return np.array([np.minimum(low.round(10), observed), np.maximum(high.round(10), observed)])
