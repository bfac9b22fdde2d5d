"""The paper's table as one LaTeX float, where the page allows it. It needs only booktabs."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mobench.report.latex import (
    MOST_LINES,
    PREAMBLE,
    ROOM,
    cell_lines,
    escaped,
    floated,
    pages,
    row_text,
    text_width,
)
from mobench.report.page import Cell, PaperTable, column_groups

Lines = list[tuple[int, str]]

# In points: a sign's box, and the gaps between columns, of which the widest that fits is taken.
_SIGN, _GAPS = 8, (12, 8, 6, 4, 3)
# A caption has about this many characters a line, and its lines are half as high again as ours.
_CAPTION_LINE, _CAPTION_HEIGHT = 70, 1.5
_PAGE_LINES = MOST_LINES + 11
_MINUS = str.maketrans("-", "\N{MINUS SIGN}")


def paper_latex(table: PaperTable) -> str:
    return "\n\n".join([PREAMBLE, *_floats(table)]) + "\n"


def _floats(table: PaperTable) -> Iterator[str]:
    """A cell takes one line if the width allows, or else two. Only then is the table divided."""
    header, *rows = _grid(table, stacked=False)
    if _gap(_widths([header, *rows])) < _GAPS[2]:
        header, *rows = _grid(table, stacked=True)
    widths, split = _widths([header, *rows]), len(rows) - table.closing
    room = _PAGE_LINES - max(map(len, header)) - table.closing
    room -= int(_CAPTION_HEIGHT * math.ceil(len(table.caption) / _CAPTION_LINE))
    bodies = list(pages(rows[:split], max(room, 10)))
    parts = [
        (group, body, rows[split:] if body is bodies[-1] else [])
        for group in column_groups(widths, ROOM, _GAPS[-1], table.keys)
        for body in bodies
    ]
    for number, (group, body, closing) in enumerate(parts, start=1):
        caption, label = escaped(table.caption), table.label
        if number > 1:
            caption = f"Table~\\ref{{{label}}}, continued (part {number} of {len(parts)})."
            label += f":{number}"
        spaced = "\n\\addlinespace[2pt]\n" if any(len(c) > 1 for r in body for c in r) else "\n"
        gap = _gap([widths[column] for column in group])
        yield floated(
            number,
            [
                f"\\caption{{{caption}}}\\label{{{label}}}",
                f"\\smallskip\\scriptsize\\setlength{{\\tabcolsep}}{{{gap / 2:g}pt}}",
                f"\\begin{{tabular}}{{@{{}}l{'r' * (len(group) - 1)}@{{}}}}",
                *(r"\toprule", row_text(header, group), r"\midrule"),
                spaced.join(row_text(row, group) for row in body),
                *[r"\midrule"] * bool(closing),
                *(row_text(row, group) for row in closing),
                *(r"\bottomrule", r"\end{tabular}"),
            ],
        )


def _grid(table: PaperTable, *, stacked: bool) -> list[list[Lines]]:
    signed = [any(cell.after for cell in column) for column in zip(*table.rows, strict=True)]
    header = [cell_lines(Cell(cell.text.strip()), 10 if stacked else 20) for cell in table.header]
    header[0] = cell_lines(Cell(table.header[0].text.capitalize()))
    grid = [header]
    for number, (name, *cells) in enumerate(table.rows):
        if number == len(table.rows) - table.closing:
            name = replace(name, text=name.text.translate(_MINUS))
        values = (_value(*its, stacked) for its in zip(cells, signed[1:], strict=True))
        grid.append([cell_lines(name), *values])
    return grid


def _value(cell: Cell, signed: bool, stacked: bool) -> Lines:
    """Signs stand in boxes of one width, so that the numbers of a column end in line."""
    width, text = text_width(cell.text), _number(cell.text)
    if cell.best:
        width, text = math.ceil(1.15 * width), f"\\textbf{{{text}}}"
    lines = [(width, text), *((text_width(its), _number(its)) for its in cell.details)]
    if not stacked:
        lines = [(sum(w + 3 for w, _ in lines) - 3, " ".join(line for _, line in lines))]
    if not signed:
        return lines
    signs = [f"${cell.after}$" if cell.after else "", ""]
    return [
        (width + _SIGN, f"{line}\\makebox[{_SIGN}pt][r]{{{sign}}}")
        for (width, line), sign in zip(lines, signs, strict=False)
    ]


def _number(text: str) -> str:
    return escaped(text.replace("-", "\N{MINUS SIGN}", int(text.startswith("-"))))


def _widths(grid: list[list[Lines]]) -> list[int]:
    return [max(w for lines in column for w, _ in lines) for column in zip(*grid, strict=True)]


def _gap(widths: list[int]) -> int:
    return next((gap for gap in _GAPS if sum(widths) + gap * (len(widths) - 1) <= ROOM), _GAPS[-1])
