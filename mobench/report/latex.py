"""A page as a LaTeX fragment that needs only the booktabs package, and compiles with pdfLaTeX."""

import functools
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from string import ascii_lowercase, ascii_uppercase, digits

from mobench.report.labels import one_line
from mobench.report.page import Cell, Page, Remark, Table, column_groups

# What fits the article class's page in \scriptsize: in points, then in characters and lines.
ROOM, _GAP, _WIDEST, MOST_LINES = 345, 6, 20, 52
# Characters' widths in that font, rounded up. All others are as wide as the widest.
_POINTS = {
    **dict.fromkeys(ascii_lowercase + digits + '/*$"_', 4.0),
    **dict.fromkeys("bdhknpquvxy", 4.5),
    **dict.fromkeys(ascii_uppercase + "<>=+&w", 6.3),
    **dict.fromkeys(" -()ftrsIj", 3.2),
    **dict.fromkeys(".,:;il", 2.3),
    **dict.fromkeys("m%#", 6.7),
}
_MOST_POINTS, _BOLD = 8.1, 1.15

_LETTERS = ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L")
_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after \\ they would be options
    **{character: f'\\texttt{{\\char"{ord(character):X}}}' for character in '"`'},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{letter: f"\\{name}{{}}" for letter, name in zip("ßæÆœŒøØłŁ", _LETTERS, strict=True)},
    "\N{EN DASH}": r"\textendash{}",
    "\N{EM DASH}": r"\textemdash{}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{MINUS SIGN}": r"$-$",
    "\N{MICRO SIGN}": r"$\mu$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK = re.compile(
    "GREEK (?:SMALL LETTER (?!OMICRON)([A-Z]+)|CAPITAL LETTER "
    "(GAMMA|DELTA|THETA|LAMDA|XI|PI|SIGMA|UPSILON|PHI|PSI|OMEGA))"
)

PREAMBLE = r"% Needs \usepackage{booktabs}."

Row = list[list[tuple[int, str]]]

# Labels and verdicts come up in thousands of cells.
_remembered = functools.lru_cache(maxsize=4096)


def latex_text(page: Page, closing: Sequence[Remark] = ()) -> str:
    blocks = [PREAMBLE, *_paragraphs(page.remarks)]
    for table in page.tables:
        blocks += _floats(page.title, table)
    return "\n\n".join([*blocks, *_paragraphs(closing)]) + "\n"


def latex_document(sections: Iterable[tuple[str, ...]]) -> str:
    """A document that has each title, and inputs the paths that follow it."""
    lines = [r"\documentclass{article}", r"\usepackage{booktabs}", r"\begin{document}", r"\sloppy"]
    for title, *paths in sections:
        lines += [f"\\section*{{{escaped(title)}}}", *(f"\\input{{{its}}}" for its in paths)]
        lines.append(r"\clearpage")
    return "\n".join([*lines, r"\end{document}", ""])


@_remembered
def escaped(text: str) -> str:
    """ASCII that prints the text. What TeX's standard fonts lack is spelt out, as in Python."""
    characters = unicodedata.normalize("NFC", one_line(text))
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(map(_character, characters)))


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        name = (greek[1] or "").lower() or greek[2].capitalize()
        if "\N{GREEK CAPITAL LETTER ALPHA}" <= character <= "\N{GREEK SMALL LETTER OMEGA}":
            return "$\\" + name.replace("amda", "ambda") + "$"
    return _SYMBOLS["\\"] + ascii(character)[2:-1]


def _paragraphs(remarks: Sequence[Remark]) -> Iterator[str]:
    for remark in remarks:
        yield r"\textbf{Warning:} " * remark.warning + escaped(remark.text)


def _floats(subject: str, table: Table) -> Iterator[str]:
    """The table in as many parts as the page demands, each with its header and its row names."""
    header, *rows = ([cell_lines(cell) for cell in row] for row in [table.header, *table.rows])
    widths = [
        max(width for lines in column for width, _ in lines)
        for column in zip(header, *rows, strict=True)
    ]
    height = max(len(lines) for row in rows for lines in row)
    parts = [
        (group, its_rows)
        for group in column_groups(widths, ROOM - _GAP, _GAP, table.keys)
        for its_rows in pages(rows, MOST_LINES - max(map(len, header)))
    ]
    for number, (group, its_rows) in enumerate(parts, start=1):
        part = f" (part {number} of {len(parts)})" * (len(parts) > 1)
        spaced = "\n\\addlinespace[2pt]\n" if height > 1 else "\n"
        legend = _paragraphs(table.legend if number == len(parts) else [])
        yield floated(
            number,
            [
                f"\\caption{{{escaped(f'{subject}. {table.title}{part}')}.}}",
                r"\smallskip\scriptsize\setlength{\tabcolsep}{3pt}",
                f"\\begin{{tabular}}{{{'l' * table.keys}{'r' * (len(group) - table.keys)}}}",
                *(r"\toprule", row_text(header, group), r"\midrule"),
                spaced.join(row_text(row, group) for row in its_rows),
                *(r"\bottomrule", r"\end{tabular}\par\smallskip\raggedright", *legend),
            ],
        )


def floated(number: int, lines: list[str]) -> str:
    """One of a table's parts, which count from 1. LaTeX holds few floats back."""
    end = r"\end{table}" + r"\clearpage" * (number % 8 == 0)
    return "\n".join([r"\begin{table}[htbp]\centering", *lines, end])


def pages(rows: list[Row], room: float) -> Iterator[list[Row]]:
    start, used = 0, 0.0
    for number, row in enumerate(rows):
        height = max(map(len, row)) + 0.25
        if used + height > room and number > start:
            yield rows[start:number]
            start, used = number, 0.0
        used += height
    yield rows[start:]


@_remembered
def text_width(line: str) -> int:
    spelt = "".join(c if c in _SYMBOLS or c < "\u0400" else ascii(c)[1:-1] for c in one_line(line))
    return math.ceil(sum(_POINTS.get(character, _MOST_POINTS) for character in spelt))


def cell_lines(cell: Cell, widest: int = _WIDEST) -> list[tuple[int, str]]:
    """Each line's width, and its LaTeX."""
    lines = [(text_width(line), escaped(line)) for line in _wrapped(cell.text, widest)]
    if cell.best:
        lines = [(int(_BOLD * width) + 5, f"\\textbf{{{line}}}{{*}}") for width, line in lines]
    details = (line for detail in cell.details for line in _wrapped(detail, widest))
    return lines + [(text_width(line), escaped(line)) for line in details]


def _wrapped(text: str, widest: int) -> list[str]:
    """A word is broken only if it is wider than any column may be."""
    if len(text) <= widest:
        return [text]
    lines = textwrap.wrap(one_line(text), widest, break_long_words=False)
    return [part for line in lines for part in textwrap.wrap(line, _WIDEST)] or [""]


def row_text(row: Row, group: list[int]) -> str:
    lines = zip_longest(*(row[column] for column in group), fillvalue=(0, ""))
    # The braces keep booktabs from reading an opening bracket as an option of its rule.
    return "\n".join("{}" + " & ".join(text for _, text in line) + r" \\" for line in lines)
