"""The one reader of users' tables: CSV, TSV, xlsx, xls and ods, as people really save them.

    for sheet in read_tables(path):        # a text file is one sheet
        numbers = Numbers(sheet)
        for row in sheet:                  # rows that are not empty; `row.line` counts from 1
            name, time = text(row.cell(0)), numbers.read(row, 1, "time")

Encodings, delimiters and decimal marks are recognised here. Which row is the header is for the
caller to say: a title may stand above it. Every fault is an `InputError` that names its place.
"""

from mobench.tables.files import is_workbook, read_tables, tables_in
from mobench.tables.numbers import Numbers, is_number
from mobench.tables.sheet import Cell, Row, Sheet, plain, text

__all__ = [
    "Cell",
    "Numbers",
    "Row",
    "Sheet",
    "is_number",
    "is_workbook",
    "plain",
    "read_tables",
    "tables_in",
    "text",
]
