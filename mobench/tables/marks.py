"""What calamine does not tell of a sheet: errors, missing results, lengths and merged cells."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.parsers import expat

import olefile

from mobench.tables.calamine_process import MOST_CELLS
from mobench.tables.sheet import MOST_COLUMNS, Cell, Uncalculated
from mobench.tables.workbook import REGIONAL_DATES, Merges

# Record types and error codes of [MS-XLS].
_FORMULA, _END, _PASSWORD, _SHEET, _STYLE, _MERGED = 0x06, 0x0A, 0x2F, 0x85, 0xE0, 0xE5
_BOOLEAN_OR_ERROR, _FORMAT, _BEGIN = 0x205, 0x41E, 0x809
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LENGTH = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_MOST_MARKS = 10**6


@dataclass
class Marks:
    cells: dict[int, dict[int, Cell]] = field(default_factory=dict)
    """By row, from 1, and column."""
    merges: Merges = field(default_factory=dict)

    def put(self, line: int, column: int, value: Cell) -> None:
        if column >= MOST_COLUMNS or len(self.cells) * column > MOST_CELLS:
            raise MemoryError
        self.cells.setdefault(line, {})[column] = value


def xls_marks(content: bytes) -> tuple[bytes, list[Marks]]:
    """Also the workbook with its regional date formats changed to those that calamine knows."""
    file = io.BytesIO(content)
    container = olefile.OleFileIO(file, write_mode=True)
    name = "Workbook" if container.exists("Workbook") else "Book"
    if container.get_size(name) > len(content):
        raise ValueError("the stream is longer than its file")
    stream = bytearray(container.openstream(name).read())
    starts, defined, changed = [], set(), False
    for kind, at in _records(stream, 0):
        if kind == _PASSWORD:
            raise PermissionError
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", stream, at)[0])
        elif kind == _FORMAT:
            defined.add(struct.unpack_from("<H", stream, at)[0])
        elif kind == _STYLE:
            (number,) = struct.unpack_from("<H", stream, at + 2)
            if number in REGIONAL_DATES and number not in defined:
                struct.pack_into("<H", stream, at + 2, REGIONAL_DATES[number])
                changed = True
    if changed:
        container.write_stream(name, bytes(stream))
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets share their cells")
    return file.getvalue(), [_xls_sheet(stream, start) for start in starts]


def _records(stream: bytearray, at: int) -> Iterator[tuple[int, int]]:
    """The type and the place of each record of one part, without those of its charts."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, at + 4
        at += 4 + size


def _xls_sheet(stream: bytearray, start: int) -> Marks:
    marks = Marks()
    for kind, at in _records(stream, start):
        if kind in (_FORMULA, _BOOLEAN_OR_ERROR):
            row, column = struct.unpack_from("<HH", stream, at)
            value = stream[at + 6 : at + 14]
            if kind == _BOOLEAN_OR_ERROR and value[1]:
                marks.put(row + 1, column, _ERRORS.get(value[0], "#N/A"))
            elif kind == _FORMULA and value[0] == 2 and value.endswith(b"\xff\xff"):
                marks.put(row + 1, column, _ERRORS.get(value[2], "#N/A"))
            elif kind == _FORMULA and value[0] == 3 and value.endswith(b"\xff\xff"):
                # The empty text, which libraries store too, for any formula. One that gives it
                # in truth nearly always spells it, as in IF(A1, B1, "").
                (size,) = struct.unpack_from("<H", stream, at + 20)
                if b"\x17\0" not in stream[at + 22 : at + 22 + size]:
                    marks.put(row + 1, column, Uncalculated("=..."))
        elif kind == _MERGED:
            for index in range(struct.unpack_from("<H", stream, at)[0]):
                first, last, left, right = struct.unpack_from("<4H", stream, at + 2 + 8 * index)
                if left == right:
                    marks.merges.setdefault(first + 1, {})[left] = last + 1
    return marks


def ods_marks(content: bytes) -> list[Marks]:
    archive, scan = zipfile.ZipFile(io.BytesIO(content)), _OdsScan()
    with archive.open("META-INF/manifest.xml") as manifest:
        if b"encryption-data" in manifest.read(10**6):
            raise PermissionError
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scan.opened, scan.closed
    parser.CharacterDataHandler, parser.buffer_text = scan.add_text, True
    parser.StartDoctypeDeclHandler = _refuse  # its entities could expand without limit
    with archive.open("content.xml") as file:
        while piece := file.read(2**23):
            parser.Parse(piece)
    return scan.sheets


def _refuse(*_: object) -> None:
    raise ValueError("no spreadsheet writes this")


class _OdsScan:
    """A row or a cell can say that it is repeated, so a few bytes can fill a sheet."""

    def __init__(self) -> None:
        self.sheets: list[Marks] = []
        self.line = self.column = self.rows = self.width = self.marked = 0
        self.cell: dict[str, str] = {}
        self.text: str | None = None

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheets.append(Marks())
            self.line, self.rows, self.width = 1, 0, 0
        elif tag == "table:table-row":
            self.line, self.column = self.line + self.rows, 0
            self.rows = int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell, self.text = attributes, None
        elif tag == "text:p":
            self.text = ""

    def add_text(self, text: str) -> None:
        if self.text == "":
            self.text = text

    def closed(self, tag: str) -> None:
        if tag not in ("table:table-cell", "table:covered-table-cell"):
            return
        cell, marks, first = self.cell, self.sheets[-1], self.column
        self.column += int(cell.get("table:number-columns-repeated", 1))
        if "office:value-type" in cell or "table:formula" in cell:
            self.width = max(self.width, self.column)
            if self.width > MOST_COLUMNS or self.width * (self.line + self.rows - 1) > MOST_CELLS:
                raise MemoryError
        down = int(cell.get("table:number-rows-spanned", 1))
        if down > 1 and cell.get("table:number-columns-spanned", "1") == "1":
            marks.merges.setdefault(self.line, {})[first] = self.line + down - 1
        if (value := self._mark()) is not None:
            self.marked += self.rows * (self.column - first)
            if self.marked > _MOST_MARKS:
                raise MemoryError
            for line in range(self.line, self.line + self.rows):
                for column in range(first, self.column):
                    marks.put(line, column, value)

    def _mark(self) -> Cell | None:
        text, formula = self.text or "", self.cell.get("table:formula")
        # OpenOffice stores an error as the number 0, and only its text tells.
        is_error = formula and text.startswith(("#", "Err:")) and text.strip("#")
        if is_error or "error" in (self.cell.get(f"{p}:value-type") for p in ("calcext", "office")):
            return text or "#N/A"
        if formula and self.text is None and not any(key.endswith("value") for key in self.cell):
            return Uncalculated(formula.removeprefix("of:"))
        # calamine reads a time of day, but leaves a longer one as text.
        if length := _LENGTH.fullmatch(self.cell.get("office:time-value", "")):
            days, hours, minutes, seconds = (float(part or 0) for part in length.groups()[1:])
            value = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
            if length[1] or value.days:
                return -value if length[1] else value
            return (datetime.min + value).time()
        return None
