"""The score of a training run: higher is better, and it tells apart even very poor runs."""

import math
from collections.abc import Sequence

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.indicators import volume
from mobench.indicators.scaling import REFERENCE_LEVEL
from mobench.results.yardstick import by_reference
from mobench.store.records import ProblemRecord
from mobench.store.training import TrainingRun

MOST_POINTS = 250
"""Of a training run, where the study sets no `front_size`."""

_MOST_EXACT = 5


def in_words(scored: str, size: int, without_reference: Sequence[str]) -> str:
    front = "archive" if scored == "archive" else "last population, or else its archive"
    own = (
        f" On {', '.join(without_reference)}, the best points of the algorithm's own training runs "
        "are the reference front, so scores there cannot be compared between algorithms."
    )
    return (
        f"A run's score is the hypervolume ratio of its {front}, thinned to at most {size:,} "
        "points. A run with no hypervolume scores from 0 to -1, by how far it is from having any, "
        "and one with nothing feasible from -1 to -2, by its least violation."
    ) + own * bool(without_reference)


class Scores:
    """Of one algorithm's runs on one problem. No other algorithm has a say in them."""

    def __init__(self, problem: ProblemRecord) -> None:
        self._problem = problem
        self._fronts: list[Floats] = []
        self._measure: _Measure | None = None
        self._measured = 0
        self._known: dict[TrainingRun, float] = {}

    def add(self, run: TrainingRun) -> None:
        """With no reference front, the runs' own is taken anew each time that they have doubled."""
        if len(run.front):
            self._fronts.append(run.front)
            if len(self._fronts) >= 2 * self._measured:
                self.refresh()

    def refresh(self) -> None:
        if self._problem.reference is None:
            self._measure, self._known = None, {}

    def of(self, run: TrainingRun) -> float:
        if not len(run.front):
            return -1 - _squashed(run.violation)
        if self._measure is None:
            given = self._problem.reference
            points = np.vstack(self._fronts) if given is None else given
            self._measure, self._measured = _Measure(self._problem, points), len(self._fronts)
        if run not in self._known:
            self._known[run] = self._measure.of(run.front)
        return self._known[run]


class _Measure:
    def __init__(self, problem: ProblemRecord, points: Floats) -> None:
        yardstick = by_reference(problem, points, raw=False)
        assert yardstick.scaling is not None
        self._scaled = yardstick.scaling.apply
        self._whole = _volume(self._scaled(yardstick.reference)) or 1.0

    def of(self, front: Floats) -> float:
        points = self._scaled(front)
        outside = np.maximum(points - REFERENCE_LEVEL, 0).sum(axis=1).min()
        return _volume(points) / self._whole or -_squashed(float(outside))


def _volume(points: Floats) -> float:
    """In many objectives an exact volume would take longer than the run."""
    corner = np.full(points.shape[1], REFERENCE_LEVEL)
    if _MOST_EXACT < len(corner) <= volume.MOST_OBJECTIVES:
        return volume.ray_hypervolume(points, corner)
    return volume.estimated_hypervolume(points, corner)


def _squashed(amount: float) -> float:
    """From 0 to 1. By the logarithm, so that amounts of any size still differ."""
    return 1 - 1 / (1 + math.log1p(amount))
