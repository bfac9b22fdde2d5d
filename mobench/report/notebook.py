"""Results that show themselves: as HTML in a notebook, and as text at a prompt."""

import html
import io
import re

from rich.console import Console

from mobench.report.digest import digest
from mobench.report.labels import one_line
from mobench.report.terminal import print_page
from mobench.report.web_page import templates
from mobench.results.frames import Results

_WIDTH = 100


class DisplayedResults(Results):
    """A study's results. Each CSV file of its folder is a DataFrame here, such as `summary`."""

    def __repr__(self) -> str:
        text = io.StringIO()
        console = Console(file=text, width=_WIDTH, color_system=None, force_jupyter=False)
        print_page(digest(self), console, bullet="- ")
        return "\n".join(line.rstrip() for line in text.getvalue().strip().split("\n"))

    def _repr_html_(self) -> str:
        environment = templates()
        environment.filters["literal"] = _literal
        return environment.get_template("notebook.html").render(page=digest(self))


def _literal(text: str) -> str:
    """MathJax finds no formula whose delimiters stand in elements of their own."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(one_line(text)))
