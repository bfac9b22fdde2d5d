"""report.html: one file that needs nothing else."""

import base64

import jinja2

from mobench.report.document import Document
from mobench.report.labels import algorithm_cells, colour, one_line
from mobench.report.page import Table, divided, transposed

# As many as fit a printed page.
_MOST_COLUMNS = 13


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


def _parts(table: Table) -> list[Table]:
    """Many algorithms stand better in rows than in columns."""
    by_algorithm = table.header[-1].owner is not None and table.header[-1].details
    if by_algorithm and len(table.rows) + 1 < len(table.header):
        table = transposed(table)
    return divided(table, _MOST_COLUMNS)
