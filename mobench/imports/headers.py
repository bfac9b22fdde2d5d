"""Finds the header of a text file or a workbook, if it has one, and so makes a grid of it."""

import itertools
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from mobench.errors import InputError
from mobench.imports.blocks import Column
from mobench.imports.choices import Choices
from mobench.imports.column_names import kind_of
from mobench.imports.grids import SheetGrid
from mobench.imports.numbered_header import is_header, names_columns
from mobench.imports.point_sets import PointText, usual_width
from mobench.tables import Row, Sheet, is_number, is_workbook, plain, tables_in, text

_KEYS = ("algorithm", "problem", "run", "seed", "trial", "indicator name", "direction", "ignored")
_PROSE = re.compile(
    r"[:=]|\b(pareto|fronts?|results?|of|the|for|from|final|approximation|population|data|points"
    r"|solutions|objectives|values|generated|nondominated|reference|archive|first|my)\b",
    re.IGNORECASE,
)
_SETTING = re.compile(
    r"[:=]|\b(run|seed|set|gen|generation) \d+\s*($|[,;])|\b(nsga|spea|moea|zdt|dtlz|wfg)",
    re.IGNORECASE,
)
_LABELS = ("algorithm", "problem", "run", "seed", "trial")


def grid_of(path: Path, content: bytes, choices: Choices, of_reference: bool = False) -> SheetGrid:
    if is_workbook(content):
        return _of_workbook(path, tables_in(path, content), choices, of_reference)
    if path.suffix.lower() != ".dat" and (grid := _of_table(path, content, choices)):
        return grid
    points = PointText(path, content, choices.encoding)
    sheet = points.sheet
    if not sheet.head(1):
        raise InputError(f"{path}: no points; give one a line, and a blank line between runs")
    grid = _of_points(sheet, choices, points.spaced, of_reference)
    grid.lines["comment"] = points.comments
    grid.parted = True
    if grid.columns[0].name is None and choices.header is not False:
        _name_by_comment(grid, points, choices)
    grid.fixed = path.suffix.lower() == ".dat"
    return grid


def grid_of_run(path: Path, content: bytes, choices: Choices) -> SheetGrid:
    """A FUN file has no header, and may be empty."""
    points = PointText(path, content, choices.encoding)
    grid = _bare(points.sheet)
    grid.lines["comment"], grid.fixed, grid.format = points.comments, True, "jMetal's FUN files"
    return grid


def _of_table(path: Path, content: bytes, choices: Choices) -> SheetGrid | None:
    (sheet,) = tables_in(path, content, encoding=choices.encoding)
    header = _header_of(sheet)
    if header is None or text(header.cells[0]).startswith("#"):
        return None
    if len(header.cells) == 1:
        below = next(sheet.below(header), header)
        values, words = (text(row.cells[0]).split() for row in (below, header))
        if any(map(is_number, words)) or (len(below.cells) == 1 and len(values) == len(words) > 1):
            return None
    return _headed(sheet, header)


def _of_workbook(
    path: Path, sheets: list[Sheet], choices: Choices, of_reference: bool
) -> SheetGrid:
    filled = [sheet for sheet in sheets if sheet.head(1)]
    headed = [(sheet, row) for sheet in filled if (row := _header_of(sheet))]
    if len(headed) == 1:
        grid = _headed(*headed[0])
        if others := [str(sheet.name) for sheet in filled if sheet is not headed[0][0]]:
            grid.remarks += (f"sheets without a header are ignored: {', '.join(others)}",)
        return grid
    if len(filled) != 1:
        raise InputError(f"{path}: it needs exactly one sheet with a header; save that one as CSV")
    return _of_points(filled[0], choices, False, of_reference)


def _of_points(sheet: Sheet, choices: Choices, spaced: bool, of_reference: bool) -> SheetGrid:
    first, *others = sheet.head(2)
    cells = [text(cell) for cell in first.cells]
    words = all(re.match(r"[^\W\d]", c) and c.lower() not in ("nan", "inf") for c in cells)
    if (words and others) or is_header(sheet, choices, spaced, of_reference):
        if others and len(others[0].cells) == len(cells) + 1 and not words:
            first = Row(first.line, ["", *first.cells])
        return _headed(sheet, first)
    return _bare(sheet)


def _header_of(sheet: Sheet) -> Row | None:
    """The last row of words above the numbers, unless one names an algorithm, run or the like."""
    head = sheet.head(30)
    words = list(itertools.takewhile(lambda row: not any(map(is_number, row.cells)), head))
    for row in words:
        if len(row.cells) > 1 and any(kind_of(text(cell)) in _KEYS for cell in row.cells):
            return row
    only_titles = len(words) < len(head) and all(len(row.cells) == 1 for row in words)
    if only_titles and names_columns(head[len(words)]):
        return head[len(words)]
    return words[-1] if words else None


def _headed(sheet: Sheet, header: Row) -> SheetGrid:
    body = replace(sheet, rows=lambda: sheet.below(header))
    if not body.head(1) and not all(text(cell).isdigit() for cell in header.cells if cell != ""):
        raise InputError(f"{sheet}: there are no numbers below line {header.line}")
    above = sum(1 for _ in itertools.takewhile(lambda row: row.line < header.line, sheet))
    return SheetGrid(
        path=sheet.path,
        columns=tuple(Column(text(cell)) for cell in header.cells),
        format="a table",
        body=body,
        lines=Counter(header=1, title=above),
    )


def _bare(sheet: Sheet) -> SheetGrid:
    columns = (Column(),) * usual_width(sheet)
    return SheetGrid(path=sheet.path, columns=columns, format="bare numbers", body=sheet)


def _name_by_comment(grid: SheetGrid, points: PointText, choices: Choices) -> None:
    """numpy.savetxt writes its header as a comment: one word for each column, and no prose."""
    width = len(grid.columns)
    names = next(filter(None, (_names_in(its, width) for its in reversed(points.opening))), None)
    if names is None or (width == 1 and not choices.header and kind_of(names[0]) == "free"):
        return
    for comment in points.later:
        other = _names_in(comment, width) or names
        if other != names and sorted(map(plain, other)) == sorted(map(plain, names)):
            raise InputError(
                f"{grid.path}: its comments name the columns as {', '.join(names)} and as "
                f"{', '.join(other)}; give each order its own file"
            )
    grid.columns, grid.format = tuple(map(Column, names)), "numbers under a comment header"
    grid.lines.update(header=1, comment=-1)


def _names_in(comment: str, width: int) -> list[str] | None:
    comment = re.sub(r"^(columns|objectives|fields)\s*:", "", comment, flags=re.IGNORECASE).strip()
    for separator in (r"[,;\t|]", r"\s{2,}", r"\s+(?![(\[])"):
        names = [name.strip().strip("\"'") for name in re.split(separator, comment)]
        if len(names) == width and all(names) and not any(map(is_number, names)):
            prose = separator.startswith(r"\s") and _PROSE.search(comment)
            labels = width < 3 and any(kind_of(name) in _LABELS for name in names)
            return None if prose or labels or _SETTING.search(comment) else names
    return None
