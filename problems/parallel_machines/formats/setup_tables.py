"""Recognises a table of setups, and lists its entries: a labelled matrix, or a from/to list."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats import headers
from mobench.problems.parallel_machines.formats.columns import Choices, Table, find_table
from mobench.problems.parallel_machines.formats.headers import label
from mobench.tables import Cell, Row, Sheet, is_number, plain

Entry = tuple[str, str, Row, int]
"""The labels of predecessor and successor, and the cell of the time."""

_SAMPLE = 10
_MOST_LABELS = 100_000


@dataclass(frozen=True, eq=False)
class SetupList:
    table: Table
    source: int
    target: int
    time: int
    unit: str | None

    def __str__(self) -> str:
        source, target, time = map(self.table.describe, (self.source, self.target, self.time))
        ignored = self.table.ignored((self.source, self.target, self.time), ())
        return "; ".join([f"a list from {source} to {target}, times in {time}", *ignored])

    @property
    def time_columns(self) -> list[int]:
        return [self.time]

    @functools.cached_property
    def labels(self) -> set[str]:
        names: set[str] = set()
        for entry in self.entries():
            names.update(entry[:2])
            if len(names) > _MOST_LABELS:
                raise InputError(
                    f"{self.table.sheet}: it names over {_MOST_LABELS:,} jobs or families, the "
                    "limit; keep those of the order book, or leave it out with --setups-sheet none"
                )
        return names

    def entries(self) -> Iterator[Entry]:
        for row in self.table.rows():
            yield label(row.cell(self.source)), label(row.cell(self.target)), row, self.time


@dataclass(frozen=True, eq=False)
class SetupMatrix:
    table: Table
    corner: int
    """The column of the rows' labels."""
    unit: str | None
    transposed: bool

    def __str__(self) -> str:
        return "a matrix from " + ("column to row" if self.transposed else "row to column")

    @property
    def time_columns(self) -> list[int]:
        return [
            i for i, cell in enumerate(self.table.header.cells) if i > self.corner and cell != ""
        ]

    @functools.cached_property
    def labels(self) -> set[str]:
        return {label(self.table.header.cell(column)) for column in self.time_columns}

    def entries(self) -> Iterator[Entry]:
        names = [(column, label(self.table.header.cell(column))) for column in self.time_columns]
        transposed = self.transposed
        for row in self.table.rows():
            own = label(row.cell(self.corner))
            if own in self.labels or headers.means_start(own) or transposed:
                for column, name in names:
                    yield (name, own, row, column) if transposed else (own, name, row, column)


SetupTable = SetupList | SetupMatrix


def find_setups(sheet: Sheet, head: Sequence[Row], choices: Choices) -> SetupTable | None:
    for index, header in enumerate(head):
        corner = _corner(header, head[index + 1 : index + 1 + _SAMPLE])
        if corner is not None and "from" not in choices:
            unit = headers.unit_of(header.cell(corner)) or _titled_unit(sheet, head[:index])
            above = head[index - 1].cells[corner + 1 :] if index else []
            transposed = _is_transposed(header.cell(corner), above)
            return SetupMatrix(Table(sheet, header, {}, {}), corner, unit, transposed)
    table = find_table(sheet, head, headers.SETUP_FIELDS, choices)
    if table is None or not {"from", "to"} <= table.candidates.keys():
        return None
    ends = table.required("from"), table.required("to")
    others = [i for i, cell in enumerate(table.header.cells) if cell != "" and i not in ends]
    if table.column("setup") is None and len(others) != 1:
        return None
    time = (table.columns("setup") or others)[0]
    titles = [row for row in head if row.line < table.header.line]
    unit = headers.unit_of(table.header.cell(time)) or _titled_unit(sheet, titles)
    return SetupList(table, *ends, time, unit)


def _titled_unit(sheet: Sheet, titles: Sequence[Row]) -> str | None:
    cells = [*(cell for row in titles for cell in row.cells[:_SAMPLE]), sheet.name or ""]
    return next(filter(None, map(headers.unit_in_title, cells)), None)


def _is_transposed(corner: Cell, above: Sequence[Cell]) -> bool:
    """Whether the corner says `To \\ From`, or the columns are titled `From`."""
    words, titles = plain(corner).split(), [cell for cell in above if cell != ""]
    if len(titles) == 1 and headers.rank("from", titles[0]) == 0:
        return True
    fields = zip(("to", "from"), words, strict=False)
    return len(words) == 2 and all(headers.rank(field, word) == 0 for field, word in fields)


def not_setups(sheet: Sheet) -> InputError:
    return InputError(
        f"{sheet}: no setups found; give a matrix with the same labels on its rows and columns, "
        "or a list with the columns from, to and setup (or name them with --column from=HEADER)"
    )


def _corner(header: Row, rows: Sequence[Row]) -> int | None:
    """The column in which the rows below repeat the header's labels, with times to the right."""
    filled = [row for row in rows if sum(cell != "" for cell in row.cells[:50]) > 1]
    first = next((i for row in filled for i, cell in enumerate(row.cells) if cell != ""), 0)
    for corner in range(max(0, first - 1), first + 2):
        names = {label(cell) for cell in header.cells[corner + 1 :] if cell != ""}
        matching = [row for row in rows if label(row.cell(corner)) in names]
        cells = [cell for row in matching for cell in row.cells[corner + 1 :][:_SAMPLE]]
        times = sum(map(_may_be_a_time, cells))
        # Few columns under many rows are a list, or a matrix with columns missing.
        labelled = len({label(row.cell(corner)) for row in matching}) > max(1, len(filled)) / 2
        if labelled and not is_number(header.cell(corner)) and times > 0.6 * len(cells) - 1e-9:
            return corner
    return None


def is_nothing(cell: Cell) -> bool:
    """A blank or a dash."""
    return isinstance(cell, str) and not cell.strip("-\u2010\u2011\u2012\u2013\u2014\u2212")


def _may_be_a_time(cell: Cell) -> bool:
    return not isinstance(cell, str) or is_nothing(cell) or is_number(cell) or ":" in cell
