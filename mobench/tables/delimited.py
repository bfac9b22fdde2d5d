"""Tables as text, with commas, semicolons, tabs or bars between the cells."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from mobench.errors import InputError
from mobench.tables.numbers import is_number
from mobench.tables.sheet import MOST_COLUMNS, SPACES, Row, Sheet, trimmed
from mobench.text_files import as_utf8

_DELIMITERS = ",;\t|"
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 50
_LONGEST_CELL = 10**7
_LONG = "the row or a cell is too long, over 10 MB; check its line ends and quotation marks"
_QUOTE = "a quotation mark opens a cell that does not end; close it, or remove it"


def read_delimited(path: Path, content: bytes, encoding: str | None) -> Sheet:
    content, encoding = as_utf8(path, content, legacy=True, encoding=encoding)
    text = content[: 4 * _SAMPLE_CHARACTERS].decode(errors="ignore")
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    if declared := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):  # Excel's hint
        delimiter, text = declared[1], text[declared.end() - 1 :]
        content = content[content.index(b"\n") :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        delimiter = max(_candidates(sample), key=partial(_clean_cells, sample))
    first = next(_sample(text[:_SAMPLE_CHARACTERS], delimiter), [])
    _check_width(path, 1, first)  # before a file of one line is split whole
    rows = partial(_rows, path, content if content.endswith(b"\n") else content + b"\n", delimiter)
    return Sheet(path, rows, delimiter=delimiter, encoding=encoding, width=len(first))


def _check_width(path: Path, line: int, cells: list[str]) -> None:
    if len(cells) > MOST_COLUMNS:
        raise InputError(f"{path}: line {line}: the limit is {MOST_COLUMNS:,} columns")


def _sample(text: str, delimiter: str) -> Iterator[list[str]]:
    return filter(None, csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))


def _candidates(sample: str) -> str:
    """Bars that an even table has only below its header are text, as in a column of schedules."""
    others, lines = _DELIMITERS.replace("|", ""), sample.rpartition("\n")[0].lstrip()
    if "|" in lines and "|" not in lines.partition("\n")[0]:
        for delimiter in others:
            widths = set(map(len, itertools.islice(_sample(lines, delimiter), _SAMPLE_ROWS)))
            if len(widths) == 1 and widths != {1}:
                return others
    return _DELIMITERS


def _clean_cells(sample: str, delimiter: str) -> int:
    """The right delimiter leaves the most cells that hold no other, decimal commas apart."""
    rows = itertools.islice(filter(any, _sample(sample, delimiter)), _SAMPLE_ROWS)
    cells = [cell.strip(" ") for row in rows for cell in row[:_SAMPLE_ROWS]]
    clean = sum(not re.search('[,;\t"]', cell) or is_number(cell) for cell in cells if cell)
    return clean - sum("\t" in cell.strip() for cell in cells)  # nobody types a tab in a cell


def _records(path: Path, content: bytes, delimiter: str, strict: bool) -> Iterator[Row]:
    file, start = io.BytesIO(content), 0

    def lines() -> Iterator[str]:
        """A row's cells take twenty times its bytes, so its length is checked before the split."""
        while piece := file.readline(_LONGEST_CELL + 1):
            if file.tell() - start > _LONGEST_CELL:
                raise InputError(f"{path}: line {line}: {_LONG}")
            yield piece.decode()

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line, checked = 1, strict
    try:
        for cells in reader:
            if reader.line_num > line or (cells and cells[-1].endswith("\n")):
                # A stray quotation mark would swallow the rows after it without a word.
                if any(cell[:1] in ("\n", delimiter) and delimiter in cell for cell in cells):
                    raise csv.Error
                checked = checked or all(_records(path, content, delimiter, strict=True))
            _check_width(path, line, cells)
            yield Row(line, trimmed([cell.strip(SPACES) for cell in cells]))
            line, start = reader.line_num + 1, file.tell()
    except csv.Error:
        raise InputError(f"{path}: line {line}: {_QUOTE}") from None


def _rows(path: Path, content: bytes, delimiter: str) -> Iterator[Row]:
    return (row for row in _records(path, content, delimiter, strict=False) if row.cells)
