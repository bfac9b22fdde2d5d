"""A page in the terminal. What is too wide is divided or folded, never cut."""

import io
from collections.abc import Iterator

import rich.box
import rich.table
from rich.console import Console
from rich.text import Text

from mobench.report.labels import one_line
from mobench.report.page import Cell, Page, PaperTable, Remark, Table, column_groups, one_line_cells

# Wider than any number, so only labels are ever folded.
_WIDEST_COLUMN = 32
_GAP = 2
_PROMPT_WIDTH = 100
_RULED = rich.box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def print_page(page: Page, console: Console) -> None:
    console.print(_text(page.title, console, "bold underline"))
    _print_remarks(page.remarks, console)
    for table in page.tables:
        console.print()
        console.print(_text(table.title, console, "bold"))
        for number, part in enumerate(_parts(table, console)):
            if number:
                console.print()
            console.print(part)
        console.print()
        _print_remarks(table.legend, console)
    if page.closing:
        console.print()
        _print_remarks(page.closing, console, "- ")
    console.print()


def page_text(page: Page) -> str:
    """For a prompt."""
    text = io.StringIO()
    print_page(
        page, Console(file=text, width=_PROMPT_WIDTH, color_system=None, force_jupyter=False)
    )
    return "\n".join(line.rstrip() for line in text.getvalue().strip().split("\n"))


def _print_remarks(remarks: list[Remark], console: Console, bullet: str = "") -> None:
    for remark in remarks:
        opening = Text("Warning: " if remark.warning else "", "bold yellow")
        console.print(Text.assemble(bullet, opening, _text(remark.text, console)), overflow="fold")


def _parts(table: Table, console: Console) -> Iterator[rich.table.Table]:
    """The table in as many parts as the console's width demands, each with the first column."""
    if isinstance(table, PaperTable):
        narrow = one_line_cells(table)
        if sum(width + _GAP for width in _widths(narrow, console)) - _GAP <= console.width:
            table = narrow
    header, *rows = ([_cell(cell, console) for cell in row] for row in [table.header, *table.rows])
    widths = _widths(table, console)
    spaced = not table.dense and any(cell.details for row in table.rows for cell in row)
    for group in column_groups(widths, console.width, _GAP, table.keys):
        part = rich.table.Table(
            box=_RULED, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), leading=int(spaced)
        )
        for column in group:
            part.add_column(header[column], max_width=widths[column], overflow="fold")
        for row in rows:
            part.add_row(*(row[column] for column in group))
        yield part


def _widths(table: Table, console: Console) -> list[int]:
    columns = zip(table.header, *table.rows, strict=True)
    lines = ([line for cell in its for line in _cell(cell, console).split("\n")] for its in columns)
    return [min(_WIDEST_COLUMN, max(line.cell_len for line in column)) for column in lines]


def _cell(cell: Cell, console: Console) -> Text:
    text = _text(f"{cell.text}*", console, "bold green") if cell.best else _text(cell.text, console)
    text = Text.assemble(text, f" {cell.after}" * bool(cell.after))
    return Text("\n").join([text, *(_text(detail, console) for detail in cell.details)])


def _text(text: str, console: Console, style: str = "") -> Text:
    """`Text` is not read as markup. What the console cannot encode is spelt out before layout."""
    encoding = console.encoding
    return Text(one_line(text).encode(encoding, "backslashreplace").decode(encoding), style)
