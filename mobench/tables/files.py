"""Tells a workbook from text, by content."""

from pathlib import Path

from mobench.errors import InputError
from mobench.tables.delimited import read_delimited
from mobench.tables.sheet import Sheet
from mobench.text_files import MOST_BYTES, read_bytes

_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password",
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "a compressed file",
}


def read_tables(
    path: Path, most_bytes: int = MOST_BYTES, encoding: str | None = None
) -> list[Sheet]:
    """The sheets of an xlsx workbook, or the one sheet of a CSV or TSV file."""
    return tables_in(path, read_bytes(path, most_bytes), encoding)


def tables_in(path: Path, content: bytes, encoding: str | None = None) -> list[Sheet]:
    """As `read_tables`, of a file that has been read already."""
    for mark, kind in _OTHER_FILES.items():
        if content.startswith(mark):
            raise InputError(f"{path}: this is {kind}; save the table as plain xlsx or CSV")
    if not is_workbook(content):
        return [read_delimited(path, content, encoding)]
    from mobench.tables.workbook import read_workbook  # openpyxl is slow to import

    return read_workbook(path, content)


def is_workbook(content: bytes) -> bool:
    """Whether the content is not text, but what a spreadsheet or an archiver wrote."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", *_OTHER_FILES))
