"""What describes a problem's runs without testing them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mobench.indicators.dominance import covered
from mobench.indicators.points import Points
from mobench.results.scoring import ProblemScores
from mobench.statistics.samples import Sample, merge_noise
from mobench.statistics.summaries import bootstrap_interval, interquartile_range, quantile
from mobench.statistics.verdicts import Comparison


@dataclass(frozen=True, eq=False)
class TimesBest:
    """The measure of Baesler, Moraga and Cornejo (2008). Arrays follow the algorithms."""

    rounds: int
    """How many run numbers all the algorithms have."""
    best: Sample
    """Rounds with the highest hypervolume. A tie among n gives each 1 / n."""
    dominant: Sample
    """Rounds in which the front dominates every other one."""


def times_best(scores: ProblemScores) -> TimesBest:
    """Runs of one number make a round. A baseline's front is in all; a failed run wins none."""
    numbers: dict[str, set[int]] = {}
    for run in (*scores.runs, *scores.failures):
        if run.algorithm not in scores.baselines:
            numbers.setdefault(run.algorithm, set()).add(run.run)
    rounds = sorted(set.intersection(*numbers.values())) if numbers else [1]
    fixed: list[int] = []
    entrants: dict[int, list[int]] = defaultdict(list)
    for index, run in enumerate(scores.runs):
        if len(run.front):
            (fixed if run.algorithm in scores.baselines else entrants[run.run]).append(index)
    volumes = merge_noise(scores.merit, scale=1).tolist()
    best, dominant = np.zeros((2, len(scores.algorithms)))
    for field in (fixed + entrants[number] for number in rounds):
        highest = max((volumes[index] for index in field), default=None)
        winners = [index for index in field if volumes[index] == highest]
        # A front that dominates another has at least its hypervolume, so only these can.
        for winner in winners:
            owner, front = (
                scores.algorithms.index(scores.runs[winner].algorithm),
                scores.fronts[winner],
            )
            best[owner] += 1 / len(winners)
            dominant[owner] += all(
                _dominates(front, scores.fronts[i]) for i in field if i != winner
            )
    return TimesBest(len(rounds), best, dominant)


def _dominates(front: Points, other: Points) -> bool:
    return bool(covered(front, other).all() and not covered(other, front).all())


def best_fronts(scores: ProblemScores) -> Iterator[tuple[str, float, int, float, int]]:
    """Each algorithm that has runs, with its fronts' mean size and its `times_best`."""
    tally, samples = times_best(scores), scores.samples("cardinality")
    for place, (name, sizes) in enumerate(zip(scores.algorithms, samples, strict=True)):
        if len(sizes):
            best, dominant = round(float(tally.best[place]), 12), int(tally.dominant[place])
            yield name, float(sizes.mean()), tally.rounds, best, dominant


def summary(sample: Sample, alpha: float) -> tuple[float, ...]:
    """Size, median, interquartile range, the median's interval, mean and standard deviation."""
    with np.errstate(invalid="ignore"):  # an infinite value leaves the deviation undefined
        moments = float(sample.mean()), float(sample.std(ddof=1)) if len(sample) > 1 else math.nan
    middle = quantile(sample, 0.5), interquartile_range(sample)
    return len(sample), *middle, *bootstrap_interval(sample, 1 - alpha), *moments


def median_gaps(medians: Sample, pairs: list[Comparison]) -> list[float]:
    """The first's median less the second's. Two infinite medians are equal."""
    ends = ((float(medians[pair.first]), float(medians[pair.second])) for pair in pairs)
    return [0.0 if first == second else first - second for first, second in ends]
