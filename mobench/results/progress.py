"""How the runs' fronts improved on their way, from their checkpoints."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mobench.indicators.points import Points
from mobench.indicators.scaling import Scaling
from mobench.results.catalogue import INDICATORS, Indicator
from mobench.results.checkpoints import (
    MOST_FOR_VOLUME,
    Measure,
    evenly,
    marks_of,
    shortfalls,
    times_of,
    volumes,
)
from mobench.results.scoring import ProblemScores
from mobench.statistics.samples import Sample
from mobench.statistics.summaries import quantile
from mobench.store.records import Checkpoint

if TYPE_CHECKING:
    from mobench.results.frames import Results

_COLUMNS = {
    **{"problem": str, "algorithm": str, "run": "int64", "evaluations": "int64"},
    **{"seconds": "float64", "indicator": str, "value": "float64"},
}
_MOST_MOMENTS = 24
# A figure's IGD+ uses as many reference points as make so many pairs with the fronts' points.
_MOST_PAIRS, _LEAST_TARGETS = 50_000_000, 250
# The first evaluations are a random sample, and say nothing of the algorithm.
_FIRST_EVALUATIONS, _FIRST_SHARE = 100, 1 / 30
# Hypervolume is drawn if no curve is 0 for more than a share of at least so many moments.
_MOST_FLAT, _LEAST_MOMENTS = 0.25, 5


@dataclass(frozen=True, eq=False)
class Progress:
    indicator: Indicator
    moments: Sample
    """In evaluations, or in seconds."""
    quartiles: dict[int, Points]
    """By an algorithm's position: rows for the lower quartile, the median and the upper."""
    targets: int
    """How many of the reference points were used."""


@dataclass(frozen=True, eq=False)
class _Trace:
    """One algorithm's fronts. `shown` has a row a run, and picks its front at each moment."""

    fronts: list[Points]
    shown: NDArray[np.intp]

    def quartiles(self, measure: Measure, start: int = 0) -> Points:
        used, places = np.unique(self.shown[:, start:].ravel(), return_inverse=True)
        values = measure([self.fronts[index] for index in used.tolist()])
        curves = values[places].reshape(len(self.shown), -1)
        return np.array([[quantile(at, share) for at in curves.T] for share in (0.25, 0.5, 0.75)])


def convergence_frame(results: "Results") -> pd.DataFrame:
    """One row an indicator at each checkpoint of a run and at its end, on the final scale.

    It follows the run's archive, whatever is scored. The indicators are `igd_plus` and, up to
    four objectives, `hypervolume`. A run without checkpoints has no rows.
    """
    rows = []
    for label, scores in results.scores.items():
        stages = [(run, mark) for run in scores.runs if run.checkpoints for mark in marks_of(run)]
        if not stages:
            continue
        fronts = [mark.front for _, mark in stages]
        values = {name: measure(fronts) for name, measure in _measures(scores).items()}
        rows += [
            (label, run.algorithm, run.run, mark.evaluations, mark.seconds, name, its[index])
            for index, (run, mark) in enumerate(stages)
            for name, its in values.items()
        ]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def has_progress(scores: ProblemScores) -> bool:
    return any(run.checkpoints for run in scores.runs if run.algorithm not in scores.baselines)


