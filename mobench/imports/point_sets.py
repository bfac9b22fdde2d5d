"""Files of points, one a line: moocore's sets, jMetal's FUN files and numpy.savetxt's output.

An opening comment with one word a column, and no prose, is the header. An empty FUN file is a run
that found nothing.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from mobench.errors import InputError
from mobench.imports.blocks import Column
from mobench.imports.grids import SheetGrid
from mobench.indicators.points import Points
from mobench.tables import Row, Sheet, tables_in
from mobench.tables.sheet import trimmed
from mobench.text_files import as_utf8

# A spreadsheet's error value is a bad number, and no comment.
_COMMENT = re.compile(rb"^[ \t]*#(?!N/A|NAME\?|[A-Z/0]+!).*$", re.MULTILINE)
_LONGEST_LINE = 10**6
_NEXT_TO_COMMA = re.compile(r"\s*,\s*")
_DATA = re.compile(rb"^[ \t]*[^#\s]", re.MULTILINE)


def read_front(path: Path, content: bytes) -> Points:
    """The whole file as one front, which may be empty."""
    sheet = PointText(path, content).sheet
    if not (width := usual_width(sheet)):
        return np.empty((0, 0))
    grid = SheetGrid(path=path, columns=(Column(),) * width, format="", body=sheet)
    points = grid.numbers(range(width))
    for row, place in np.argwhere(~np.isfinite(points))[:1]:
        raise grid.bad_number(row, place)
    return points


def usual_width(sheet: Sheet) -> int:
    widths = Counter(len(row.cells) for row in sheet.head(1000))
    return widths.most_common(1)[0][0] if widths else 0


class PointText:
    """Spaces part the values, unless semicolons or commas do. In `1,5 2,5` the spaces do."""

    def __init__(self, path: Path, content: bytes, encoding: str | None = None) -> None:
        if encoding or not content.isascii() or b"\r" in content or re.search(b"[\0\x1a]", content):
            content = as_utf8(path, content, legacy=True, encoding=encoding)[0]
        start = data.start() if (data := _DATA.search(content)) else len(content)
        self.opening, self.later = list[str](), set[str]()
        """The comments above the first value, and the others."""
        self.comments = 0
        if b"#" in content:
            content = _COMMENT.sub(partial(self._note, start), content)
        self.sheet, self.spaced = _sheet(path, content)

    def _note(self, start: int, comment: re.Match[bytes]) -> bytes:
        words = comment[0].decode().strip().lstrip("#").strip()
        (self.opening.append if comment.start() < start else self.later.add)(words)
        self.comments += 1
        return b""


def _sheet(path: Path, content: bytes) -> tuple[Sheet, bool]:
    start = first.start() if (first := re.search(rb"\S", content)) else 0
    sample = content[start : start + 10_000].decode(errors="ignore").split("\n")[:20]
    marks = set("".join(sample))
    spaced = [len(_NEXT_TO_COMMA.sub(",", line).split()) > 1 for line in sample if line.strip()]
    # No number holds a semicolon, so `1,5;2,5` needs no guess.
    separator = ";" if ";" in marks and not marks & set('"=') else None
    if separator is None and marks & set(',;|"') and sum(spaced) <= len(spaced) / 2:
        return tables_in(path, content)[0], False
    rows = partial(_rows, path, content, separator)
    by_spaces = separator is None and "\t" not in marks and any(spaced)
    return Sheet(path, rows, delimiter=";"), by_spaces  # as there, a comma is decimal


def _rows(path: Path, content: bytes, separator: str | None) -> Iterator[Row]:
    for number, line in enumerate(io.BytesIO(content), start=1):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"{path}: line {number} is over 1 MB long; give one point a line")
        if cells := trimmed([cell.strip() for cell in line.decode().split(separator)]):
            yield Row(number, cells)
