"""report.html: one file that needs nothing else."""

import base64
import functools
import html
import re

import jinja2

from mobench.report.document import Document
from mobench.report.labels import algorithm_cells, colour, one_line
from mobench.report.page import Page, PaperTable, Table, divided, one_line_cells, transposed

# As many as fit a printed page.
_MOST_COLUMNS, _MOST_WIDE_COLUMNS = 13, 7


@functools.cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mobench.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "shown": one_line,
        "literal": _literal,
        "parts": _parts,
        "base64": lambda content: base64.b64encode(content).decode(),
    }
    return environment


def html_text(document: Document) -> str:
    record, template = document.record, templates().get_template("report.html")
    return template.render(
        document=document,
        record=record,
        key=algorithm_cells(record.algorithms, record.baselines),
        colours=[colour(place) for place in range(len(record.algorithms))],
    )


def notebook_html(page: Page) -> str:
    return templates().get_template("notebook.html").render(page=page)


def _literal(text: str) -> str:
    """MathJax finds no formula whose delimiters stand in elements of their own."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(one_line(text)))


def _parts(table: Table) -> list[Table]:
    """Many algorithms stand better in rows than in columns."""
    if isinstance(table, PaperTable):
        roomy = len(table.header) <= _MOST_WIDE_COLUMNS
        return divided(one_line_cells(table) if roomy else table, _MOST_COLUMNS)
    by_algorithm = table.header[-1].owner is not None and table.header[-1].details
    if by_algorithm and len(table.rows) + 1 < len(table.header):
        table = transposed(table)
    return divided(table, _MOST_COLUMNS)
