"""Tables in xlsx workbooks. openpyxl reads the list of sheets, and which styles are dates.

calamine is not used for these: it gives errors and formulas without a result as empty cells, and
allocates a sheet's whole rectangle before the first row.
"""

import contextlib
import functools
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from pathlib import Path
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS
from openpyxl.xml.functions import fromstring

from mobench.errors import InputError
from mobench.tables.sheet import SPACES, Cell, Row, Sheet, Uncalculated, trimmed
from mobench.tables.workbook_xml import Stored, shared_texts, stored_rows, unescaped
from mobench.text_files import MEGABYTE

MOST_UNPACKED = 250 * MEGABYTE
MOST_TEXT = 25 * MEGABYTE
"""Of a part that is kept whole, such as the texts that all sheets share."""

REGIONAL_DATES = {
    **dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), 22),
    79: 46,
}
"""Excel's built-in East Asian and Thai formats, as `m/d/yy h:mm` or, for a length, `[h]:mm:ss`."""

_LAST_ROW, _MOST_CELLS, _BATCH = 1_048_576, 30_000_000, 32
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):\1([0-9]{1,7})"')

Merges = dict[int, dict[int, int]]
"""The last row of each cell that is merged down one column, by its first row and its column."""


def read_workbook(path: Path, content: bytes) -> list[Sheet]:
    with reading(path):
        book = _Book(path, content)
    if not book.parts:
        raise InputError(f"{path}: the workbook has no sheet of cells; save the table again")
    return [Sheet(path, functools.partial(book.rows, name), name) for name in book.parts]


def check_unpacked(path: Path, content: bytes) -> None:
    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    size = sum(part.file_size for part in parts)
    kept = (p for p in parts if p.filename.count("/") < 2 or p.filename.startswith("xl/_rels"))
    whole = (part for part in kept if part.filename != "content.xml")  # the cells of ods
    if size > MOST_UNPACKED or max((part.file_size for part in whole), default=0) > MOST_TEXT:
        raise InputError(
            f"{path}: the workbook unpacks to {size // MEGABYTE:,} MB; the limit is "
            f"{MOST_UNPACKED // MEGABYTE} MB, of which {MOST_TEXT // MEGABYTE} MB of text; "
            "save the sheets that are needed as CSV"
        )


def filled_down(rows: Iterable[Row], merges: Merges) -> Iterator[Row]:
    """The rows that are not empty, with a merged cell's value in each row that it spans."""
    merged: dict[int, tuple[int, Cell]] = {}
    for line, values in rows:
        if not values:
            continue
        merged = {column: span for column, span in merged.items() if span[0] >= line}
        for column, (_, value) in merged.items():
            values += [""] * (column + 1 - len(values))
            values[column] = value
        row = Row(line, trimmed(values))
        for column, last in merges.get(line, {}).items():
            merged[column] = last, row.cell(column)
        yield row


def _with_regional_dates(styles: Any) -> Any:
    defined = {int(element.get("numFmtId")) for element in styles.iterfind("{*}numFmts/{*}numFmt")}
    for style in styles.iterfind("{*}cellXfs/{*}xf"):
        if (number := int(style.get("numFmtId", 0))) not in defined:
            style.set("numFmtId", str(REGIONAL_DATES.get(number, number)))
    return styles


