"""A page as GitHub-flavoured Markdown."""

import html
import re
from collections.abc import Sequence

from mobench.report.labels import one_line
from mobench.report.page import Cell, Page, Remark, Table

# An underscore between two letters or digits is plain text, which keeps `igd_plus` readable.
_MARKUP = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")
_LIST_MARKER = re.compile(r"^(\d*)([-+.)])(?=[\s-]|$)")


def markdown_text(page: Page, methods: Sequence[Remark] = ()) -> str:
    blocks = [f"# {_escaped(page.title)}", _list(page.remarks)]
    for table in page.tables:
        blocks += [f"## {_escaped(table.title)}", _table(table), _list(table.legend)]
    if methods:
        blocks += ["## Methods", *(_escaped(remark.text) for remark in methods)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _table(table: Table) -> str:
    header, *rows = ([_cell(cell) for cell in row] for row in [table.header, *table.rows])
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _cell(cell: Cell) -> str:
    text = f"**{_escaped(cell.text)}** \\*" if cell.best else _escaped(cell.text)
    text += f" {_escaped(cell.after)}" * bool(cell.after)
    return "<br>".join([text, *map(_escaped, cell.details)])


def _list(remarks: list[Remark]) -> str:
    return "\n".join(
        ("- **Warning:** " if remark.warning else "- ")
        + _LIST_MARKER.sub(r"\1\\\2", _escaped(remark.text).strip())
        for remark in remarks
    )


def _escaped(text: str) -> str:
    return html.escape(_MARKUP.sub(r"\\\g<0>", one_line(text)), quote=False)
