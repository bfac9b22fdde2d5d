"""Finds a table's header, and which column holds which field."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from mobench.errors import InputError, unknown
from mobench.problems.parallel_machines.formats import headers
from mobench.problems.parallel_machines.formats.headers import label, name_of
from mobench.problems.parallel_machines.formats.limits import MOST_CELLS
from mobench.tables import Row, Sheet, plain
from mobench.tables.sheet import column_letters

HEAD = 30
"""A header stands among this many rows that are not empty."""

Choices = Mapping[str, Sequence[str]]
"""The headers that the user named for a field; none to leave the field out."""

_FIELDS = dict.fromkeys((*headers.JOB_FIELDS, *headers.SETUP_FIELDS, *headers.PLAN_FIELDS))


def parse_choices(column: object) -> Choices:
    """From `FIELD=HEADER` texts, or from a mapping."""
    pairs: list[tuple[str, object]] = []
    if isinstance(column, Mapping):
        for key, value in column.items():
            pairs += [(str(key), one) for one in (value if isinstance(value, list) else [value])]
    elif column is not None:
        for item in column if isinstance(column, list | tuple) else [column]:
            key, equals, value = str(item).partition("=")
            if not equals:
                raise InputError(f"--column is {item!r}; give FIELD=HEADER, such as due=Deadline")
            pairs.append((key, value))
    choices: dict[str, list[str]] = {}
    for key, value in pairs:
        field = plain(key).replace(" ", "_")
        if field not in _FIELDS:
            raise InputError(f"--column: {unknown('field', key, _FIELDS)}")
        if choices.get(field) and field != "processing":
            raise InputError(f"--column names {field} twice; keep one")
        choices.setdefault(field, []).extend(filter(None, [str(value).strip()]))
    return choices


@dataclass(frozen=True, eq=False)
class Table:
    """A sheet with a header, and the columns that may hold each field."""

    sheet: Sheet
    header: Row
    candidates: Mapping[str, list[int]]
    choices: Choices

    def title(self, column: int) -> str:
        return name_of(self.header.cell(column))

    def describe(self, column: int) -> str:
        return f"{self.title(column)!r:.42} ({column_letters(column)})"

    def error(self, row: Row, column: int, remedy: str) -> InputError:
        return self.sheet.error(row, column, self.title(column), remedy)

    def columns(self, field: str) -> list[int]:
        for name in self.choices.get(field, ()):
            if not _named(self.header, name, several=field == "processing"):
                titles = filter(None, map(name_of, self.header.cells[:50]))
                problem = unknown("header", name, titles)
                raise InputError(f"{self.sheet}: row {self.header.line}: --column: {problem}")
        return self.candidates.get(field, [])

    def column(self, field: str) -> int | None:
        found = self.columns(field)
        if len(found) > 1:
            raise self.doubt(field, found)
        return found[0] if found else None

    def required(self, field: str) -> int:
        column = self.column(field)
        if column is None:
            titles = ", ".join(repr(name_of(cell)[:40]) for cell in self.header.cells[:20] if cell)
            raise InputError(
                f"{self.sheet}: row {self.header.line} has no {field} column among {titles}; "
                f"name it with --column {field}=HEADER"
            )
        return column

    def doubt(self, field: str, columns: Sequence[int]) -> InputError:
        return InputError(
            f"{self.sheet}: row {self.header.line}: the columns "
            f"{' and '.join(map(self.describe, columns[:5]))} could each be {field}; "
            f"choose with --column {field}=HEADER, or the column's letter"
        )

    def roles(
        self, used: Mapping[str, Sequence[int]], rows: Iterable[Row], helping: Collection[int] = ()
    ) -> list[str]:
        """Lines on which column is which field, and which are ignored, with a header or none."""
        ordered = sorted(used.items(), key=lambda item: item[1][0])
        told = (f"{field} = {', '.join(map(self.describe, own))}" for field, own in ordered)
        taken = {*helping, *(column for own in used.values() for column in own)}
        return [f"columns: {'; '.join(told)}", *self.ignored(taken, rows)]

    def ignored(self, taken: Collection[int], rows: Iterable[Row]) -> list[str]:
        filled = {i for row in (self.header, *rows) for i, c in enumerate(row.cells) if c != ""}
        others = sorted(filled.difference(taken))
        more = f" and {len(others) - 20} more" if len(others) > 20 else ""
        return [f"ignored: {', '.join(map(self.describe, others[:20]))}{more}"] if others else []

    def held(self, rows: Iterable[Row]) -> list[Row]:
        """The rows in memory, if they fit."""
        kept, cells = [], 0
        for row in rows:
            kept.append(row)
            if (cells := cells + len(row.cells)) > MOST_CELLS:
                raise InputError(
                    f"{self.sheet}: it has over {MOST_CELLS:,} cells, the limit; "
                    "remove the columns that are not needed"
                )
        return kept

    def rows(self) -> Iterator[Row]:
        """Without the header, also where a new page repeats it."""
        width = max(len(self.header.cells), self.sheet.width)
        for row in self.sheet.below(self.header):
            if self.sheet.delimiter and len(row.cells) > width:
                remedy = f"the header ends before it; quote any cell with {self.sheet.delimiter!r}"
                raise self.error(row, len(row.cells) - 1, remedy)
            if row.cells != self.header.cells:
                yield row


def find_table(
    sheet: Sheet, head: Sequence[Row], fields: Sequence[str], choices: Choices
) -> Table | None:
    """The header is the first of the rows that name the most fields."""
    if "processing" in fields:
        head = [_joined(row, below) for row, below in zip(head, [*head[1:], None], strict=False)]
    tables = (Table(sheet, row, _candidates(row, fields, choices), choices) for row in head)
    return max(tables, key=lambda one: (len(one.candidates), _is_wide(one.header)), default=None)


def _joined(row: Row, below: Row | None) -> Row:
    """A header of two rows, if the lower has only units and machines."""
    lower = {i: c for i, c in enumerate(below.cells) if c not in ("", row.cell(i))} if below else {}
    parts = (headers.is_unit(c) or headers.machine_in(c) or c == "-" for c in lower.values())
    if below is None or not lower or not all(parts) or not _is_wide(row):
        return row
    cells, title = [row.cell(i) for i in range(max(len(row.cells), len(below.cells)))], ""
    for column, cell in lower.items():
        # One title may span the machines' columns.
        title = name_of(cells[column]) or (title if headers.machine_in(cell) else "")
        cells[column] = f"{title} {cell}".strip()
    return Row(below.line, cells)


def _is_wide(row: Row) -> bool:
    """As a title is not."""
    return sum(cell != "" for cell in row.cells) > 1


def _candidates(row: Row, fields: Sequence[str], choices: Choices) -> dict[str, list[int]]:
    found = {
        field: [i for name in choices[field] for i in _named(row, name, field == "processing")]
        for field in fields
        if field in choices
    }
    taken = {column for columns in found.values() for column in columns}
    free = {
        column: cell
        for column, cell in enumerate(row.cells)
        if isinstance(cell, str) and column not in taken and any(map(str.isalpha, cell))
    }
    for field in (field for field in fields if field not in choices):
        ranks = {i: r for i, cell in free.items() if (r := headers.rank(field, cell)) is not None}
        best = min(ranks.values(), default=None)
        found[field] = [column for column, rank in ranks.items() if rank == best]
        if field == "processing" and (machines := _machine_columns(free)):
            sure = found[field] if best == 0 else []
            found[field] = sure if sure and len(machines) == 1 else sure + machines
    return {field: list(dict.fromkeys(columns)) for field, columns in found.items() if columns}


def _machine_columns(cells: Mapping[int, str]) -> list[int]:
    names = {column: name for column, cell in cells.items() if (name := headers.machine_in(cell))}
    # Without an M1, these are square and cubic metres.
    return [] if {label(cells[column]) for column in names} <= {"m2", "m3"} else list(names)


def _named(row: Row, name: str, several: bool) -> list[int]:
    """The columns with that header, or else with that letter. Several may have commas between."""
    for form in (label, plain):
        if form(name) and (found := [i for i, c in enumerate(row.cells) if form(c) == form(name)]):
            return found
    if several and "," in name:
        parts = [_named(row, part.strip(), several=False) for part in name.split(",")]
        return [column for part in parts for column in part] if all(parts) else []
    if re.fullmatch("[A-Z]{1,2}", name):
        return [column for column in range(len(row.cells)) if column_letters(column) == name]
    return []


def named_sheet(sheets: Sequence[Sheet], name: str | None, option: str) -> Sequence[Sheet]:
    """The sheet that an option names, or else all."""
    if name is None:
        return sheets
    found = [sheet for sheet in sheets if sheet.name and label(sheet.name) == label(name)]
    if not found:
        names = [sheet.name for sheet in sheets if sheet.name]
        raise InputError(f"{sheets[0].path}: {option}: {unknown('sheet', name, names)}")
    return found


def several_sheets(sheets: Sequence[Sheet], content: str, option: str) -> InputError:
    names = " and ".join(repr(sheet.name) for sheet in sheets[:5])
    return InputError(
        f"{sheets[0].path}: the sheets {names} could each hold {content}; choose with {option} NAME"
    )
