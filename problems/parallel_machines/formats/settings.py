"""Checks the input options, which may come from the command line, a study file or Python."""

import dataclasses
from os import PathLike

from mobench.errors import InputError, unknown
from mobench.problems.parallel_machines.formats import dates
from mobench.problems.parallel_machines.formats.clock import SECONDS, Clock
from mobench.problems.parallel_machines.formats.headers import OTHER_UNITS, UNITS
from mobench.problems.parallel_machines.formats.limits import check_size
from mobench.problems.parallel_machines.formats.options import InputOptions
from mobench.search import parameters
from mobench.tables import plain

_UNITS = UNITS | {word: unit for word, unit in OTHER_UNITS.items() if unit in SECONDS}
_DAY_NUMBERS = {word: word for word in ("end", "start", "elapsed")}
_ORDERS = {
    **dict.fromkeys(("day first", "dayfirst", "day", "dmy"), dates.DAY_FIRST),
    **dict.fromkeys(("month first", "monthfirst", "month", "mdy"), dates.MONTH_FIRST),
}
_MARKS = {"point": "point", ".": "point", "comma": "comma", ",": "comma"}


def checked(options: InputOptions) -> InputOptions:
    """The options in their standard spellings."""
    machines = parameters.optional(parameters.count, "--machines", options.machines)
    check_size(machines=machines or 1)
    if not isinstance(options.setups, str | PathLike | None):
        raise InputError(f"--setups must name a file, not {options.setups!r}")
    if not isinstance(options.encoding, str | None):
        raise InputError(f"--encoding must be a name such as cp1251, not {options.encoding!r}")
    if options.tardiness_factor is None and (options.due_range, options.due_seed) != (None, None):
        raise InputError("--due-range and --due-seed go with --tardiness-factor; add that")
    return dataclasses.replace(
        options,
        machines=machines,
        time_unit=_word("--time-unit", options.time_unit, _UNITS, list(SECONDS)),
        date_order=_word("--date-order", options.date_order, _ORDERS, list(dates.ORDERS)),
        day_numbers=_word("--day-numbers", options.day_numbers, _DAY_NUMBERS, list(_DAY_NUMBERS)),
        decimal=_word("--decimal", options.decimal, _MARKS, ["point", "comma"]),
    )


def _word(option: str, word: object, spellings: dict[str, str], usual: list[str]) -> str | None:
    if word is None:
        return None
    found = spellings.get(plain(str(word)) or str(word))
    if found is None:
        raise InputError(f"{option}: {unknown('value', word, usual)}")
    return found


def clock_of(options: InputOptions, stated_unit: str | None = None) -> Clock:
    unit = options.time_unit or stated_unit
    if options.start is None:
        return Clock(unit)
    written = str(options.start)
    found = dates.readings(written)
    moments = {moment for order, moment in found.items() if options.date_order in (None, order)}
    if len(moments) != 1:
        raise InputError(f"--start is {written!r}; write it year first, such as 2027-03-15T06:00")
    if unit is None:
        raise InputError(f"--start needs the unit of the times: --time-unit {'|'.join(SECONDS)}")
    return Clock(unit, moments.pop())
