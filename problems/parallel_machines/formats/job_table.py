"""The rows and columns of an order book's jobs, before any time is read."""

import contextlib
import itertools
import math
import re
from collections.abc import Collection

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats import dates, headers
from mobench.problems.parallel_machines.formats.columns import HEAD, Table
from mobench.problems.parallel_machines.formats.headers import label, name_of
from mobench.problems.parallel_machines.formats.limits import MOST_JOBS, check_size
from mobench.problems.parallel_machines.formats.places import within
from mobench.tables import Row, plain
from mobench.tables.sheet import Uncalculated

_TOTAL = re.compile("(grand |sub ?)?total(s|es| general)?|suma?")
_MOST_OTHER_ROWS = 500


class JobTable:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.notes: list[str] = []
        self.processing, self.machine_names = self._processing_columns()
        fields = (f for f in headers.JOB_FIELDS if f not in ("processing", "family"))
        self._times_of_day: dict[int, int] = {}
        self.columns = {f: column for f in fields if (column := self._column(f)) is not None}
        self.rows = list(map(self._with_times_of_day, self._rows()))
        if "job" not in self.columns and "job" not in table.choices and self._has_index():
            self.columns["job"] = 0
        self.names = self.labels(self.columns["job"]) if "job" in self.columns else None
        self._check_repeats()
        self.family = table.columns("family")
        """The columns that may hold it, until the setups settle which."""

    @property
    def keys(self) -> list[str]:
        """What the jobs are called in a table of setups."""
        return self.names or [str(job) for job in range(len(self.rows))]

    def columns_within(self, labels: Collection[str]) -> list[int]:
        """The unused columns that hold nothing but several of these labels."""
        used = self.used
        return [
            column
            for column in range(len(self.table.header.cells))
            if column not in used
            and all(label(row.cell(column)) in labels for row in self.rows)
            and len({label(row.cell(column)) for row in self.rows}) > 1
        ]

    def labels(self, column: int) -> list[str]:
        for row in self.rows:
            if not name_of(row.cell(column)) or isinstance(row.cell(column), Uncalculated):
                raise self.table.error(row, column, "give a name in every row")
        return [name_of(row.cell(column)) for row in self.rows]

    def _column(self, field: str) -> int | None:
        """A date may have its time of day in a second column."""
        found = self.table.columns(field)
        if field in ("release", "due") and len(found) == 2:
            rows = list(itertools.islice(self.table.rows(), HEAD))
            for day, hour in found, found[::-1]:
                if any(dates.joined(row.cell(day), row.cell(hour)) for row in rows):
                    self._times_of_day[day] = hour
                    self.notes.append(f"{field} has its time of day in {self.table.describe(hour)}")
                    return day
        return self.table.column(field)

    def _with_times_of_day(self, row: Row) -> Row:
        for day, hour in self._times_of_day.items():
            if row.cell(day) != "" or row.cell(hour) != "":
                moment = dates.joined(row.cell(day), row.cell(hour))
                if moment is None:
                    remedy = f"give a time of day here, and a date in {self.table.describe(day)}"
                    raise self.table.error(row, hour, remedy)
                row.cells[day] = moment
        return row

    @property
    def used(self) -> set[int]:
        """The columns, apart from the family's."""
        return {*self.processing, *self.columns.values(), *self._times_of_day.values()}

    def _processing_columns(self) -> tuple[list[int], list[str]]:
        table = self.table
        columns = table.columns("processing")
        if len(columns) < 2:
            return [table.required("processing")], []
        with within(table.sheet):
            check_size(machines=len(columns))
        names = [headers.machine_in(table.header.cell(column)) or "" for column in columns]
        if "processing" in table.choices and (not all(names) or len(set(names)) < len(names)):
            names = [table.title(column) for column in columns]
        if not all(names) or len(set(map(label, names))) < len(names):
            raise table.doubt("processing", columns)
        return columns, names

    def _rows(self) -> list[Row]:
        used = [*self.processing, *self.columns.values(), *self.table.columns("family")]
        filled = (row for row in self.table.rows() if any(row.cell(i) != "" for i in used))
        rows = self.table.held(itertools.islice(filled, MOST_JOBS + _MOST_OTHER_ROWS))
        cut_short = len(rows) == MOST_JOBS + _MOST_OTHER_ROWS
        # Where a total leaves no cell empty, its place and sum tell it from a job of that name.
        only_times = set(used) <= {*self.processing, self.columns.get("job")}
        totals = [
            row.line
            for row in rows
            if (
                "" in map(row.cell, used)
                or (row is rows[-1] and (only_times or self._adds_up(rows)))
            )
            and _TOTAL.fullmatch(plain(next(cell for cell in row.cells if cell != "")))
        ]
        rows = self._without(rows, totals, "a total")
        rows = self._without(rows, self._remarks(rows), "a remark")
        if len(rows) > MOST_JOBS or cut_short:
            raise InputError(
                f"{self.table.sheet}: there are more than {MOST_JOBS:,} jobs, which is the limit; "
                "plan them in parts"
            )
        if not rows:
            raise InputError(f"{self.table.sheet}: no jobs below the header; give one a row")
        return rows

    def _adds_up(self, rows: list[Row]) -> bool:
        """Whether the last row's processing time is the sum of the others', by either mark."""
        cells = [name_of(row.cell(self.processing[0])) for row in rows]
        for thousands, decimal in (",.", ".,"):
            marks = str.maketrans(decimal, ".", f"{thousands} ")
            with contextlib.suppress(ValueError):
                *parts, last = (float(cell.translate(marks)) for cell in cells)
                if len(parts) > 1 and math.isclose(sum(parts), last, rel_tol=1e-3):
                    return True
        return False

    def _without(self, rows: list[Row], lines: list[int], kind: str) -> list[Row]:
        self.notes += [f"row {line} is {kind}, and is left out" for line in lines]
        return [row for row in rows if row.line not in lines] if lines else rows

    def _remarks(self, rows: list[Row]) -> list[int]:
        """Lone cells: a comment, or a sentence under the table. A lone name may be a job's."""
        column = self.columns.get("job", 0)
        if column in self.processing:
            return []
        lone = {r.line: name_of(r.cells[-1]) for r in rows if len(r.cells) == column + 1}
        full = [row for row in rows if row.line not in lone or any(row.cells[:-1])]
        words = max([2, *(len(name_of(row.cell(column)).split()) for row in full)])
        last, kept = (full[-1].line if full else math.inf), {row.line for row in full}
        return [
            line
            for line, cell in lone.items()
            if line not in kept
            and (cell.startswith("# ") or (line > last and len(cell.split()) > words))
        ][:_MOST_OTHER_ROWS]

    def _has_index(self) -> bool:
        """Whether the first column has no header and names each row, as a data frame's does."""
        names = {label(row.cell(0)) for row in self.rows} - {""}
        return plain(self.table.header.cell(0)) in ("", "unnamed 0") and len(names) == len(
            self.rows
        )

    def _check_repeats(self) -> None:
        first: dict[str, Row] = {}
        for row, name in zip(self.rows, self.names or (), strict=False):
            earlier = first.setdefault(label(name), row)
            if earlier is not row:
                remedy = f"that job is repeated from row {earlier.line}; remove or rename one"
                raise self.table.error(row, self.columns["job"], remedy)
