"""A planner's order book: a table of jobs, and perhaps one of setups."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats.headers import label, name_of
from mobench.problems.parallel_machines.formats.job_table import JobTable
from mobench.problems.parallel_machines.formats.options import InputOptions, Reading
from mobench.problems.parallel_machines.formats.places import within
from mobench.problems.parallel_machines.formats.setup_tables import SetupTable
from mobench.problems.parallel_machines.formats.setups import absent, read_setups
from mobench.problems.parallel_machines.formats.sheets import Sheets
from mobench.problems.parallel_machines.formats.times import Times
from mobench.problems.parallel_machines.formats.units import book_clock, period_shift
from mobench.problems.parallel_machines.instance import Instance
from mobench.tables import Sheet


def read_order_book(sheets: Sequence[Sheet], options: InputOptions) -> Reading:
    found = Sheets(sheets, options)
    jobs = JobTable(found.jobs())
    table = jobs.table
    setups = found.setups(jobs)
    clock = book_clock(jobs, setups, options)
    numeric = [*jobs.processing, *(i for field, i in jobs.columns.items() if field != "job")]
    times = Times(table, numeric, clock, options)
    fields = _job_fields(jobs, times, options)
    due = _due_dates(jobs, times, options)
    fields |= _setup_fields(jobs, setups, times, options)
    machines = _machines(jobs, options)
    with within(table.sheet):
        instance = Instance(name=table.sheet.path.stem, machines=machines, **fields).with_due(due)
    family = jobs.family
    used = (table.sheet, setups and setups.table.sheet)
    if ignored := [repr(sheet.name) for sheet in sheets if sheet not in used]:
        jobs.notes.append(f"ignored sheets: {', '.join(ignored)}")
    return Reading(
        instance,
        clock,
        [*_column_notes(jobs), *jobs.notes, *times.notes],
        jobs.machine_names,
        [name_of(row.cell(family[0])) for row in jobs.rows] if len(family) == 1 else (),
        f"an order book, sheet {table.sheet.name!r}"
        if table.sheet.name
        else f"an order book in {table.sheet.encoding}",
    )


def _machines(jobs: JobTable, options: InputOptions) -> int:
    sheet, own = jobs.table.sheet, len(jobs.machine_names)
    if own and options.machines not in (None, own):
        raise InputError(
            f"{sheet}: it has processing times for {own} machines, but --machines is "
            f"{options.machines}; leave that out, or name the columns with --column processing=A,B"
        )
    if not own and options.machines is None:
        raise InputError(f"{sheet}: it does not say how many machines there are; add --machines M")
    return own or options.machines or 1


def _job_fields(jobs: JobTable, times: Times, options: InputOptions) -> dict[str, Any]:
    processing = np.array([times.lengths(jobs.rows, column) for column in jobs.processing])
    fields = {"jobs": jobs.names, "processing": processing if jobs.machine_names else processing[0]}
    if (column := jobs.columns.get("weight")) is not None:
        fields["weight"] = [times.number(row, column) for row in jobs.rows]
    if (column := jobs.columns.get("release")) is not None:
        given = [row for row in jobs.rows if row.cell(column) != ""]
        by_line = dict(zip((row.line for row in given), times.moments(given, column), strict=True))
        shift = period_shift(jobs, "release", times.clock, options)
        fields["release"] = [max(0.0, by_line.get(row.line, 0.0) - shift) for row in jobs.rows]
        if blank := len(jobs.rows) - len(given):
            jobs.notes.append(f"jobs with an empty release, taken as ready at the start: {blank}")
    return fields


def _due_dates(jobs: JobTable, times: Times, options: InputOptions) -> list[float] | None:
    column = jobs.columns.get("due")
    if column is None or all(row.cell(column) == "" for row in jobs.rows):
        return None
    moments = times.moments(jobs.rows, column)
    shift = period_shift(jobs, "due", times.clock, options)
    due = [moment - shift for moment in moments]
    if overdue := sum(moment < 0 for moment in due):
        jobs.notes.append(f"jobs that were due before the start: {overdue}")
    return due


def _setup_fields(
    jobs: JobTable, setups: SetupTable | None, times: Times, options: InputOptions
) -> dict[str, Any]:
    column = jobs.columns.get("initial_setup")
    own = None if column is None else times.lengths(jobs.rows, column)
    if setups is None:
        jobs.notes.append("no changeovers (give them with --setups FILE)")
        family, between, initial = np.zeros(len(jobs.rows), dtype=int), np.zeros((1, 1)), None
    else:
        names = _setup_labels(jobs, setups)
        distinct = {label(name): name for name in names}
        index = {key: number for number, key in enumerate(distinct)}
        family = np.array([index[label(name)] for name in names])
        reader = Times(setups.table, setups.time_columns, times.clock, options)
        between, initial = read_setups(setups, list(distinct.values()), reader)
    if own is None:
        return {"family": family, "setup": between, "initial_setup": initial}
    if initial is not None:
        raise InputError(
            f"{jobs.table.sheet}: both the jobs and the setups give initial setups; "
            "leave the column out with --column initial_setup="
        )
    # A family whose jobs start differently becomes one family for each initial setup.
    kinds, kind = np.unique(np.column_stack([family, own]), axis=0, return_inverse=True)
    rows = kinds[:, 0].astype(int)
    return {"family": kind.ravel(), "setup": between[rows][:, rows], "initial_setup": kinds[:, 1]}


def _setup_labels(jobs: JobTable, setups: SetupTable) -> list[str]:
    """Each job's family or its name, whichever the setups are labelled with."""
    table, by_job = jobs.table, jobs.keys
    own = list(map(label, by_job))
    shares = {
        column: sum(label(row.cell(column)) in setups.labels for row in jobs.rows)
        for column in jobs.family
    }
    job_share, best = sum(name in setups.labels for name in own), max([0, *shares.values()])
    by_family = bool(shares) and (best >= job_share or "family" in table.choices)
    if by_family:
        jobs.family = [column for column, share in shares.items() if share == best]
        if len(jobs.family) > 1:
            raise table.doubt("family", jobs.family)
    column = jobs.family[0] if by_family else jobs.columns.get("job")
    names = jobs.labels(column) if column is not None else by_job
    labels = list(map(label, names))
    either = by_family and job_share == len(own) and labels != own and set(labels) != setups.labels
    if either and "family" not in table.choices:
        raise InputError(
            f"{setups.table.sheet}: its labels could be families or jobs; "
            "choose with --column family=HEADER, or --column family= for jobs"
        )
    for row, name in zip(jobs.rows, names, strict=True):
        if label(name) not in setups.labels and (len(set(labels)) > 1 or not by_family):
            if column is None:
                table.required("family")
            raise table.error(row, column or 0, absent(name, setups))
    sheet = setups.table.sheet
    source = f"{sheet} ({sheet.encoding})" if sheet.encoding else sheet
    jobs.notes.append(f"setups by {'family' if by_family else 'job'} from {source}: {setups}")
    return names


def _column_notes(jobs: JobTable) -> list[str]:
    table = jobs.table
    used = {field: [column] for field, column in jobs.columns.items()}
    used["processing"] = jobs.processing
    if len(jobs.family) == 1:
        used["family"] = jobs.family
    notes = table.roles(used, jobs.rows, jobs.used)
    if missing := [field for field in ("release", "due") if field not in used]:
        notes.append(f"no {' or '.join(missing)} column (name one with --column FIELD=HEADER)")
    return notes
