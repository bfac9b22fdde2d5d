"""Settles the unit of an order book's times, and asks where its headers leave that open.

A column without a unit takes that of the others. The unit must be given where those differ, or
where they are in hours or longer and the processing times state none. Numbered weeks count from the
plan's start, and not by the calendar.
"""

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats.clock import SECONDS, Clock
from mobench.problems.parallel_machines.formats.dates import readings
from mobench.problems.parallel_machines.formats.headers import numbers_periods, unit_of
from mobench.problems.parallel_machines.formats.job_table import JobTable
from mobench.problems.parallel_machines.formats.options import InputOptions
from mobench.problems.parallel_machines.formats.settings import clock_of
from mobench.problems.parallel_machines.formats.setup_tables import SetupTable
from mobench.tables import is_number, plain

_TIMES = ("release", "due", "initial_setup")
_SAMPLE = 20


def book_clock(jobs: JobTable, setups: SetupTable | None, options: InputOptions) -> Clock:
    """Headers may state units. Where they leave that of the others in doubt, it must be given."""
    table = jobs.table
    units = {table.describe(i): unit_of(table.header.cell(i)) for i in _time_columns(jobs)}
    units |= {"the setups": setups.unit} if setups else {}
    stated = list(dict.fromkeys(unit for unit in units.values() if unit in SECONDS))
    unstated = [name for name, unit in units.items() if unit is None]
    if stated and unstated and options.time_unit is None:
        _check_shared_unit(jobs, stated, unstated)
    clock = clock_of(options, next(iter(stated), None))
    jobs.notes += [_conversion(unit, clock) for unit in stated if unit != clock.unit]
    if stated and unstated:
        jobs.notes.append(f"no unit stated, so taken as {clock.unit}: {', '.join(unstated[:5])}")
    return clock


def _time_columns(jobs: JobTable) -> list[int]:
    """Without those that are empty or hold dates."""
    columns = [*jobs.processing, *(jobs.columns[f] for f in _TIMES if f in jobs.columns)]
    found = []
    for column in columns:
        cells = [cell for row in jobs.rows if (cell := row.cell(column)) != ""][:_SAMPLE]
        if cells and not any(map(readings, cells)):
            found.append(column)
    return found


def _check_shared_unit(jobs: JobTable, stated: list[str], unstated: list[str]) -> None:
    table, unit = jobs.table, stated[0]
    # Work is often timed more finely than it is due, and `hora` is an hour as well as a time.
    finer = SECONDS[unit] > SECONDS["minutes"] and _work_unit(jobs) is None
    hours = unit != "hours" and any("hora" in plain(name).split() for name in unstated)
    if len(stated) > 1 or finer or hours:
        raise InputError(
            f"{table.sheet}: the headers name {' and '.join(stated)}; give the unit of the other "
            f"times with --time-unit, or in their headers: {', '.join(unstated[:5])}"
        )


def _work_unit(jobs: JobTable) -> str | None:
    return next(filter(None, (unit_of(jobs.table.header.cell(i)) for i in jobs.processing)), None)


def _conversion(unit: str, clock: Clock) -> str:
    return f"{unit} become {clock.unit}" + (
        ", at 24 hours a day" if SECONDS[unit] >= SECONDS["days"] else ""
    )


def period_shift(jobs: JobTable, field: str, clock: Clock, options: InputOptions) -> float:
    """What to take from the times of a column such as `Due day`, which numbers days or weeks."""
    table, column = jobs.table, jobs.columns[field]
    header, reading = table.header.cell(column), options.day_numbers
    unit = unit_of(header)
    rows = [row for row in jobs.rows if is_number(row.cell(column))]
    rows = [row for row in rows if plain(row.cell(column)).strip("0 ") or reading]
    if not (rows and numbers_periods(header) and unit in SECONDS):
        return 0.0
    period = str(unit).removesuffix("s")
    # Where the work is counted in the same periods, their numbers are plain times.
    if reading is None and (_work_unit(jobs) or clock.unit) != unit:
        remedy = (
            f"say when {period} 1 is: --day-numbers end (released as the plan's first {period} "
            "begins, due as it ends), --day-numbers start (both as it begins) "
            f"or --day-numbers elapsed (both one {period} after the start)"
        )
        raise table.error(rows[0], column, remedy)
    begins = reading == "start" or (reading == "end" and field == "release")
    meaning = "the start" if begins else f"one {period} after the start"
    jobs.notes.append(f"in {table.describe(column)}, {period} 1 is {meaning} (see --day-numbers)")
    return clock.convert(1, unit) if begins else 0.0
