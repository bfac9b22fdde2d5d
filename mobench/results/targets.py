"""When each run on a problem first reached each quality target, as far as its checkpoints show."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mobench.indicators.points import Points
from mobench.indicators.targets import START, TARGETS, distance_to_box, hitting_times
from mobench.results import checkpoints
from mobench.results.budgets import amount_and_unit
from mobench.results.checkpoints import MOST_FOR_VOLUME, Measure, marks_of, times_of
from mobench.statistics.samples import Sample
from mobench.store.records import ProblemRecord, RunRecord, StudyRecord

if TYPE_CHECKING:
    from mobench.results.scoring import ProblemScores

MOST_REFERENCE_POINTS = 500
"""For IGD+. The number is fixed, so that no run's score depends on the size of the study."""


class Allowance(NamedTuple):
    """A run's budget."""

    amount: float
    unit: str
    """Either "evaluations" or "seconds"."""


def allowance(study: StudyRecord, problem: ProblemRecord) -> Allowance | None:
    """None if the runs were all imported. Stores keep a budget in seconds only as words."""
    words, evaluations = study.budget, study.evaluations
    if problem.budget is not None:
        words, evaluations = problem.budget, problem.evaluations
    if evaluations is not None:
        return Allowance(evaluations, "evaluations")
    amount, unit = amount_and_unit(words.replace(",", ""))
    return Allowance(float(amount), unit) if unit in ("evaluations", "seconds") else None


def hits_of(scores: "ProblemScores") -> Points:
    """A row a run and a column a target, in shares of the budget. NaN if its course is unknown."""
    hits = np.full((len(scores.runs), len(TARGETS)), math.nan)
    if (budget := scores.budget) is None or not scores.has_fronts:
        return hits
    measure = gap_measure(scores)
    for row, run in zip(hits, scores.runs, strict=True):
        if is_traced(scores, run):
            marks = marks_of(run)
            times = times_of(marks, budget.unit == "seconds") / budget.amount
            row[:] = hitting_times(times, measure([mark.front for mark in marks]))
    return hits


def is_traced(scores: "ProblemScores", run: RunRecord) -> bool:
    """A run that ended before its first checkpoint was due has lost none."""
    if scores.budget is None or run.imported is not None or run.algorithm in scores.baselines:
        return False
    if run.checkpoints:
        return True
    amount, unit = scores.budget
    if unit == "seconds":
        return run.seconds <= START * amount
    return run.evaluations <= max(START * amount, 1)


def gap_measure(scores: "ProblemScores") -> Measure:
    """How far fronts are from the reference front, on its own scale whatever `scaling` says.

    The gap is 1 - hypervolume_ratio, plus the distance to the reference point's box if no point
    lies in it. Where that cannot be had at every checkpoint, it is IGD+.
    """
    span = scores.ratio_scaling
    if span is None:
        return lambda fronts: np.full(len(fronts), math.inf)
    if not is_by_volume(scores):
        reference = checkpoints.evenly(scores.reference, MOST_REFERENCE_POINTS)
        return checkpoints.shortfalls(span, reference)
    corner = scores.corner(span)
    volumes = checkpoints.volumes(span, corner)
    (whole,) = volumes([scores.reference])

    def measure(fronts: list[Points]) -> Sample:
        gaps = 1 - volumes(fronts) / whole
        for at in np.flatnonzero(gaps >= 1):
            gaps[at] += distance_to_box(span.apply(fronts[at].reshape(-1, len(corner))), corner)
        return np.asarray(gaps)

    return measure


def is_by_volume(scores: "ProblemScores") -> bool:
    """Not in many objectives, nor if the reference point shuts out the reference front."""
    if len(scores.problem.objectives) > MOST_FOR_VOLUME:
        return False
    span = scores.ratio_scaling
    return span is None or bool((span.apply(scores.reference) < scores.corner(span)).all(1).any())
