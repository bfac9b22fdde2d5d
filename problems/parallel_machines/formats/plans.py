"""A given schedule: as text, in a text file, or as a table of machine and job."""

import itertools
import os
import re
from collections.abc import Callable, Sequence
from datetime import UTC
from pathlib import Path
from typing import Any

from mobench.errors import InputError
from mobench.problems.parallel_machines import schedule as schedules
from mobench.problems.parallel_machines.formats import dates, headers
from mobench.problems.parallel_machines.formats.columns import (
    HEAD,
    Table,
    find_table,
    named_sheet,
    parse_choices,
    several_sheets,
)
from mobench.problems.parallel_machines.formats.headers import label, name_of
from mobench.problems.parallel_machines.formats.limits import MOST_BYTES, MOST_PLAN_ROWS
from mobench.problems.parallel_machines.formats.options import InputOptions, Reading
from mobench.problems.parallel_machines.formats.places import within
from mobench.problems.parallel_machines.schedule import Schedule
from mobench.tables import Numbers, Row, Sheet, is_number, is_workbook, plain, tables_in
from mobench.tables.sheet import column_letters
from mobench.text_files import decode, read_bytes

_FILE_NAME = re.compile(
    r"[^|\"]*\.(csv|tsv|txt|xls[xm]?|ods|schedule)|[^\s|]*[/\\][^\s|]*", re.IGNORECASE
)
_NO_ROWS = "the plan has no rows; give a header with machine and job, then one job a row"


def read_plan(
    given: str,
    reading: Reading,
    options: InputOptions,
    sheet: str | None,
    tell: Callable[[str], None] = lambda note: None,
) -> Schedule:
    """`given` is the schedule itself, or the name of its file. `tell` hears how it was read."""
    named = _FILE_NAME.fullmatch(given) and given not in (reading.instance.jobs or ())
    if not (os.path.exists(given) or named):  # noqa: PTH110 - Path.exists raises on a long text
        return _from_text(given, reading)
    path = Path(given)
    content = read_bytes(path, MOST_BYTES)
    text = encoding = None
    if not is_workbook(content):
        text, encoding = decode(path, content, legacy=True, encoding=options.encoding)
    source = f"the plan in {path}" + (f" ({encoding})" if encoding else "")
    if text is None or not _is_one_line_of_jobs(text, reading):
        sheets = named_sheet(tables_in(path, content, options.encoding), sheet, "--schedule-sheet")
        if table := _find_plan(sheets, options):
            rows = _plan_rows(table)
            source += f", sheet {table.sheet.name!r}" if table.sheet.name else ""
            tell(f"{source} has the {'; '.join(table.roles(_plan_columns(table), rows))}")
            return _from_table(table, rows, reading, options)
        _check_shape(sheets, text, reading)
    with within(path):
        if text is None or ("|" not in text and re.search(r"[,;][^,;\n]*+\n.", text)):
            raise InputError(
                "no table with the columns machine and job; name them with --column machine=HEADER"
            )
        tell(f"{source} is read as text")
        return _from_text(text, reading)


def _is_one_line_of_jobs(text: str, reading: Reading) -> bool:
    """As a header with nothing below it is not."""
    first = re.search(r"[^\s|]+", text)
    names = schedules.job_names(reading.instance)
    return "\n" not in text.strip() and bool(first and (first[0] in names or not _has_header(text)))


def _has_header(line: str) -> bool:
    cells = [cell.strip(' "') for cell in re.split("[,;\t|]", line.strip()[:2000])]
    return any(headers.rank(f, cell) is not None for f in ("machine", "job") for cell in cells)


def _check_shape(sheets: Sequence[Sheet], text: str | None, reading: Reading) -> None:
    """Refuse what has no rows, or one column that cannot be a schedule as text."""
    heads = [head for sheet in sheets if (head := sheet.head(HEAD))]
    if not heads:
        raise InputError(f"{sheets[0].path}: {_NO_ROWS}")
    if text is not None and "|" in text:
        return
    cells = [[name_of(cell) for cell in row.cells if cell != ""] for h in heads for row in h]
    names = schedules.job_names(reading.instance)
    titled = cells[0][0] not in names and _has_header(cells[0][0])
    if len(cells) == 1 and titled:
        raise InputError(f"{sheets[0].path}: {_NO_ROWS}")
    listed = len(cells) > 1 and reading.instance.machines > 1 and all(c[0] in names for c in cells)
    if all(len(row) == 1 for row in cells) and (titled or listed or text is None):
        raise InputError(
            f"{sheets[0].path}: the plan has only one column; give two, headed machine and job"
        )


def _plan_rows(table: Table) -> list[Row]:
    rows = table.held(itertools.islice(table.rows(), MOST_PLAN_ROWS + 1))
    if not rows:
        raise InputError(f"{table.sheet}: {_NO_ROWS}")
    if len(rows) > MOST_PLAN_ROWS:
        raise InputError(
            f"{table.sheet}: the plan has over {MOST_PLAN_ROWS:,} rows, the limit; "
            "keep one for each job"
        )
    job = _job_and_position(table)[0]
    if all(row.cell(job) == "" for row in rows):
        raise table.error(rows[0], job, "the plan names no job; give one a row")
    return rows


def _plan_columns(table: Table) -> dict[str, list[int]]:
    job, position = _job_and_position(table)
    found = {"machine": table.required("machine"), "job": job, "position": position}
    found["start"] = table.column("start") if position is None else None
    return {field: [column] for field, column in found.items() if column is not None}


def _from_text(text: str, reading: Reading) -> Schedule:
    if not re.search(r"[^\s|]", text):
        raise InputError('the plan is empty; list the jobs of each machine, as in "A B | C"')
    schedule = schedules.from_text(reading.instance, text)
    schedules.encode(reading.instance, schedule)
    return schedule


