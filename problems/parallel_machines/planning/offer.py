"""What the planner is handed: the front, with a timetable for each of its schedules."""

import functools
from dataclasses import dataclass

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.problems.parallel_machines.formats.options import Reading
from mobench.problems.parallel_machines.planning.choice import Comparison
from mobench.problems.parallel_machines.planning.search import Front
from mobench.problems.parallel_machines.planning.timetable import Slot, timetable
from mobench.problems.parallel_machines.schedule import from_text

MOST_DETAILED, MOST_SLOTS = 500, 60_000


@dataclass(frozen=True, eq=False)
class Option:
    number: int | None
    """The row of the front, from 1; None for the plant's plan."""
    values: Floats
    slots: list[Slot]
    balanced: bool = False

    @property
    def title(self) -> str:
        return "Current plan" if self.number is None else f"Schedule {self.number}"

    @property
    def key(self) -> str:
        return "plan" if self.number is None else f"schedule-{self.number}"


@dataclass(frozen=True, eq=False)
class Offer:
    reading: Reading
    objectives: tuple[str, ...]
    front: Front
    choice: int
    comparison: Comparison | None

    @functools.cached_property
    def options(self) -> list[Option]:
        """Of a very large front, an even selection with the balanced and the extreme schedules."""
        points, schedules = self.front.points, self.front.schedules
        room = min(len(points), MOST_DETAILED, MOST_SLOTS // self.reading.instance.n_jobs)
        spaced = np.linspace(0, len(points) - 1, room).round().astype(int)
        rows = sorted(map(int, {*spaced, *points.argmin(axis=0), self.choice}))
        options = [
            Option(row + 1, points[row], self._slots(schedules[row]), row == self.choice)
            for row in rows
        ]
        if self.comparison:
            options.append(
                Option(None, self.comparison.plan, self._slots(self.comparison.schedule))
            )
        return options

    @property
    def selection(self) -> str | None:
        """A remark, if not every schedule has a timetable."""
        count, total = len(self.options) - bool(self.comparison), len(self.front.points)
        remark = (
            f"{count:,} of the {total:,} schedules, evenly spread, have a timetable and a chart."
        )
        return remark if count < total else None

    def caption(self, option: Option) -> str:
        pairs = zip(self.objectives, option.values, strict=True)
        values = ", ".join(f"{name.replace('_', ' ')} {value:.10g}" for name, value in pairs)
        return f"{option.title}{' (balanced)' * option.balanced}: {values}"

    def _slots(self, schedule: str) -> list[Slot]:
        return timetable(self.reading.instance, from_text(self.reading.instance, schedule))
