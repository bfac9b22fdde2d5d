"""Tells the header `0,1`, which pandas writes above an array, from the point (0, 1).

It is a header above columns of decimals that keep `.0`, have 16 digits or more, or could not share
a front with it. It is a point if it fits the front and the file has spaces, or writes 1 beside 0.5.
"""

import itertools
import re

import numpy as np

from mobench.errors import InputError
from mobench.imports.choices import Choices
from mobench.imports.column_names import kind_of
from mobench.tables import Row, Sheet, is_number, text

_SAMPLE = 2000
_DECIMAL = re.compile(r"[.,eE]")
_KEPT_ZERO = re.compile(r"-?\d+[.,]0+")
# Python writes a float with up to 17 digits, and a workbook has it with 16.
_FULL_DIGITS = 16


def names_columns(row: Row) -> bool:
    """Such as `,0,1` or `run,0,1`: numbers from 0, beside an index or a known name."""
    cells = [text(cell) for cell in row.cells]
    numbers, words = [c for c in cells if is_number(c)], [c for c in cells if not is_number(c)]
    counted = sorted(numbers) == sorted(map(str, range(len(numbers))))
    known = any(kind_of(word) != "free" for word in words if word) or cells[0] == ""
    return bool(numbers) and counted and known


def is_header(sheet: Sheet, choices: Choices, spaced: bool, of_reference: bool) -> bool:
    """Of a first line that has only numbers."""
    first, *rows = sheet.head(_SAMPLE)
    cells = [text(cell) for cell in first.cells]
    if choices.header is not None and not of_reference:
        return choices.header and all(cell.isdigit() or not cell for cell in cells)
    from_zero = cells == [str(n) for n in range(len(cells))]
    from_one = len(cells) > 1 and cells == [str(n + 1) for n in range(len(cells))]
    # Frames that are joined side by side each count from 0, as in 0,1,2,0,1.
    steps = itertools.pairwise(cells)
    from_zero |= (
        len(cells) > 3
        and cells[:2] == ["0", "1"]
        and cells[-1] != "0"
        and all(b.isdecimal() and b in ("0", str(int(a) + 1)) for a, b in steps)
    )
    start = int(cells[0]) if cells[0].isdecimal() and len(cells[0]) < 5 else 0
    from_one |= (
        len(cells) > 1 and start > 1 and cells == [str(start + n) for n in range(len(cells))]
    )
    if not (from_zero or from_one) or (not rows and (of_reference or spaced or from_one)):
        return False
    if spaced and rows[-1].line - first.line > len(rows):
        return False
    answer = _by_values(first, rows, sheet.name is not None, spaced, from_zero)
    if answer is None and choices.header is None:
        raise InputError(
            f"{sheet}: line {first.line} ({','.join(cells)}) may be a header that numbers the "
            f"columns, or a point; give {choices.option('header', True)} or "
            f"{choices.option('header', False)}"
        )
    return bool(choices.header) if answer is None else answer


def _by_values(
    first: Row, rows: list[Row], workbook: bool, spaced: bool, from_zero: bool
) -> bool | None:
    """By how the other numbers are written, and whether the line could be on a front with them."""
    table = [[text(cell) for cell in row.cells] for row in rows]
    try:
        points = np.array([[float(cell.replace(",", ".")) for cell in row] for row in table])
        point = np.array([float(text(cell)) for cell in first.cells])
        below, above = (point <= points).all(axis=1), (point >= points).all(axis=1)
    except ValueError:
        return None if from_zero and not spaced else False
    fits = not (below ^ above).any()
    styles = [
        {bool(_DECIMAL.search(cell)) for cell in column} for column in zip(*table, strict=True)
    ]
    decimals = {True} in styles and {True, False} not in styles
    if not from_zero:
        lone = all(its == {True} for its in styles) and not fits
        return None if decimals and (below.all() or lone) else False
    if spaced:
        return False if fits or len(point) == 1 else None
    cells = [cell for row in table for cell in row]
    full = any(len(re.sub(r"[eE].*|\D", "", cell).lstrip("0")) >= _FULL_DIGITS for cell in cells)
    if workbook:
        return True if not fits or (decimals and full) else None
    if decimals:
        return True if not fits or full or any(map(_KEPT_ZERO.fullmatch, cells)) else None
    # pandas writes no 1 in a column that has 0.5.
    return False if fits and {True, False} in styles else None
