"""Gantt charts as SVG. All of an offer's charts share one time axis, so they can be compared."""

import functools
import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.ticker import MaxNLocator

from mobench.problems.parallel_machines.formats.clock import SECONDS
from mobench.problems.parallel_machines.formats.names import printable
from mobench.problems.parallel_machines.planning.offer import Offer, Option
from mobench.problems.parallel_machines.planning.rows import written
from mobench.problems.parallel_machines.planning.timetable import Slot
from mobench.problems.parallel_machines.schedule import job_names

_LEFT, _TOP, _RIGHT, _BOTTOM = 110, 62, 45, 52
_NARROWEST, _WIDEST, _JOB_WIDTH = 1000, 30_000, 48
_LETTER = 7.2  # the width of one, in pixels
_TICK_GAP = 90
_HOUR, _DAY = int(SECONDS["hours"]), int(SECONDS["days"])
_STEPS = (60, 300, 900, 1800, *(k * _HOUR for k in (1, 2, 3, 6, 12)), _DAY, 2 * _DAY, 7 * _DAY)


@functools.cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: round(value, 2) if isinstance(value, float) else value,
    )
    return environment.get_template(name)


def gantt_charts(offer: Offer) -> dict[str, str]:
    """By the key of each option."""
    chart = _Chart(offer)
    return {option.key: chart.draw(option) for option in offer.options}


class _Chart:
    def __init__(self, offer: Offer) -> None:
        self.offer, self.clock, instance = offer, offer.reading.clock, offer.reading.instance
        self.names = [printable(name) for name in job_names(instance)]
        self.span = max(slot.end for option in offer.options for slot in option.slots) or 1.0
        wanted = _JOB_WIDTH * instance.n_jobs // instance.machines
        self.width = min(max(wanted, _NARROWEST), _WIDEST)
        self.lane = 64 if instance.machines <= 10 else 52

    def draw(self, option: Option) -> str:
        machines = self.offer.reading.machines
        bottom = _TOP + self.lane * len(machines)
        dated = isinstance(self.clock.moment(self.span), datetime)
        return template("gantt.html").render(
            caption=self.offer.caption(option),
            machines=[_shortened(printable(name), _LEFT - 10) for name in machines],
            bars=map(self._bar, option.slots),
            ticks=[(self._x(time), *labels) for time, *labels in self._ticks(dated)],
            unit="" if dated else self.clock.unit or "time",
            late=sum(slot.lateness > 0 for slot in option.slots),
            left=_LEFT,
            top=_TOP,
            bottom=bottom,
            lane=self.lane,
            width=_LEFT + self.width + _RIGHT,
            height=bottom + _BOTTOM,
        )

    def _x(self, time: float) -> float:
        return _LEFT + self.width * time / self.span

    def _bar(self, slot: Slot) -> dict[str, Any]:
        x, name = self._x(slot.start), self.names[slot.job]
        width, height = self._x(slot.end) - x, self.lane - 10
        upright = _LETTER * len(name) > width - 4 and height > width >= 11
        return {
            "x": x,
            "y": _TOP + self.lane * slot.machine + 5,
            "width": max(width, 1.0),
            "height": height,
            "setup": x - self._x(slot.start - slot.setup),
            "late": slot.lateness > 0,
            "label": _shortened(name, (height if upright else width) - 4),
            "upright": upright,
            "details": ", ".join(self._details(slot)),
        }

    def _details(self, slot: Slot) -> Iterator[str]:
        reading, unit = self.offer.reading, f" {self.clock.unit}" if self.clock.unit else ""
        family = f" ({printable(reading.family_names[slot.job])})" if reading.family_names else ""
        start, end = (written(self.clock.moment(time)) for time in (slot.start, slot.end))
        yield f"{self.names[slot.job]}{family}: {start} to {end}"
        if slot.setup:
            yield f"after a setup of {slot.setup:.6g}{unit}"
        if reading.instance.due is not None:
            yield f"due {written(self.clock.moment(reading.instance.due[slot.job]))}"
        if slot.lateness:
            yield f"late by {slot.lateness:.6g}{unit}"

    def _ticks(self, dated: bool) -> Iterator[tuple[float, str, str]]:
        count = self.width // _TICK_GAP
        if not dated:
            times = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(0, self.span)
            yield from ((time, f"{time:.10g}", "") for time in times if 0 <= time <= self.span)
            return
        start, unit = self.clock.moment(0), SECONDS[str(self.clock.unit)]
        assert isinstance(start, datetime)
        least = self.span * unit / count
        step = next((step for step in _STEPS if step >= least), _DAY * math.ceil(least / _DAY))
        offset, day = -(start - start.replace(hour=0, minute=0, second=0)).seconds % step, None
        for second in range(offset, int(self.span * unit) + 1, step):
            moment = start + timedelta(seconds=second)
            yield second / unit, f"{moment:%H:%M}", f"{moment:%a %d %b %Y}" * (moment.date() != day)
            day = moment.date()


def _shortened(name: str, room: float) -> str:
    """Order numbers differ at their end, so that is kept."""
    letters = int(room // _LETTER)
    return name if len(name) <= letters else "…" + name[1 - letters :] if letters > 4 else ""
