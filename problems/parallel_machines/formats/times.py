"""Reads cells as lengths of time and as moments, in the instance's unit.

With a known unit, a length may be written 1:30. A job released before the start is ready at once,
and one due before it is already late by that much. Dates with an offset need one in the start too.
"""

import re
from collections.abc import Collection, Sequence
from datetime import datetime, time, timedelta

from mobench.problems.parallel_machines.formats import dates
from mobench.problems.parallel_machines.formats.clock import SECONDS, Clock
from mobench.problems.parallel_machines.formats.columns import Table
from mobench.problems.parallel_machines.formats.headers import unit_of
from mobench.problems.parallel_machines.formats.limits import LARGEST_NUMBER
from mobench.problems.parallel_machines.formats.options import InputOptions
from mobench.tables import Cell, Numbers, Row, is_number

_DURATION = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")
_DAY_ZERO = datetime(1899, 12, 30)  # of a spreadsheet's serial numbers
_FARTHEST = timedelta(days=3653)

Dates = list[tuple[Row, dict[str, datetime]]]


class Times:
    """The reader of one table. `notes` gathers what the user should know."""

    def __init__(
        self, table: Table, columns: Collection[int], clock: Clock, options: InputOptions
    ) -> None:
        self.table, self.clock, self.order = table, clock, options.date_order
        remedy = "say which with --decimal point or --decimal comma"
        self.numbers = Numbers(table.sheet, columns, options.decimal, remedy)
        self.notes: list[str] = []
        self._titles = {column: table.title(column) for column in columns}

    def number(self, row: Row, column: int) -> float:
        value = self.numbers.read(row, column, self._titles[column])
        if not 0 <= value <= LARGEST_NUMBER:
            raise self.table.error(row, column, f"give a number from 0 to {LARGEST_NUMBER:g}")
        return value

    def length(self, row: Row, column: int, unit: str | None) -> float:
        """A number in `unit`, or hours and minutes such as 1:30."""
        seconds = _seconds(row.cell(column))
        if seconds is None:
            if unit is not None and unit not in SECONDS:
                remedy = (
                    f"{unit} are no fixed length of time; give the column in one of "
                    "seconds, minutes, hours, days or weeks, and name that in its header"
                )
                raise self.table.error(row, column, remedy)
            return self.clock.convert(self.number(row, column), unit)
        if self.clock.unit is None:
            raise self.table.error(row, column, "hours and minutes need --time-unit")
        if seconds < 0:
            raise self.table.error(row, column, "a time cannot be negative")
        return self.clock.convert(seconds, "seconds")

    def lengths(self, rows: Sequence[Row], column: int) -> list[float]:
        unit = unit_of(self.table.header.cell(column))
        return [self.length(row, column, unit) for row in rows]

    def moments(self, rows: Sequence[Row], column: int) -> list[float]:
        """Numbers, or dates; those before the start are negative."""
        found = [(row, dates.readings(row.cell(column))) for row in rows]
        if any(readings for _, readings in found):
            return self._from_dates(found, column)
        for row in rows:
            cell = row.cell(column)
            if _seconds(cell) is not None and not isinstance(cell, timedelta):
                raise self.table.error(row, column, "give the day too, or a number")
            if not is_number(cell) and not isinstance(cell, timedelta):
                raise self.table.error(row, column, "give a number or a date")
        values = self.lengths(rows, column)
        in_days = unit_of(self.table.header.cell(column)) == "days"
        written = [self.number(row, column) for row in rows if is_number(row.cell(column))]
        if any(
            some and all(map(self._looks_like_a_date, some))
            for some in (values, written if in_days else [])
        ):
            remedy = "that looks like a date stored as a number; format the column as dates"
            raise self.table.error(rows[0], column, remedy)
        return values

    def _looks_like_a_date(self, value: float) -> bool:
        if self.clock.start is None:
            return False
        today = (self.clock.start.replace(tzinfo=None) - _DAY_ZERO).days
        return abs(value - today) < 366 or abs(value // 10_000 - self.clock.start.year) <= 1

    def _from_dates(self, found: Dates, column: int) -> list[float]:
        for row, readings in found:
            if not readings:
                raise self.table.error(row, column, "give a valid date, as the other rows do")
        start = self.clock.start
        if start is None:
            remedy = "dates need the plan's start and the unit of the other times, such as "
            example = "--start 2027-03-15T06:00 --time-unit minutes"
            raise self.table.error(found[0][0], column, remedy + example)
        order = self._order(found, column)
        self._check_not_half_converted(found, column)
        if all(readings[order].time() == time() for _, readings in found):
            self.notes.append(f"the dates in {self.table.describe(column)} count from 00:00")
        return [self._since(start, readings[order], row, column) for row, readings in found]

    def _since(self, start: datetime, moment: datetime, row: Row, column: int) -> float:
        if moment.tzinfo and not start.tzinfo:
            remedy = "it has a time zone, so give --start one too, such as 2027-03-15T06:00+01:00"
            raise self.table.error(row, column, remedy)
        span = moment.replace(tzinfo=moment.tzinfo or start.tzinfo) - start
        if abs(span) > _FARTHEST:
            remedy = f"that is over ten years from the start, {start}; check both"
            raise self.table.error(row, column, remedy)
        return self.clock.convert(span.total_seconds(), "seconds")

    def _order(self, found: Dates, column: int) -> str:
        order, reason = self.order, "--date-order says"
        for row, readings in found:
            if order is None and len(readings) == 1:
                order, reason = next(iter(readings)), f"row {row.line} is"
            elif order is not None and order not in readings:
                raise self.table.error(row, column, f"but {reason} {order}; use one order")
        if order is not None:
            self.notes.append(f"the dates in {self.table.describe(column)} are {order}")
            return order
        for row, readings in found:
            if len(set(readings.values())) > 1:
                remedy = "day and month could be either way round; add --date-order day-first "
                raise self.table.error(row, column, remedy + "or --date-order month-first")
        return dates.DAY_FIRST

    def _check_not_half_converted(self, found: Dates, column: int) -> None:
        """A spreadsheet set to the other order swaps day and month, or else leaves the text."""
        native = [(r, c) for r, _ in found if isinstance(c := r.cell(column), datetime)]
        texts = [readings for row, readings in found if isinstance(row.cell(column), str)]
        swapped = [row for row, cell in native if cell.day != cell.month]
        only_one_way = texts and all(len(readings) == 1 for readings in texts)
        if swapped and only_one_way and all(cell.day <= 12 for _, cell in native):
            remedy = "the dates after the 12th are text, so the spreadsheet may have swapped day "
            raise self.table.error(swapped[0], column, remedy + "and month here; make all dates")


def _seconds(cell: Cell) -> float | None:
    if isinstance(cell, str):
        found = _DURATION.fullmatch(cell) if ":" in cell else None
        return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0) if found else None
    if isinstance(cell, time):
        return 3600 * cell.hour + 60 * cell.minute + round(cell.second + cell.microsecond / 1e6)
    return round(cell.total_seconds()) if isinstance(cell, timedelta) else None