def progress(scores: ProblemScores, timed: bool, indicator: str | None = None) -> Progress:
    """At each moment a run counts with its last front before it, on the final fronts' scale.

    Unless told, it measures hypervolume from where that begins to rise, or IGD+ if a curve would
    then still lie at 0 for long.
    """
    moments, traces = _traces(scores, timed)
    names = [indicator] if indicator else curve_indicators(scores)
    name, start = names[0], 0
    if name == "hypervolume":
        tested = [
            its for at, its in traces.items() if scores.algorithms[at] not in scores.baselines
        ]
        start, is_telling = _rise(scores, tested)
        if not is_telling and not indicator:
            name, start = "igd_plus", 0
    points = sum(len(front) for trace in traces.values() for front in trace.fronts)
    most = max(_LEAST_TARGETS, _MOST_PAIRS // max(points, 1))
    targets = evenly(scores.reference, most) if name == "igd_plus" else scores.reference
    measure = _volumes(scores) if name == "hypervolume" else _shortfalls(scores, targets)
    quartiles = {place: trace.quartiles(measure, start) for place, trace in traces.items()}
    (measured,) = (its for its in INDICATORS if its.name == name)
    return Progress(measured, moments[start:], quartiles, len(targets))


def curve_indicators(scores: ProblemScores) -> list[str]:
    return ["hypervolume"] * (len(scores.problem.objectives) <= MOST_FOR_VOLUME) + ["igd_plus"]


def _traces(scores: ProblemScores, timed: bool) -> tuple[Sample, dict[int, _Trace]]:
    """The moments, and by an algorithm's position its fronts. A baseline's never changes."""
    runs = [[scores.runs[index] for index in scores.positions(name)] for name in scores.algorithms]
    marks = {
        place: [marks_of(run) for run in runs[place]]
        for place, name in enumerate(scores.algorithms)
        if name not in scores.baselines and any(run.checkpoints for run in runs[place])
    }
    moments = _moments([its for every in marks.values() for its in every], timed)
    traces = {place: _trace(every, moments, timed) for place, every in marks.items()}
    for place, name in enumerate(scores.algorithms):
        if name in scores.baselines and runs[place]:
            traces[place] = _Trace([runs[place][0].front], np.zeros((1, len(moments)), np.intp))
    return moments, dict(sorted(traces.items()))


def _moments(runs: list[list[Checkpoint]], timed: bool) -> Sample:
    """From when most runs have a first sample behind them."""
    moments = np.unique(np.concatenate([times_of(marks, timed) for marks in runs]))
    firsts = []
    for marks in runs:
        enough = min(_FIRST_EVALUATIONS, _FIRST_SHARE * marks[-1].evaluations)
        firsts.append(times_of([mark for mark in marks if mark.evaluations >= enough], timed)[0])
    moments = moments[(moments > 0) & (moments >= np.quantile(firsts, 0.5, method="lower"))]
    if len(moments) > _MOST_MOMENTS:
        return np.geomspace(moments[0], moments[-1], _MOST_MOMENTS)
    return np.asarray(moments)


def _trace(runs: list[list[Checkpoint]], moments: Sample, timed: bool) -> _Trace:
    fronts: list[Points] = []
    rows = []
    for marks in runs:
        rows.append(len(fronts) + times_of(marks, timed).searchsorted(moments, "right"))
        fronts += [marks[0].front[:0], *(mark.front for mark in marks)]
    return _Trace(fronts, np.array(rows))


def _rise(scores: ProblemScores, traces: list[_Trace]) -> tuple[int, bool]:
    """The last moment with every median hypervolume 0, and whether the rest is worth drawing."""
    scaling = _scaling(scores)
    corner = scaling.undo(scores.corner(scaling))

    def has_volume(fronts: list[Points]) -> Sample:
        return np.array([len(f) and (f < corner).all(axis=1).any() for f in fronts], dtype=float)

    risen = np.array([trace.quartiles(has_volume)[1] > 0 for trace in traces])
    if not risen.any():
        return 0, False
    start = max(0, int(risen.any(axis=0).argmax()) - 1)
    rest = risen[:, start:]
    is_long = not start or rest.shape[1] >= _LEAST_MOMENTS
    return start, is_long and bool(rest.mean(axis=1).min() >= 1 - _MOST_FLAT)


def _scaling(scores: ProblemScores) -> Scaling:
    assert scores.scaling is not None, "a problem with points has a scaling"
    return scores.scaling


def _measures(scores: ProblemScores) -> dict[str, Measure]:
    names = curve_indicators(scores)
    if scores.scaling is None or not len(scores.reference):
        worst = {its.name: its.worst for its in INDICATORS}
        return {name: _constant(worst[name]) for name in names}
    every = {"hypervolume": _volumes(scores), "igd_plus": _shortfalls(scores, scores.reference)}
    return {name: every[name] for name in names}


def _constant(value: float) -> Measure:
    return lambda fronts: np.full(len(fronts), value)


def _volumes(scores: ProblemScores) -> Measure:
    return volumes(_scaling(scores), scores.corner(_scaling(scores)))


def _shortfalls(scores: ProblemScores, reference: Points) -> Measure:
    return shortfalls(_scaling(scores), reference)
