"""A script: a workbook on standard input, and its sheets' rows, pickled, on standard output."""

import contextlib
import io
import pickle
import sys
from datetime import date, datetime, time
from typing import Any

MOST_CELLS = 5_000_000
_MOST_MEMORY = 10**9


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        return float(value) if abs(value) < 2**53 else repr(value)
    is_day = isinstance(value, date) and not isinstance(value, datetime)
    return datetime.combine(value, time()) if is_day else value


def _sheets(content: bytes) -> list[tuple[int, str, dict[int, list[Any]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), [], 0
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index)
        top, left = sheet.start or (0, 0)
        cells += sheet.height * (left + sheet.width)
        if cells > MOST_CELLS:
            raise MemoryError
        rows = enumerate(sheet.to_python(), top + 1)
        kept = {n: [""] * left + list(map(_cell, r)) for n, r in rows if r.count("") < len(r)}
        sheets.append((index, about.name, kept))
    return sheets


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))


if __name__ == "__main__":
    sys.path += sys.argv[1:]
    _limit_memory()
    pickle.dump(_sheets(sys.stdin.buffer.read()), sys.stdout.buffer)
