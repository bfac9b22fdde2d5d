"""Tells which sheet holds the jobs and which the setups, by their content."""

import functools
from collections.abc import Sequence
from pathlib import Path

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats import headers
from mobench.problems.parallel_machines.formats.columns import (
    HEAD,
    Table,
    find_table,
    named_sheet,
    parse_choices,
    several_sheets,
)
from mobench.problems.parallel_machines.formats.headers import label
from mobench.problems.parallel_machines.formats.job_table import JobTable
from mobench.problems.parallel_machines.formats.limits import MOST_BYTES
from mobench.problems.parallel_machines.formats.options import InputOptions
from mobench.problems.parallel_machines.formats.setup_tables import (
    SetupTable,
    find_setups,
    not_setups,
)
from mobench.tables import Sheet, is_number, read_tables


class Sheets:
    def __init__(self, sheets: Sequence[Sheet], options: InputOptions) -> None:
        self.sheets, self.options = sheets, options
        self.choices = parse_choices(options.column)
        self._head = functools.cache(lambda sheet: sheet.head(HEAD))

    def jobs(self) -> Table:
        sheets = named_sheet(self.sheets, self.options.sheet, "--sheet")
        tables = [
            table
            for sheet in sheets
            if (table := find_table(sheet, self._head(sheet), headers.JOB_FIELDS, self.choices))
        ]
        if not tables:
            raise InputError(f"{sheets[0]}: it is empty; give a header, then one job a row")
        best = max(map(_likeness, tables))
        tables = [table for table in tables if _likeness(table) == best]
        if len(tables) > 1:
            tables = [table for table in tables if not self._setups_in(table.sheet)] or tables
        if len(tables) > 1 and best[0]:
            raise several_sheets([table.sheet for table in tables], "the jobs", "--sheet")
        return max(tables, key=lambda table: len(table.candidates))

    def setups(self, jobs: JobTable) -> SetupTable | None:
        file, name = self.options.setups, self.options.setups_sheet
        encoding = self.options.encoding
        sheets = self.sheets if file is None else read_tables(Path(file), MOST_BYTES, encoding)
        if name == "none" and all(sheet.name != name for sheet in sheets):
            return None
        sheets = named_sheet(sheets, name, "--setups-sheet")
        sheets = [sheet for sheet in sheets if name is not None or sheet is not jobs.table.sheet]
        found = [setups for sheet in sheets if (setups := self._setups_in(sheet))]
        # An unrelated table has neither the jobs' names nor their families.
        labels = {label(row.cell(column)) for row in jobs.rows for column in jobs.family}
        labels = {*labels, *map(label, jobs.keys)} - {""}
        related = [setups for setups in found if not setups.labels.isdisjoint(labels)]
        by_other_column = not related and "family" not in self.choices
        if by_other_column:
            related = [setups for setups in found if jobs.columns_within(setups.labels)]
        if len(related) > 1:
            doubtful = [setups.table.sheet for setups in related]
            raise several_sheets(doubtful, "the setups", "--setups-sheet")
        asked = file is not None or name is not None
        meant = [s for s in sheets if asked or headers.rank("setup", s.name or "") == 0]
        if related and by_other_column:
            jobs.family = _family_columns(jobs, related[0], related[0].table.sheet in meant)
        # To go on without setups that were meant to be read would give a wrong plan.
        for setups in related or [setups for setups in found if setups.table.sheet in meant]:
            return setups
        if any(map(self._head, meant)) or asked:
            raise not_setups(meant[0])
        return None

    def _setups_in(self, sheet: Sheet) -> SetupTable | None:
        return find_setups(sheet, self._head(sheet), self.choices)


def _family_columns(jobs: JobTable, setups: SetupTable, meant: bool) -> list[int]:
    """By their content. That alone is no proof: a table of distances may name customers' towns."""
    table, columns = jobs.table, jobs.columns_within(setups.labels)
    named = [i for i in columns if headers.rank("family", table.header.cell(i)) is not None]
    if named or (meant and not all(map(is_number, setups.labels))):
        return named or columns
    raise InputError(
        f"{setups.table.sheet}: it may hold setups by {table.describe(columns[0])}; "
        "say so with --column family=HEADER, or leave it out with --setups-sheet none"
    )


def _likeness(table: Table) -> tuple[bool, ...]:
    """How much a table looks like an order book."""
    columns = table.candidates.get("processing", [])
    sure = len(columns) > 1 or any(
        headers.rank("processing", table.header.cell(column)) == 0 for column in columns
    )
    due = "due" in table.candidates
    return bool(columns), due, due or (sure and len(table.candidates) > 1)
