"""Reads a reference front: a table with the objectives' names as headers, or bare numbers."""

import re
from array import array
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.errors import InputError, suggestion
from mobench.tables import Numbers, Row, Sheet, is_number, is_workbook, plain, tables_in, text
from mobench.text_files import as_utf8, read_bytes


def read_reference(path: Path, objectives: Sequence[str], maximised: Sequence[bool]) -> Floats:
    """The points, in natural signs."""
    content = read_bytes(path)
    lines = [] if is_workbook(content) else _first_lines(as_utf8(path, content, legacy=True)[0])
    cells = [re.findall(r"""[^\s,;|"]+""", line) for line in lines]
    words = [f" {plain(line)} " for line in lines]
    named = any(f" {plain(name)} " in line for name in objectives for line in words)
    if named or not cells or not any(map(is_number, cells[0])):
        return _by_name(path, content, objectives)
    if any(maximised):
        raise InputError(
            f"{path}: bare numbers do not tell the sign of a maximised objective; "
            f"add the header {','.join(objectives)}, and give natural signs"
        )
    return _by_position(path, content, lines[0], len(objectives))


def _first_lines(content: bytes) -> list[str]:
    lines = (line.strip() for line in content[:100_000].decode(errors="ignore").splitlines())
    return [line for line in lines if line.strip(",;") and not line.startswith("#")][:20]


def _by_position(path: Path, content: bytes, first: str, width: int) -> Floats:
    from mobench.imports.point_sets import read_front

    points = read_front(path, content)
    if points.shape[1] != width:
        raise InputError(
            f"{path}: its points have {points.shape[1]} values, and the problem {width} "
            "objectives; give one column an objective, or a header that names them"
        )
    if first == ",".join(map(str, range(width))) and (points[0] <= points[1:]).all(axis=1).any():
        raise InputError(f"{path}: the line {first} looks like pandas' header; remove it")
    return points


def _by_name(path: Path, content: bytes, objectives: Sequence[str]) -> Floats:
    """Other columns, other sheets and a title are ignored."""
    wanted = set(map(plain, objectives))
    rows = [(sheet, row) for sheet in tables_in(path, content) for row in sheet.head(20)]
    if len(rows) < 2:
        raise _no_points(path)
    sheet, header = max(rows, key=lambda pair: len(wanted.intersection(map(plain, pair[1].cells))))
    columns = {_column(sheet, header, name): name for name in objectives}
    numbers, points = Numbers(sheet, columns), array("d")
    for row in sheet.below(header):
        if not max(columns) < len(row.cells) <= len(header.cells):
            raise InputError(
                f"{sheet}: line {row.line} has {len(row.cells)} values "
                f"for {len(header.cells)} headers"
            )
        points.extend(numbers.read(row, column, name) for column, name in columns.items())
    if not points:
        raise _no_points(path)
    return np.array(points).reshape(-1, len(columns))


def _no_points(path: Path) -> InputError:
    return InputError(f"{path}: no points; give one point a line, with or without a header")


def _column(sheet: Sheet, header: Row, name: str) -> int:
    names = list(map(plain, header.cells))
    times = names.count(plain(name))
    if times != 1:
        hint = suggestion(name, map(text, header.cells)) if not times else None
        raise InputError(
            f"{sheet}: the header has {times or 'no'} column{'s' if times else ''} {name!r}; "
            + (hint or "give one for each objective")
        )
    return names.index(plain(name))
