"""One Excel workbook of the tables, with numbers as numbers and text as text."""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from mobench.report.labels import one_line
from mobench.report.page import Remark
from mobench.results.frames import Results

_MOST_ROWS, _MOST_DIGITS = 1_048_575, 15
# Text that can be no formula, error or escape needs no cell object, which is slow to make.
_PLAIN = re.compile(r"(?!.*_x)[A-Za-z0-9][ -~]*")
# A zip file's earliest date, so that the same results give the same bytes.
_NO_DATE = (1980, 1, 1, 0, 0, 0)


def workbook(results: Results, findings: Sequence[Remark], methods: Sequence[Remark]) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "mobench"
    book.properties.created = book.properties.modified = datetime(*_NO_DATE)
    _add_text(book.create_sheet("findings"), findings)
    for name, frame in _frames(results):
        for part, start in enumerate(range(0, len(frame), _MOST_ROWS)):
            sheet = book.create_sheet(name + f" {part + 1}" * (part > 0))
            _add_frame(sheet, frame.iloc[start : start + _MOST_ROWS])
    _add_text(book.create_sheet("methods"), methods)
    stored = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(stored, "w")).save()  # `book.save` would add the time
    return _undated(stored)


def _frames(results: Results) -> Iterator[tuple[str, pd.DataFrame]]:
    yield from (
        (name, getattr(results, name)) for name in ("summary", "ranks", "friedman", "across")
    )
    yield "tests", results.tests.join(results.effects[["magnitude", "median_difference"]])
    yield from ((name, getattr(results, name)) for name in ("coverage", "best"))
    if len(results.trials):
        yield from (("tuning", results.tuning), ("trials", results.trials))
    keys = [key for key in ("budget", "problem", "algorithm", "run") if key in results.runs]
    values = results.metrics.pivot(index=keys, columns="indicator", values="value")
    values = values.reindex(columns=[indicator.name for indicator in results.chosen])
    runs = results.runs.drop(columns="seconds")
    values = values.rename(columns={name: f"{name} (indicator)" for name in runs.columns})
    yield "runs", runs.join(values, on=keys) if len(values) else runs


def _add_text(sheet: Any, remarks: Sequence[Remark]) -> None:
    sheet.column_dimensions["A"].width = 120
    for remark in remarks:
        cell = _text(sheet, "Warning: " * remark.warning + remark.text)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        sheet.append([cell])


def _add_frame(sheet: Any, frame: pd.DataFrame) -> None:
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(frame.shape[1])}{len(frame) + 1}"
    header = [_text(sheet, name) for name in frame.columns]
    for number, cell in enumerate(header, start=1):
        cell.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(number)].width = max(18, len(cell.value) + 4)
    sheet.append(header)
    for row in zip(*(column.tolist() for _, column in frame.items()), strict=True):
        sheet.append([_value(sheet, value) for value in row])


def _value(sheet: Any, value: Any) -> Any:
    """Excel has no infinity, and would round a long seed."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None if math.isnan(value) else str(value)
    if isinstance(value, int):
        return value if abs(value) < 10**_MOST_DIGITS else str(value)
    if isinstance(value, str):
        return value if _PLAIN.fullmatch(value) else _text(sheet, value)
    return None


def _text(sheet: Any, text: str) -> Any:
    # Excel reads _x0041_ as an escaped A, unless the underscore is itself escaped.
    shown = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", one_line(text))
    cell = WriteOnlyCell(sheet, shown)
    cell.data_type = "s"  # never a formula, nor an error such as #N/A
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # nor after it is edited
    return cell


def _undated(stored: io.BytesIO) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(stored) as source, zipfile.ZipFile(content, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name, _NO_DATE)
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return content.getvalue()
