"""Tables in xls and ods workbooks. calamine reads the values.

It gives an error, and a formula without a result, as an empty cell, and does not tell ods's merged
cells, so `xls_marks` and `ods_marks` find those. It runs in a process of its own, because it
allocates a sheet's whole rectangle, and aborts when that fails.
"""

import functools
import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from mobench.errors import InputError
from mobench.tables import calamine_process
from mobench.tables.marks import Marks, ods_marks, xls_marks
from mobench.tables.sheet import SPACES, Cell, Row, Sheet, trimmed
from mobench.tables.workbook import check_unpacked, filled_down, reading
from mobench.text_files import MEGABYTE
from mobench.text_files.binary_files import COMPOUND

_MOST_BYTES, _MOST_SECONDS = 100 * MEGABYTE, 120


def read_spreadsheet(path: Path, content: bytes) -> list[Sheet]:
    if len(content) > _MOST_BYTES:
        raise _too_large(path)
    with reading(path):
        try:
            if content.startswith(COMPOUND):
                content, marks = xls_marks(content)
            else:
                check_unpacked(path, content)
                marks = ods_marks(content)
            found = _values(content)
        except (MemoryError, subprocess.TimeoutExpired):
            raise _too_large(path) from None
        sheets = [
            Sheet(path, functools.partial(_rows, rows, marks[index]), name)
            for index, name, rows in found
        ]
    if not sheets:
        raise InputError(f"{path}: the workbook has no sheet of cells; save the table again")
    return sheets


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: the limit for xls and ods is {_MOST_BYTES // MEGABYTE} MB and "
        f"{calamine_process.MOST_CELLS:,} cells, with the empty ones between; "
        "copy the table to a new workbook, or save it as CSV"
    )


def _values(content: bytes) -> list[tuple[int, str, dict[int, list[Cell]]]]:
    done = subprocess.run(
        [sys.executable, "-P", calamine_process.__file__, *filter(None, sys.path)],
        input=content,
        capture_output=True,
        timeout=_MOST_SECONDS,
    )
    if done.returncode and (b"MemoryError" in done.stderr or b"memory allocation" in done.stderr):
        raise MemoryError
    if b"PasswordError" in done.stderr:
        raise PermissionError
    done.check_returncode()
    return list(pickle.loads(done.stdout))


def _rows(rows: dict[int, list[Cell]], marks: Marks) -> Iterator[Row]:
    def cells(line: int) -> list[Cell]:
        values = [c.strip(SPACES) if isinstance(c, str) else c for c in rows.get(line, ())]
        for column, value in marks.cells.get(line, {}).items():
            values += [""] * (column + 1 - len(values))
            values[column] = value
        return trimmed(values)

    lines = sorted(rows.keys() | marks.cells.keys())
    return filled_down((Row(line, cells(line)) for line in lines), marks.merges)