def _find_plan(sheets: Sequence[Sheet], options: InputOptions) -> Table | None:
    choices, tables = dict(parse_choices(options.column)), []
    usual = {field: names for field, names in choices.items() if field != "job"}
    for sheet in sheets:  # --column job= may be meant for the order book alone
        head = sheet.head(HEAD)
        found = (find_table(sheet, head, headers.PLAN_FIELDS, some) for some in (choices, usual))
        tables += [t for t in found if t and {"machine", "job"} <= t.candidates.keys()][:1]
    if len(tables) > 1:
        raise several_sheets([table.sheet for table in tables], "the plan", "--schedule-sheet")
    return next(iter(tables), None)


def _from_table(
    table: Table, given: list[Row], reading: Reading, options: InputOptions
) -> Schedule:
    machine, (job, position) = table.required("machine"), _job_and_position(table)
    names = schedules.job_names(reading.instance)
    index = {label(name): i for i, name in enumerate(names)}
    exact = {name: i for i, name in enumerate(names)}
    rows: dict[str, list[tuple[Row, int]]] = {}
    lines: dict[int, int] = {}
    named = [name for row in given if (name := label(row.cell(machine)))]
    current, named_once = "", len(set(named)) == len(named)
    for row in given:
        current = label(row.cell(machine)) or (current if named_once else "")
        if (name := name_of(row.cell(job))) == "":
            continue
        number = exact.get(name, index.get(label(name)))
        if number is None:
            raise table.error(row, job, schedules.unknown_job(name, names))
        if lines.setdefault(number, row.line) != row.line:
            raise table.error(row, job, f"that job is repeated from row {lines[number]}; keep one")
        if not current:
            raise table.error(row, machine, "give the job's machine")
        rows.setdefault(current, []).append((row, number))
    schedule: Schedule = [[] for _ in range(reading.instance.machines)]
    for target, own in zip(
        _machine_numbers(table, list(rows), reading), rows.values(), strict=True
    ):
        schedule[target] = _in_order(table, own, position, options)
    with within(table.sheet):
        schedules.encode(reading.instance, schedule)
    return schedule


def _job_and_position(table: Table) -> tuple[int, int | None]:
    """Beside another column of jobs, one called order gives their order."""
    jobs, position = table.columns("job"), table.column("position")
    order = [i for i in jobs if plain(table.header.cell(i)) in ("order", "orden")]
    if len(jobs) == 2 and len(order) == 1 and position is None:
        cells = [row.cell(order[0]) for row in table.rows()]
        if all(map(is_number, cells)) and {"0", "1"} & set(map(label, cells)):
            return sum(jobs) - order[0], order[0]
    return table.required("job"), position


def _in_order(
    table: Table, rows: list[tuple[Row, int]], position: int | None, options: InputOptions
) -> list[int]:
    """By position, or else by row, which any starts must bear out."""
    column = table.column("start") if position is None else position
    places = [] if column is None else _places(table, [row for row, _ in rows], column, options)
    if column is None or (position is None and not places):  # times of day tell no order
        return [job for _, job in rows]
    orders = {tuple(sorted(range(len(rows)), key=place.__getitem__)) for place in places}
    if position is None:
        if tuple(range(len(rows))) in orders:
            return [job for _, job in rows]
        early = next(index for place, index in enumerate(min(orders)) if index != place)
        remedy = (
            "that is before the start of a job above it; go by the starts with "
            f"--column position={column_letters(column)}, or by the rows with --column start="
        )
        raise table.error(rows[early][0], column, remedy)
    if len(orders) != 1:
        remedy = "day and month could be either way round; add --date-order"
        raise table.error(rows[0][0], column, remedy if orders else "give a number or a date")
    (order,) = orders
    for before, index in itertools.pairwise(order):
        if places[0][before] == places[0][index]:
            raise table.error(rows[index][0], column, "another job has that place on the machine")
    return [rows[index][1] for index in order]


def _places(table: Table, rows: list[Row], column: int, options: InputOptions) -> list[list[Any]]:
    """A column as numbers, or as dates under each order of day and month that it allows."""
    if any(is_number(row.cell(column)) for row in rows):
        numbers = Numbers(table.sheet, [column], options.decimal)
        return [[numbers.read(row, column, table.title(column)) for row in rows]]
    moments = [dates.readings(row.cell(column)) for row in rows]
    return [
        [moment[order].replace(tzinfo=moment[order].tzinfo or UTC) for moment in moments]
        for order in dates.ORDERS
        if options.date_order in (None, order) and all(order in moment for moment in moments)
    ]


def _machine_numbers(table: Table, given: list[str], reading: Reading) -> Sequence[int]:
    """By name, else by number, else as they come, which will do where machines are identical."""
    instance = reading.instance
    known = {label(name): number for number, name in enumerate(reading.machines)}
    digits = [int(m[1]) for name in given if (m := re.fullmatch(r"\D*([0-9]{1,4})", name))]
    first = 0 if 0 in digits else 1
    if all(name in known for name in given):
        return [known[name] for name in given]
    own = [int(m[1]) for name in known if (m := re.fullmatch(r"\D*([0-9]{1,4})", name))]
    numbering = own if reading.machine_names and len(set(own)) == len(known) else None
    numbering = numbering or list(range(first, first + instance.machines))
    if len(set(digits)) == len(given) and set(digits) <= set(numbering):
        return [numbering.index(number) for number in digits]
    if instance.identical and len(given) <= instance.machines:
        return range(len(given))
    raise InputError(
        f"{table.sheet}: it names the machines {', '.join(given[:20])}; "
        f"the instance has {instance.machines}: {', '.join(reading.machines[:20])}"
    )
