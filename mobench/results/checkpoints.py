"""A run's fronts on its way, and quick ways to measure many fronts."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from mobench.indicators import hypervolume
from mobench.indicators.convergence import igd_plus_to
from mobench.indicators.points import Points
from mobench.indicators.scaling import Scaling
from mobench.indicators.volume import areas
from mobench.statistics.samples import Sample
from mobench.store.records import Checkpoint, RunRecord

Measure = Callable[[list[Points]], Sample]

MOST_FOR_VOLUME = 4
"""Beyond this many objectives, a hypervolume at every checkpoint would take too long."""


def marks_of(run: RunRecord) -> list[Checkpoint]:
    """Its checkpoints and its end.

    Where the scored front is not the archive, the archive's end is among the checkpoints.
    """
    marks = list(run.checkpoints)
    if marks and (marks[-1].evaluations, marks[-1].seconds) == (run.evaluations, run.seconds):
        return marks
    return [*marks, Checkpoint(run.evaluations, run.seconds, run.front)]


def times_of(marks: Sequence[Checkpoint], timed: bool) -> Sample:
    return np.array([mark.seconds if timed else mark.evaluations for mark in marks], dtype=float)


def volumes(scaling: Scaling, corner: Points) -> Measure:
    """Exact hypervolumes."""
    scaled = scaling.apply

    def measure(fronts: list[Points]) -> Sample:
        if len(corner) == 2:
            points = np.vstack([np.empty((0, 2)), *(front for front in fronts if len(front))])
            return areas(scaled(points), list(map(len, fronts)), corner)
        return np.array([hypervolume(scaled(f), corner) if len(f) else 0.0 for f in fronts])

    return measure


def shortfalls(scaling: Scaling, reference: Points) -> Measure:
    """IGD+."""
    scaled = scaling.apply
    shortfall = igd_plus_to(scaled(reference))
    return lambda fronts: np.array([shortfall(scaled(f)) if len(f) else math.inf for f in fronts])


def evenly(reference: Points, most: int) -> Points:
    """Taken by the golden ratio, as a fixed step could fall in with the rows of a grid."""
    if len(reference) <= most:
        return reference
    steps = np.arange(most)
    shares = (steps + (steps * (math.sqrt(5) - 1) / 2) % 1) / most
    order = np.lexsort(reference.T[::-1])
    return np.asarray(reference[order[(shares * len(reference)).astype(np.intp)]])