def _merges(file: IO[bytes]) -> Merges:
    """They follow the cells. Read in pieces, a part that understates its size fails early too."""
    merges: Merges = {}
    text = b""
    with file:
        while piece := file.read(MEGABYTE):
            text = text[-50:] + piece
            for letters, first, last in _MERGED_DOWN.findall(text) if b"mergeCell" in text else ():
                column = column_index_from_string(letters.decode()) - 1
                merges.setdefault(int(first), {})[column] = int(last)
    return merges


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """openpyxl warns of features that it drops, and a damaged file can make it raise anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except PermissionError:
        raise InputError(f"{path}: the workbook has a password; save a copy without one") from None
    except Exception:
        raise InputError(f"{path}: the workbook is damaged; save it again as xlsx or CSV") from None


class _Book:
    def __init__(self, path: Path, content: bytes) -> None:
        reader = ExcelReader(io.BytesIO(content), keep_links=False)
        self.path, self.archive = path, reader.archive
        check_unpacked(path, content)
        self.merges = {name: _merges(self.archive.open(name)) for name in reader.valid_files}
        reader.read_manifest()
        reader.read_workbook()
        sheets = reader.parser.find_sheets()
        self.parts = {s.name: link.target for s, link in sheets if link.Type.endswith("worksheet")}
        self.epoch = reader.wb.epoch
        self.recalculates = bool(reader.wb.calculation and reader.wb.calculation.fullCalcOnLoad)
        has_styles = ARC_STYLE in self.merges
        styles = fromstring(self.archive.read(ARC_STYLE) if has_styles else "<styleSheet/>")
        self.styles = Stylesheet.from_tree(_with_regional_dates(styles))
        texts = reader.package.find(SHARED_STRINGS)
        self._texts: list[str] = []
        self._unread = shared_texts(self.archive.open(texts.PartName[1:])) if texts else iter(())
        self._has_results = functools.cache(self._any_result)

    def rows(self, name: str) -> Iterator[Row]:
        rows = filled_down(self._rows(name), self.merges.get(self.parts[name], {}))
        while True:
            with reading(self.path):  # never across a yield, where it would cover the caller
                batch = list(itertools.islice(rows, _BATCH))
            if not batch:
                return
            yield from batch

    def _rows(self, name: str) -> Iterator[Row]:
        part, count = self.parts[name], 0
        reach = max((max(row) + 1 for row in self.merges[part].values()), default=0)
        for line, cells in stored_rows(self.archive.open(part)):
            values: list[Cell] = [""] * (cells[-1].column + 1 if cells else 0)
            for cell in cells:
                values[cell.column] = self._value(cell, part)
            count += max(len(values), reach)
            if line > _LAST_ROW or count > _MOST_CELLS:
                raise InputError(
                    f"{self.path}, sheet {name!r}: the limit is {_LAST_ROW:,} rows and "
                    f"{_MOST_CELLS:,} cells; copy the table to a new sheet"
                )
            yield Row(line, trimmed(values))

    def _value(self, cell: Stored, part: str) -> Cell:
        if cell.kind == "s" and cell.value.strip().isdigit():
            return self._text(int(cell.value))
        if cell.formula and cell.kind != "str":
            # Some writers store no result, and some store 0 for all and ask to be recalculated.
            placeholder = cell.value == "0" and self.recalculates and not self._has_results(part)
            if placeholder or not cell.value:
                return Uncalculated(cell.formula)
        if cell.kind == "n":
            return self._number(cell)
        if cell.kind == "d":
            return _moment(from_ISO8601(cell.value))
        if cell.kind == "b":
            return str(cell.value == "1")
        if cell.kind not in ("str", "inlineStr", "e"):
            raise ValueError(cell)
        return unescaped(cell.value).strip(SPACES)

    def _number(self, cell: Stored) -> Cell:
        number = float(cell.value)
        if cell.style in self.styles.date_formats:
            is_length = cell.style in self.styles.timedelta_formats
            try:
                return _moment(from_excel(number, self.epoch, timedelta=is_length))
            except (OverflowError, ValueError):
                return "#VALUE!"
        return number if abs(number) < 2**53 else cell.value

    def _text(self, index: int) -> str:
        if index >= len(self._texts):
            self._texts += itertools.islice(self._unread, index + 1 - len(self._texts))
        return unescaped(self._texts[index]).strip(SPACES)

    def _any_result(self, part: str) -> bool:
        rows = stored_rows(self.archive.open(part))
        return any(cell.formula and cell.value != "0" for _, cells in rows for cell in cells)


def _moment(value: Any) -> Cell:
    is_day = isinstance(value, date) and not isinstance(value, datetime)
    return datetime.combine(value, time()) if is_day else value
