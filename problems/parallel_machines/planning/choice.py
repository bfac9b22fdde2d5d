"""Helps to choose from a front: a balanced schedule, and a comparison with the plant's plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mobench.compiling.arrays import Floats


def balanced(points: Floats) -> int:
    """The point nearest to the best of every objective, each scaled by its range on the front.

    A tie, as between a front's only two points, goes to the smaller loss in per cent.
    """
    losses = points - points.min(axis=0)
    ranges, worst = losses.max(axis=0), points.max(axis=0)
    distance = ((losses / np.where(ranges > 0, ranges, 1)) ** 2).sum(axis=1).round(12)
    return int(np.lexsort([(losses / np.where(worst > 0, worst, 1)).sum(axis=1), distance])[0])


@dataclass(frozen=True, eq=False)
class Comparison:
    objectives: Sequence[str]
    points: Floats
    plan: Floats
    schedule: str

    @property
    def better_on_all(self) -> list[bool]:
        return [bool(row.all()) for row in self.points < self.plan]

    @property
    def verdicts(self) -> list[str]:
        return [_verdict(point, self.plan) for point in self.points]

    def gain(self, row: int, objective: int) -> float | None:
        """In per cent of the plan's value; None where that is 0 and the schedule's is not."""
        value, plan = self.points[row, objective], self.plan[objective]
        return float(100 * (plan - value) / plan) if plan else None if value else 0.0

    def change(self, row: int, objective: int) -> str:
        """Such as `45 better (7.5%)`."""
        difference = self.plan[objective] - self.points[row, objective]
        if difference == 0:
            return "the same"
        gain = self.gain(row, objective)
        share = "" if gain is None else f" ({abs(gain):.1f}%)"
        return f"{abs(difference):.10g} {'better' if difference > 0 else 'worse'}{share}"

    def summary(self, choice: int) -> Iterator[str]:
        """Schedules are numbered from 1."""
        for index, name in enumerate(self.objectives):
            best = int(self.points[:, index].argmin())
            yield (
                f"{name}: the plan has {self.plan[index]:.10g}; "
                f"the best, schedule {best + 1}, is {self.change(best, index)}; "
                f"the balanced one is {self.change(choice, index)}."
            )
        verdicts = self.verdicts
        yield f"Better than the plan on all objectives: {_listed(verdicts, _ALL)}."
        if _SOME in verdicts:
            yield f"Better on some and worse on none: {_listed(verdicts, _SOME)}."


_ALL, _SOME = "better on all", "better or equal"


def _verdict(point: Floats, plan: Floats) -> str:
    if (point <= plan).all():
        return _ALL if (point < plan).all() else _SOME if (point < plan).any() else "equal"
    return "trade-off" if (point < plan).any() else "worse"


def _listed(verdicts: Sequence[str], wanted: str) -> str:
    """Such as `schedules 1-3, 7`."""
    numbers = np.flatnonzero(np.array(verdicts) == wanted) + 1
    if not len(numbers):
        return "no schedule"
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    spans = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"schedule{'s' * (len(numbers) > 1)} {', '.join(spans)}"
