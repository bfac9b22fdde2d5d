"""Tells a workbook from text, by content."""

from pathlib import Path

from mobench.tables.delimited import read_delimited
from mobench.tables.sheet import Sheet
from mobench.text_files import MOST_BYTES, read_bytes
from mobench.text_files.binary_files import workbook_kind


def read_tables(
    path: Path, most_bytes: int = MOST_BYTES, encoding: str | None = None
) -> list[Sheet]:
    """The sheets of an xlsx, xls or ods workbook, or the one sheet of a CSV or TSV file."""
    return tables_in(path, read_bytes(path, most_bytes), encoding)


def tables_in(path: Path, content: bytes, encoding: str | None = None) -> list[Sheet]:
    """As `read_tables`, of a file that has been read already."""
    kind = workbook_kind(content)
    if kind is None:
        return [read_delimited(path, content, encoding)]
    # The readers of workbooks are slow to import.
    if kind != "xlsx":
        from mobench.tables.spreadsheets import read_spreadsheet

        return read_spreadsheet(path, content)
    from mobench.tables.workbook import read_workbook

    return read_workbook(path, content)


def is_workbook(content: bytes) -> bool:
    """Whether it is xlsx, xls or ods, or a damaged file that may have been."""
    return workbook_kind(content) is not None
