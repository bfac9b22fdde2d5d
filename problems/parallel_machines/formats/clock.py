"""The unit of an instance's times, and the date at which they start."""

from dataclasses import dataclass
from datetime import datetime, timedelta

SECONDS = {
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": 86_400,
    "weeks": 604_800,
    "milliseconds": 0.001,
}


@dataclass(frozen=True)
class Clock:
    unit: str | None = None
    start: datetime | None = None

    def moment(self, time: float) -> datetime | float:
        """A time in the calendar, to the second, if there is one and it reaches so far."""
        if self.start is None or self.unit is None:
            return time
        try:
            return self.start.replace(tzinfo=None) + timedelta(0, round(time * SECONDS[self.unit]))
        except OverflowError:
            return time

    def convert(self, value: float, unit: str | None) -> float:
        """From another unit to this clock's."""
        if unit is None or self.unit in (None, unit):
            return value
        # Rounded, so that 0.1 hours are 6 minutes and no more.
        return round(value * SECONDS[unit], 6) / SECONDS[str(self.unit)]

    def __str__(self) -> str:
        if self.unit is None:
            return "times are in the file's own unit (name it with --time-unit)"
        return f"times are in {self.unit}" + (f" from {self.start}" if self.start else "")
