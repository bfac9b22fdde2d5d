"""The share of quality targets reached against the budget spent, across problems."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from mobench.indicators.points import Points
from mobench.indicators.targets import START, TARGETS, area, hitting_times
from mobench.results.scoring import ProblemScores
from mobench.results.targets import Allowance, gap_measure, is_traced
from mobench.statistics.samples import Sample
from mobench.store.records import StudyRecord

if TYPE_CHECKING:
    from mobench.results.frames import Results

_SHARES = Allowance(1.0, "share of the budget")
_COLUMNS = {"algorithm": str, "spent": "float64", "unit": str, "reached": "float64"}


class Curve(NamedTuple):
    """A step function: `reached[i]` holds from `times[i]` on. Times are shares of the budget."""

    times: Sample
    reached: Sample
    area: float


@dataclass(frozen=True, eq=False)
class TargetCurves:
    """The empirical distribution of hitting times over problems, targets and runs.

    Each problem weighs the same, however many runs it has. A failed run is left out, as in every
    table, but where all of an algorithm's runs failed it has reached nothing.
    """

    record: StudyRecord
    scores: Sequence[ProblemScores]

    @cached_property
    def algorithms(self) -> list[str]:
        """Those with a curve."""
        traced = {run.algorithm for its in self.scores for run in its.runs if is_traced(its, run)}
        return [name for name in self.record.algorithms if name in traced]

    @cached_property
    def problems(self) -> list[ProblemScores]:
        """Those that all of `algorithms` have tried, so that the curves can be compared."""
        return [its for its in self.scores if self.algorithms and self._all_tried(its)]

    @property
    def axis(self) -> Allowance:
        """What a whole budget is. It is 1 if the problems' budgets differ."""
        budgets = {its.budget for its in self.problems}
        return (budgets.pop() if len(budgets) == 1 else None) or _SHARES

    @cached_property
    def curves(self) -> dict[str, Curve]:
        if not self.problems:
            return {}
        return {
            name: _curve([_hits(its, name) for its in self.problems]) for name in self.algorithms
        }

    @cached_property
    def levels(self) -> dict[str, float]:
        """The share that each baseline's fronts reach, if it has one on every problem."""
        return {
            name: float(np.mean([_level(its, name) for its in self.problems]))
            for name in self.record.baselines
            if self.problems and all(its.positions(name) for its in self.problems)
        }

    def _all_tried(self, scores: ProblemScores) -> bool:
        traced = {run.algorithm for run in scores.runs if is_traced(scores, run)}
        failed = {run.algorithm for run in scores.failures if not scores.positions(run.algorithm)}
        return bool(traced) and set(self.algorithms) <= traced | failed


def targets_frame(results: "Results") -> pd.DataFrame:
    """One row a step of an algorithm's curve: from `spent` on, it has `reached` that share."""
    found = TargetCurves(results.record, list(results.scores.values()))
    amount, unit = found.axis
    rows = [
        (name, float(f"{amount * time:.12g}"), unit, reached)
        for name, curve in found.curves.items()
        for time, reached in zip(curve.times.tolist(), curve.reached.tolist(), strict=True)
    ]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def _hits(scores: ProblemScores, algorithm: str) -> Points:
    rows = scores.hits[scores.positions(algorithm)]
    rows = rows[~np.isnan(rows[:, 0])]
    return rows if len(rows) else np.full((1, len(TARGETS)), np.inf)


def _curve(problems: list[Points]) -> Curve:
    """It has a point at the axis's start, at the budget and wherever it rises."""
    every = np.concatenate([[START, 1.0], *(hits[np.isfinite(hits)] for hits in problems)])
    times = np.unique(np.maximum(every, START))
    shares = [
        np.sort(hits, axis=None).searchsorted(times, "right") / hits.size for hits in problems
    ]
    return Curve(times, np.mean(shares, axis=0), float(np.mean([area(h).mean() for h in problems])))


def _level(scores: ProblemScores, baseline: str) -> float:
    gaps = gap_measure(scores)([scores.runs[scores.positions(baseline)[0]].front])
    return float(np.isfinite(hitting_times(np.ones(1), gaps)).mean())
