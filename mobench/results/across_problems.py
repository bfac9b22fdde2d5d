"""One indicator across a study's problems, from each algorithm's median on each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from mobench.results.catalogue import ANYTIME, Indicator
from mobench.results.scoring import ProblemScores
from mobench.statistics.across import Contest, contests
from mobench.statistics.rank_intervals import Costs, over_problems, over_runs
from mobench.statistics.ranking import Friedman, critical_difference, friedman
from mobench.statistics.samples import Sample
from mobench.statistics.summaries import median_error, rank_medians
from mobench.statistics.tables import pairs_of
from mobench.store.records import StudyRecord

# The fewest with which Wilcoxon's test and the Mann-Whitney test can reach the usual level of 0.05.
LEAST_PROBLEMS, LEAST_RUNS = 6, 4
_RATIOS = ("hypervolume_ratio", "nhv", "coverage", "spread", "generalised_spread", ANYTIME.name)


@dataclass(frozen=True, eq=False)
class Overall:
    """Positions are those of `record.algorithms`. Baselines take no part."""

    record: StudyRecord
    scores: Sequence[ProblemScores]
    indicator: Indicator

    @cached_property
    def unmeasured(self) -> list[str]:
        """Algorithms with runs but no value, as imported ones have no `anytime_area`."""
        return [
            name
            for place, name in enumerate(self.record.algorithms)
            if name in self.record.contenders
            and any(its.positions(name) for its in self.scores)
            and np.isnan(self._medians[:, place]).all()
        ]

    @cached_property
    def places(self) -> list[int]:
        """Of those that are ranked."""
        return [self.record.algorithms.index(name) for name in self._names]

    @cached_property
    def problem_ranks(self) -> NDArray[np.float64]:
        """A row for each problem that all have tried. One whose runs all failed there is last."""
        higher = self.indicator.higher_is_better
        rows = [rank_medians(samples, higher, errors) for samples, errors in self._ranked.values()]
        return np.array(rows).reshape(len(rows), len(self.places))

    @cached_property
    def ranks(self) -> dict[int, float]:
        """Mean ranks by position, in the study's order; empty if no problem could be ranked."""
        if not len(self.problem_ranks):
            return {}
        return dict(zip(self.places, self.problem_ranks.mean(axis=0).tolist(), strict=True))

    @cached_property
    def resampled(self) -> Literal["problems", "runs"] | None:
        """What `rank_intervals` draws again; None if there are too few of both."""
        if len(self.places) < 2 or not self._ranked:
            return None
        if len(self._ranked) >= LEAST_PROBLEMS:
            return "problems"
        sizes = (len(its) for samples, _ in self._ranked.values() for its in samples)
        return "runs" if min(filter(None, sizes)) >= LEAST_RUNS else None

    @cached_property
    def rank_intervals(self) -> dict[int, tuple[float, float]]:
        """By position, as `ranks`, at a confidence of 1 - alpha. NaN if nothing is resampled."""
        confidence, ends = 1 - self.record.alpha, np.full((2, len(self.ranks)), math.nan)
        if self.resampled == "problems":
            ends = over_problems(self.problem_ranks, confidence)
        elif self.resampled == "runs":
            sign = -1 if self.indicator.higher_is_better else 1
            costs = {
                label: {
                    name: Costs(sign * sample, error)
                    for name, sample, error in zip(self._names, *its, strict=True)
                }
                for label, its in self._ranked.items()
            }
            ends = over_runs(costs, self.problem_ranks.mean(axis=0), confidence)
        return dict(zip(self.ranks, map(tuple, ends.T.tolist()), strict=True))

    @cached_property
    def friedman(self) -> Friedman | None:
        """None for one problem, and for two algorithms, whose test is Wilcoxon's."""
        problems, algorithms = self.problem_ranks.shape
        return friedman(self.problem_ranks) if problems > 1 and algorithms > 2 else None

    @property
    def critical_difference(self) -> float:
        problems, algorithms = self.problem_ranks.shape
        if self.friedman is None:
            return math.nan
        return critical_difference(algorithms, problems, self.record.alpha)

    @cached_property
    def contests(self) -> list[Contest]:
        """Every pair, or the control's. There are none in a study of one problem."""
        if len(self.scores) < 2:
            return []
        record = self.record
        places = [record.algorithms.index(name) for name in record.contenders]
        pairs = [(places[i], places[j]) for i, j in pairs_of(record.contenders, record.control)]
        higher = self.indicator.higher_is_better
        return contests(self._medians, pairs, higher, record.alpha, record.rope, self._errors)

    @cached_property
    def units_warning(self) -> str | None:
        """A caution for the reader of `contests`, if the indicator's units differ by problem."""
        if len(self.scores) < 2 or len(self.places) < 2 or not (cause := self._units_differ()):
            return None
        return (
            f"The units of {self.indicator.name} differ by problem ({cause}). Wilcoxon's test and "
            "the Bayesian test give more weight to problems with large values, and one rope cannot "
            "suit them all. Wins, losses, mean ranks and Friedman's test are not affected."
        )

    def _units_differ(self) -> str | None:
        name, record = self.indicator.name, self.record
        problems = [scores.problem for scores in self.scores]
        if name in _RATIOS:
            return None
        if name == "cardinality":
            return "it counts points, and some problems have more to find"
        if not all(problem.objectives for problem in problems):
            return self._sizes_differ()
        if record.scaling == "none" and any(problem.bounds is None for problem in problems):
            return 'scaling is "none", so each problem keeps its own'
        counts = sorted({len(problem.objectives) for problem in problems})
        if name == "hypervolume" and len(counts) > 1:
            return f"it is a volume in {counts[0]} to {counts[-1]} objectives"
        return self._sizes_differ() if name in record.own_indicators else None

    def _sizes_differ(self) -> str | None:
        """Of values whose scale is unknown. Those up to 1 may well be scaled, so get more room."""
        rows = (row[np.isfinite(row) & (row != 0)] for row in np.abs(self._medians[:, self.places]))
        sizes = [float(np.median(row)) for row in rows if len(row)]
        if not sizes or max(sizes) <= min(sizes) * (10 if max(sizes) > 1 else 100):
            return None
        return f"its typical values run from {min(sizes):.3g} to {max(sizes):.3g}"

    @property
    def _names(self) -> list[str]:
        return [name for name in self.record.contenders if name not in self.unmeasured]

    @cached_property
    def _ranked(self) -> dict[str, tuple[list[Sample], Sample]]:
        """By the label of each problem that is ranked: the samples, and their medians' errors."""
        found = {}
        for scores, errors in zip(self.scores, self._errors, strict=True):
            every = scores.samples(self.indicator.name)
            samples = [every[place] for place in self.places]
            failed = {run.algorithm for run in scores.failures}
            pairs = zip(self._names, samples, strict=True)
            if any(map(len, samples)) and all(len(its) or name in failed for name, its in pairs):
                found[scores.problem.label] = samples, errors[self.places]
        return found

    @cached_property
    def _medians(self) -> NDArray[np.float64]:
        """A row a problem, a column an algorithm."""
        return np.array([scores.medians(self.indicator.name) for scores in self.scores])

    @cached_property
    def _errors(self) -> NDArray[np.float64]:
        """How far each of `_medians` may be off."""
        name, found = self.indicator.name, np.zeros((len(self.scores), len(self.record.algorithms)))
        for row, scores in zip(found, self.scores, strict=True):
            if (errors := scores.errors(name)) is not None:
                row[:] = list(map(median_error, scores.samples(name), errors))
        return found
