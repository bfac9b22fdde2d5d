"""The schedules that a method has found and the bounds that it has proved.

Whether a point is proven, and whether the front is complete, is deduced from these alone.
"""

from dataclasses import dataclass
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats, Integers
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.schedule import Schedule, encode

_VAST = 1e200
"""Stands for no limit where infinity would not multiply or compare."""


@dataclass(frozen=True, eq=False)
class ExactFront:
    """Mutually non-dominated schedules, one row each, by rising first objective."""

    method: str
    objectives: tuple[str, ...]
    points: Floats
    """As the problem itself evaluates the schedules."""
    variables: Integers
    schedules: tuple[str, ...]
    """As text, such as `3 0 5 | 1 2 4`."""
    proven: NDArray[np.bool_]
    """Whether it is proved that no schedule dominates the point."""
    gaps: Floats
    """The greatest share by which a dominating schedule might lower any objective; 0 if proven."""
    complete: bool
    """Whether it is proved that these are all the points of the true front."""
    finished: bool
    """Whether the method came to its own end, and not to a limit."""
    seconds: float
    rejection: str | None = None
    """The solver's words, if the method gave up on a model that the solver would not take."""


class Bound(NamedTuple):
    """Every schedule with objectives f <= limits has weights . f >= value."""

    weights: Floats
    limits: Floats
    value: float


class Findings:
    """Points and bounds are in steps: `scale` of them make one unit of each objective.

    Where an objective is `whole`, all its values are whole numbers of steps. Elsewhere a step is
    the least difference that the method tells apart.
    """

    def __init__(self, problem: ParallelMachines, scale: Floats, whole: NDArray[np.bool_]) -> None:
        self.problem, self.scale, self.whole = problem, scale, whole
        self.variables = np.empty((0, problem.n_var), dtype=np.int64)
        self.values = np.empty((0, problem.n_obj))
        self.bounds: list[Bound] = []
        self.exhaustive = False
        """Set by a method that has considered every schedule."""
        self.rejection: str | None = None

    @property
    def points(self) -> Floats:
        return self._in_steps(self.values)

    def _in_steps(self, values: Floats) -> Floats:
        return np.where(self.whole, np.round(values * self.scale), values * self.scale)

    def _evaluate(self, rows: Integers) -> Floats:
        return np.asarray(self.problem.evaluate(rows, return_values_of=["F"]))

    def warm_up(self) -> None:
        self._evaluate(np.arange(self.problem.n_var)[None])

    def offer(self, schedule: Schedule) -> Floats:
        """Keep the schedule unless a known one is as good, and return its point."""
        row = encode(self.problem.instance, schedule)[None]
        value = self._evaluate(row)
        values, variables = np.vstack([self.values, value]), np.vstack([self.variables, row])
        # Fractional sums in another order differ in the last digits, which makes no new point.
        rounding = np.where(self.whole, 1, 1 + 1e-13)
        if not (self.values <= value * rounding).all(axis=1).any():
            kept = np.flatnonzero(~(value <= self.values * rounding).all(axis=1)).tolist()
            rows = sorted([*kept, len(self.values)], key=lambda row: tuple(values[row]))
            self.values, self.variables = values[rows], variables[rows]
        point: Floats = self._in_steps(value[0])
        self.bounds = [bound for bound in self.bounds if not refutes(point[None], bound)]
        return point

    def keep(self, rows: list[int]) -> None:
        self.values, self.variables = self.values[rows], self.variables[rows]

    def room(self, point: Floats) -> Floats:
        """For each objective, by how many steps a schedule that dominates `point` might win."""
        room = point.copy()
        for weights, limits, value in self.bounds:
            if (point <= limits).all():
                used = weights > 0
                room[used] = np.minimum(room[used], (weights @ point - value) / weights[used])
        return room

    def is_empty(self, corner: Floats) -> bool:
        """Whether it is proved that no schedule has all objectives at most `corner`."""
        finite = np.minimum(corner, _VAST)
        return bool((corner < 0).any()) or any(
            (corner <= limits).all() and weights @ finite < value
            for weights, limits, value in self.bounds
        )

    def open_corners(self) -> list[Floats]:
        """The upper corners of the boxes in which a new point may still lie."""
        k = len(self.scale)
        corners = np.full((1, k), np.inf)
        for point in self.points:
            split = (point < corners).all(axis=1)
            parts = np.where(np.eye(k, dtype=bool), point, corners[split, None]).reshape(-1, k)
            corners = np.vstack([corners[~split], parts])
            finite = np.minimum(corners, _VAST)
            corners = corners[moocore.is_nondominated(finite, maximise=True)]
        return [corner for corner in corners - 1 if not self.is_empty(corner)]

    def front(self, method: str, finished: bool, seconds: float) -> ExactFront:
        points = self.points
        room = np.zeros_like(points)
        if not self.exhaustive:
            room = np.array([self.room(point) for point in points]).reshape(points.shape)
        shares = np.divide(room, points, out=np.zeros_like(room), where=room >= 1)
        return ExactFront(
            method=method,
            objectives=self.problem.objectives,
            points=self.values,
            variables=self.variables,
            schedules=tuple(map(self.problem.format_solution, self.variables)),
            proven=np.asarray((room < 1).all(axis=1)),
            gaps=shares.max(axis=1),
            complete=self.exhaustive or (bool(self.whole.all()) and not self.open_corners()),
            finished=finished,
            seconds=seconds,
            rejection=self.rejection,
        )


def refutes(points: Floats, bound: Bound) -> bool:
    """Whether one of the points shows the bound to be false, as a solver's can be."""
    within = points[(points <= bound.limits).all(axis=1)]
    return bool((within @ bound.weights < bound.value - 0.5).any())
