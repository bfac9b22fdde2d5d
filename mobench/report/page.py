"""Tables and sentences as plain data. They hold no markup: each writer escapes for itself."""

import math
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Cell:
    text: str
    details: tuple[str, ...] = ()
    """Lesser lines, shown under the text."""
    best: bool = False
    tone: str = ""
    """The verdict that the cell states."""
    owner: int | None = None
    """The position of the algorithm that the cell names."""
    after: str = ""
    """Shown after the text and its mark, on the same line."""


@dataclass(frozen=True)
class Remark:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name the rows, and are repeated if a writer divides the table."""

    title: str
    header: list[Cell]
    rows: list[list[Cell]]
    legend: list[Remark]
    keys: int = 1
    dense: bool = False
    """Whether a terminal leaves out the blank lines between rows."""


@dataclass(frozen=True, kw_only=True)
class PaperTable(Table):
    """A cell has its spread as a detail, and its sign `after` it."""

    caption: str
    """The legend, worded for print."""
    label: str
    closing: int
    """How many of the last rows sum up the others."""


@dataclass(frozen=True)
class Page:
    title: str
    remarks: list[Remark]
    """To be read before the tables."""
    tables: list[Table]
    closing: list[Remark] = field(default_factory=list)
    """To be read after them, on a screen."""


def one_line_cells(table: PaperTable) -> PaperTable:
    rows = [
        [replace(c, details=(), after=" ".join([*c.details, c.after]).strip()) for c in row]
        for row in table.rows
    ]
    return replace(table, rows=rows)


def transposed(table: Table) -> Table:
    header, *rows = map(list, zip(table.header, *table.rows, strict=True))
    return replace(table, header=header, rows=rows)


def divided(table: Table, most_columns: int) -> list[Table]:
    """In parts of about equally many columns."""
    free = len(table.header) - table.keys
    room = table.keys + math.ceil(free / math.ceil(free / (most_columns - table.keys)))
    return [
        replace(
            table,
            header=[table.header[column] for column in group],
            rows=[[row[column] for column in group] for row in table.rows],
        )
        for group in column_groups([1] * len(table.header), room, 0, table.keys)
    ]


def column_groups(widths: list[int], room: int, gap: int, keys: int) -> list[list[int]]:
    """As many columns as fit, again and again, each time after the first `keys`."""
    groups = [list(range(keys))]
    for column in range(keys, len(widths)):
        used = sum(widths[member] + gap for member in groups[-1])
        if len(groups[-1]) > keys and used + widths[column] > room:
            groups.append(list(range(keys)))
        groups[-1].append(column)
    return groups
