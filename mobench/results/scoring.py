"""The indicator values of every run on one problem."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mobench.indicators.coverage_sums import coverage_sums
from mobench.indicators.dominance import non_dominated
from mobench.indicators.points import Points, as_points
from mobench.indicators.scaling import REFERENCE_LEVEL, Scaling
from mobench.indicators.targets import area
from mobench.indicators.volume import MOST_OBJECTIVES
from mobench.results import yardstick
from mobench.results.catalogue import (
    ANYTIME,
    INDICATORS,
    STAND_IN,
    Indicator,
    OwnIndicators,
    chosen_indicators,
)
from mobench.results.measures import measure, measure_own
from mobench.results.targets import Allowance, allowance, hits_of
from mobench.results.yardstick import Yardstick
from mobench.results.yardstick import natural_signs as natural_signs
from mobench.statistics.samples import Sample, without_noise
from mobench.statistics.summaries import medians
from mobench.store.records import ProblemRecord, ReferencePoint, RunRecord, StudyRecord


@dataclass(frozen=True, eq=False)
class ProblemScores:
    """One problem's scores, and what they were measured against. Objectives are minimised."""

    problem: ProblemRecord
    algorithms: tuple[str, ...]
    runs: tuple[RunRecord, ...]
    """The runs that did not fail. `fronts`, `values` and `covers` follow their order."""
    failures: tuple[RunRecord, ...]
    fronts: list[Points]
    """As they are scored: free of rounding noise."""
    values: dict[str, Sample]
    covers: NDArray[np.float64]
    """A column an algorithm: the sum of the run's coverage of each of that algorithm's runs."""
    yardstick: Yardstick
    reference_is_given: bool
    beaten_reference_points: int
    """How many points of a given reference front some run dominates."""
    raw: bool = False
    """Whether objectives are scored in their own units."""
    error_bounds: dict[str, Sample] = field(default_factory=dict)
    """For the values of indicators that were estimated."""
    own_errors: dict[str, Sample] = field(default_factory=dict)
    """The same without the error of a divisor that all runs share, which can change no order."""
    indicators: tuple[Indicator, ...] = INDICATORS
    """Those to report. `values` may hold more, and has NaN where an imported run lacks one."""
    baselines: tuple[str, ...] = ()
    reference_point: ReferencePoint = REFERENCE_LEVEL
    breaks_ties: bool = True
    """Whether IGD+ orders the runs that have no hypervolume. Under "all" it never has."""
    spans_budgets: bool = False
    """Whether the runs of the study's other budgets have a say in the yardstick too."""
    budget: Allowance | None = None
    which_budget: str | None = None
    """In words, if the study has runs at others from which these must be told."""
    _samples: dict[str, list[Sample]] = field(default_factory=dict, init=False, repr=False)

    @property
    def has_fronts(self) -> bool:
        """Another tool's summary has only indicator values."""
        return bool(self.problem.objectives)

    @property
    def has_volume(self) -> bool:
        return 0 < len(self.problem.objectives) <= MOST_OBJECTIVES

    @property
    def hypervolume_is_exact(self) -> bool:
        return not self.error_bounds

    @property
    def reference(self) -> Points:
        return self.yardstick.reference

    @property
    def outliers(self) -> Points:
        """Non-dominated points that are left out of the reference, and so of the scale."""
        return self.yardstick.outliers

    @property
    def scaling(self) -> Scaling | None:
        return self.yardstick.scaling

    @property
    def ratio_scaling(self) -> Scaling | None:
        """What `hypervolume_ratio` scales by."""
        return self.yardstick.ratio_scaling

    def corner(self, scaling: Scaling) -> Points:
        """The hypervolume's reference point under `scaling`, or under `ratio_scaling`."""
        find = yardstick.corner if scaling is self.scaling else yardstick.ratio_corner
        return find(self.problem, self.reference_point, scaling, self.raw)

    @cached_property
    def hits(self) -> Points:
        """A row a run: the shares of the budget at which it reached each quality target."""
        return hits_of(self)

    def finders(self, point: Points) -> list[RunRecord]:
        """The runs whose fronts hold this point."""
        return [
            run for run in self.runs if len(run.front) and (run.front == point).all(axis=1).any()
        ]

    def share_without(self, volume: str) -> float:
        """Of the tested runs that found a point, the share in which this is 0 or missing."""
        tested = [len(run.front) > 0 and run.algorithm not in self.baselines for run in self.runs]
        return float(np.mean(~(self.values[volume][tested] > 0))) if any(tested) else 0.0

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {name: [] for name in self.algorithms}
        for index, run in enumerate(self.runs):
            found[run.algorithm].append(index)
        return found

    def positions(self, algorithm: str) -> list[int]:
        return self._positions[algorithm]

    def samples(self, indicator: str) -> list[Sample]:
        """One sample an algorithm, ready to rank. Scaled objectives make 1 the size of a value."""
        if indicator not in self._samples:
            groups = (self.values[indicator][self.positions(name)] for name in self.algorithms)
            present = [group[~np.isnan(group)] for group in groups]
            scaled = self.has_fronts and not self.raw and indicator not in self._own_names
            self._samples[indicator] = without_noise(present, scale=float(scaled))
        return self._samples[indicator]

    @property
    def _own_names(self) -> list[str]:
        return [indicator.name for indicator in self.indicators if indicator.is_own]

    def errors(self, indicator: str) -> list[Sample] | None:
        """How far each value of `samples` may be from the truth; None if all are exact."""
        bounds = self.own_errors.get(indicator)
        return None if bounds is None else [bounds[self.positions(n)] for n in self.algorithms]

    def medians(self, indicator: str) -> Sample:
        """One an algorithm; NaN for one with no run."""
        samples = self.samples(indicator)
        found = np.full(len(samples), math.nan)
        found[[len(sample) > 0 for sample in samples]] = medians([s for s in samples if len(s)])
        return found

    def mean_coverage(self, algorithm: str, other: str) -> float | None:
        """The mean over all pairs of the two algorithms' runs; None if there is no pair."""
        own = self.positions(algorithm)
        pairs = len(own) * len(self.positions(other))
        return (
            float(self.covers[own, self.algorithms.index(other)].sum()) / pairs if pairs else None
        )

    @cached_property
    def merit(self) -> Sample:
        """Higher is better: the hypervolume, and below 0 by IGD+ for fronts that have none."""
        volumes = self.values["hypervolume"]
        distances = self.values.get(STAND_IN.name)
        if distances is None or (self.has_volume and not self.breaks_ties):
            return volumes
        return np.where(volumes > 0, volumes, -distances)

    def median_run(self, algorithm: str) -> RunRecord | None:
        """The middle run by `merit`, or the worse of the middle two."""
        order = sorted(
            self.positions(algorithm), key=lambda i: (self.merit[i], len(self.runs[i].front) > 0)
        )
        return self.runs[order[(len(order) - 1) // 2]] if order else None


def score_problem(
    study: StudyRecord,
    problem: ProblemRecord,
    runs: Sequence[RunRecord],
    own: OwnIndicators,
    beside: Sequence[RunRecord] = (),
) -> ProblemScores:
    """Score the given runs, which are all those of one problem at one budget.

    `beside` are those of the other budgets. They count only in a reference or a scale that comes
    from the runs, so that it is the same at every budget.
    """
    succeeded = tuple(run for run in runs if run.error is None)
    pool = (*succeeded, *(run for run in beside if run.error is None))
    given, every = _given_front(problem, study.scaling), [_front(problem, run) for run in pool]
    found = every[: len(succeeded)]
    raw = study.scaling == "none" and problem.bounds is None
    if study.scaling == "all":
        noise = yardstick.typical_sizes(np.vstack([given, *every]))
        merged, fronts = _merged(given, every, noise)
        stick = yardstick.by_all(problem, merged, np.vstack([given[:0], *fronts]), noise)
        fronts = alone = fronts[: len(succeeded)]
    else:
        points = given if len(given) else _pooled(study, pool, every, given)
        stick = yardstick.by_reference(problem, points, raw)
        fronts = _merged(given, found, stick.noise)[1]
        alone = [
            _alone(own_front, front, stick.noise)
            for own_front, front in zip(found, fronts, strict=True)
        ]
    owners = np.array([study.algorithms.index(run.algorithm) for run in succeeded], dtype=np.intp)
    scores = ProblemScores(
        problem=problem,
        algorithms=study.algorithms,
        runs=succeeded,
        failures=tuple(run for run in runs if run.error is not None),
        fronts=fronts,
        values={},
        covers=coverage_sums(fronts, owners, len(study.algorithms)),
        yardstick=stick,
        reference_is_given=len(given) > 0,
        beaten_reference_points=yardstick.count_beaten(given, found),
        raw=raw,
        indicators=chosen_indicators(study),
        baselines=study.baselines,
        reference_point=study.reference_point,
        breaks_ties=study.scaling != "all",
        spans_budgets=len(pool) > len(succeeded),
        budget=allowance(study, problem),
        which_budget=study.budget if beside else None,
    )
    if not scores.has_fronts:
        return replace(scores, values=_reported(scores))
    names = {indicator.name for indicator in scores.indicators}
    values, errors = measure(scores, alone, names, released=study.scaling == "all")
    for indicator in (its for its in scores.indicators if its.is_own):
        if indicator.name in own:
            values[indicator.name] = measure_own(scores, alone, indicator, own[indicator.name])
        else:
            stored = study.own_values.get(indicator.name, {})
            values[indicator.name] = np.array([stored.get(r.key, math.nan) for r in succeeded])
    scores = replace(
        scores,
        values=values | {"coverage": _mean_over_others(scores)},
        error_bounds={name: rows[0] for name, rows in errors.items()},
        own_errors={name: rows[1] for name, rows in errors.items()},
    )
    if ANYTIME in scores.indicators:
        scores.values[ANYTIME.name] = area(scores.hits)
    return scores


def _given_front(problem: ProblemRecord, rule: str) -> Points:
    first = rule == "all" and problem.first_reference is not None
    front = problem.first_reference if first else problem.reference
    return _checked(problem, np.empty(0) if front is None else front, "reference front")


def _front(problem: ProblemRecord, run: RunRecord) -> Points:
    return _checked(problem, run.front, f"front of {run.algorithm}, run {run.run},")


def _checked(problem: ProblemRecord, front: Points, name: str) -> Points:
    points = as_points(front, f"{name} on {problem.label}")
    return points.reshape(len(points), len(problem.objectives))


def _pooled(
    study: StudyRecord, runs: Sequence[RunRecord], fronts: list[Points], empty: Points
) -> Points:
    """The tested runs' non-dominated points. Baselines stand in only if there are none."""
    pairs = zip(runs, fronts, strict=True)
    tested = [front for run, front in pairs if run.algorithm not in study.baselines and len(front)]
    points = non_dominated(np.vstack([empty, *(tested or fronts)]))
    return np.unique(points, axis=0) if len(points) else points  # in an order that no run decides


def _merged(given: Points, fronts: list[Points], noise: Points) -> tuple[Points, list[Points]]:
    """With rounding noise merged among them all, so that they can be compared with each other."""
    points = yardstick.without_noise(np.vstack([given, *fronts]), noise)
    given, *merged = np.split(points, np.cumsum([len(given), *map(len, fronts)])[:-1])
    # A point that only noise kept from being dominated would count in cardinality and spacing.
    return given, [non_dominated(front) for front in merged]


def _alone(front: Points, among_others: Points, noise: Points) -> Points:
    """With its own noise merged, which owes nothing to another run."""
    if np.array_equal(front, among_others):
        return front
    return non_dominated(yardstick.without_noise(front, noise))


def _reported(scores: ProblemScores) -> dict[str, Sample]:
    names = (indicator.name for indicator in scores.indicators)
    return {name: np.array([r.reported.get(name, math.nan) for r in scores.runs]) for name in names}


def _mean_over_others(scores: ProblemScores) -> Sample:
    """Over the other runs that are not baselines. A run with no such rival covers itself."""
    tested = np.array([name not in scores.baselines for name in scores.algorithms], np.bool_)
    counted = np.array([run.algorithm not in scores.baselines for run in scores.runs], np.intp)
    own = np.array([len(front) > 0 for front in scores.fronts], np.float64)
    total, rivals = scores.covers[:, tested].sum(axis=1) - own * counted, counted.sum() - counted
    return np.asarray(np.divide(total, rivals, out=own, where=rivals > 0))
