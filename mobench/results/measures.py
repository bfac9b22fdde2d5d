"""The indicators that look at one front at a time, applied to a problem's runs."""

import math
from collections.abc import Callable, Collection, Sequence
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from mobench import indicators
from mobench.errors import InputError
from mobench.indicators import volume
from mobench.indicators.convergence import igd_plus_to
from mobench.indicators.points import Points
from mobench.indicators.scaling import Scaling
from mobench.results.catalogue import COMPUTED, STAND_IN, VOLUMES, Indicator
from mobench.statistics.samples import Sample

if TYPE_CHECKING:
    from mobench.results.scoring import ProblemScores

Values = dict[str, Sample]
Volume = Callable[[Points, Points], tuple[float, float]]


def measure(
    scores: "ProblemScores", fronts: Sequence[Points], chosen: Collection[str], released: bool
) -> tuple[Values, Values]:
    """Values, and bounds on the errors of those that are estimates.

    A bound has two rows: the whole error, and the part that a problem's runs do not share.
    Beside the chosen indicators come those that pick median runs and count solutions.
    """
    wanted = {"hypervolume", "cardinality", STAND_IN.name, *chosen}
    values = {its.name: np.full(len(fronts), its.worst) for its in COMPUTED if its.name in wanted}
    if not scores.has_volume:
        values |= {name: np.full(len(fronts), math.nan) for name in VOLUMES if name in wanted}
    if scores.scaling is None or not len(scores.reference):
        return values, {}
    errors: Values = {}
    if scores.has_volume:
        volumes, errors = _volumes(scores, fronts, wanted, released)
        values |= volumes
    scaled = [scores.scaling.apply(front) for front in fronts]
    for name, function in _distances(scores.scaling.apply(scores.reference)).items():
        if name in values:
            values[name][:] = [function(front) for front in scaled]
    values["cardinality"][:] = [indicators.cardinality(front) for front in fronts]
    return values, errors


def _distances(targets: Points) -> dict[str, Callable[[Points], float]]:
    ideal = targets.min(axis=0)
    return {
        "igd_plus": igd_plus_to(targets),
        "epsilon": lambda front: indicators.epsilon(front, targets),
        "spread": lambda front: indicators.spread(front, targets),
        "spacing": indicators.spacing,
        "igd": lambda front: indicators.igd(front, targets),
        "gd": lambda front: indicators.gd(front, targets),
        "gd_plus": lambda front: indicators.gd_plus(front, targets),
        "r2": lambda front: indicators.r2(front, ideal),
    }


def _volumes(
    scores: "ProblemScores", fronts: Sequence[Points], wanted: Collection[str], released: bool
) -> tuple[Values, Values]:
    method: Volume = volume.measured_hypervolume
    if released:  # which had one method for the whole problem
        exact = all(map(volume.exact_is_affordable, [scores.reference, *fronts]))
        method = _exactly if exact else _by_rays

    def under(scaling: Scaling, some: Sequence[Points]) -> Points:
        corner = scores.corner(scaling)
        return np.array([method(scaling.apply(front), corner) for front in some]).reshape(-1, 2).T

    assert scores.scaling is not None
    measured = under(scores.scaling, fronts)
    found = {"hypervolume": measured[[0, 1, 1]]}
    if "hypervolume_ratio" in wanted and (span := scores.ratio_scaling):
        parts = measured if span is scores.scaling else under(span, fronts)
        found["hypervolume_ratio"] = _ratios(*parts, *under(span, [scores.reference])[:, 0])
    values = {name: rows[0] for name, rows in found.items()}
    return values, {name: rows[1:] for name, rows in found.items() if rows[1].any()}


def _ratios(parts: Sample, errors: Sample, whole: float, its_error: float) -> Points:
    """0 if the reference point shuts out the reference front."""
    if whole <= its_error:
        return np.zeros((3, len(parts)))
    own, shared = errors / (whole - its_error), its_error * parts / whole / (whole - its_error)
    return np.array([parts / whole, own + shared, own])


def _exactly(front: Points, corner: Points) -> tuple[float, float]:
    return indicators.hypervolume(front, corner), 0.0


def _by_rays(front: Points, corner: Points) -> tuple[float, float]:
    value, (better, error) = (
        volume.ray_hypervolume(front, corner),
        volume.measured_hypervolume(front, corner),
    )
    return value, abs(value - better) + error


def measure_own(
    scores: "ProblemScores",
    fronts: Sequence[Points],
    indicator: Indicator,
    function: Callable[[Points, Points], float],
) -> Sample:
    """The user's function gets copies, and never an empty front."""
    values = np.full(len(fronts), indicator.worst)
    for index, (run, front) in enumerate(zip(scores.runs, fronts, strict=True)):
        if not len(front) or scores.scaling is None:
            continue
        where = f"on run {run.run} of {run.algorithm} on {run.problem}"
        try:
            value = np.squeeze(function(*map(scores.scaling.apply, (front, scores.reference))))[()]
        except Exception as error:
            raise _fault(indicator, f"raised {type(error).__name__}: {error} {where}") from error
        if not isinstance(value, Real | np.bool_) or math.isnan(value):
            raise _fault(indicator, f"gave {value!s:.60} {where}, and not a number")
        values[index] = value
    return values


def _fault(indicator: Indicator, what: str) -> InputError:
    return InputError(f"the indicator {indicator.name} {what}; mend it. The runs are stored")
