"""A study on about one screen, however large it is: cautions, findings and the main table."""

from dataclasses import replace
from typing import TypeVar

from mobench.report.file_names import REPORT
from mobench.report.findings import findings
from mobench.report.indicator_table import indicator_table
from mobench.report.overview import median_table
from mobench.report.page import Cell, Page, Remark, Table, transposed
from mobench.report.remarks import opening_remarks
from mobench.report.rounding import counted
from mobench.results.frames import Results

Item = TypeVar("Item")

_MOST_FINDINGS, _MOST_WARNINGS, _MOST_NOTES = 12, 6, 24
_MOST_ROWS, _MOST_COLUMNS = 20, 10
_LONGEST_LABEL, _LONGEST_REMARK = 80, 1500


def digest(results: Results) -> Page:
    record = results.record
    title = (
        f"{_shortened(record.name, _LONGEST_LABEL)}: {counted(len(record.runs), 'run')} of "
        f"{counted(len(record.algorithms), 'algorithm')} on "
        f"{counted(len(record.problems), 'problem')}"
    )
    budget = [] if record.is_comparison else [Remark(f"Budget of a run: {record.budget_text}.")]
    found = [remark for remark in findings(results) if remark.text not in record.notes]
    remarks = [
        *budget,
        *(remark for remark in found if remark.warning),
        *_first(_problem_warnings(results), _MOST_WARNINGS, "warning"),
        *_notes(record.notes),
        *_first([remark for remark in found if not remark.warning], _MOST_FINDINGS, "finding"),
    ]
    scored = any(scores.runs for scores in results.scores.values())
    return Page(title, _brief(remarks), [_fitted(_main_table(results))] if scored else [])


def _notes(notes: tuple[str, ...]) -> list[Remark]:
    """The middle gives way: the user's notes come first, then the problems', then the runs'."""
    remarks, half = [Remark(f"Note: {note}") for note in notes], _MOST_NOTES // 2
    if len(remarks) <= _MOST_NOTES:
        return remarks
    return [*_first(remarks[:-half], half, "note"), *remarks[-half:]]


def _problem_warnings(results: Results) -> list[Remark]:
    return [
        replace(remark, text=f"{label}: {remark.text}")
        for label, scores in results.scores.items()
        for remark in opening_remarks(results.record, scores)
        if remark.warning
    ]


def _main_table(results: Results) -> Table:
    first, *others = results.scores
    if others:
        return median_table(results, results.indicators[0])
    return replace(indicator_table(results, first), title=f"Indicators on {first}")


def _fitted(table: Table) -> Table:
    """The last row and column stay, as one of them may sum up the rest."""
    if len(table.header) - 1 > max(_MOST_COLUMNS, len(table.rows)):
        table = transposed(table)
    header, *rows = (
        [_narrow(cell) for cell in _cut(row, 1 + _MOST_COLUMNS, Cell("..."))]
        for row in [table.header, *_cut(table.rows, _MOST_ROWS, [Cell("...")] * len(table.header))]
    )
    legend = _brief(table.legend)
    if len(table.rows) > _MOST_ROWS or len(table.header) > 1 + _MOST_COLUMNS:
        legend.append(Remark(f"The table is cut short; {REPORT} and .summary have all of it."))
    return Table(_shortened(table.title, 2 * _LONGEST_LABEL), header, rows, legend)


def _cut(items: list[Item], most: int, gap: Item) -> list[Item]:
    return items if len(items) <= most else [*items[: most - 2], gap, items[-1]]


def _first(remarks: list[Remark], most: int, noun: str) -> list[Remark]:
    if len(remarks) <= most:
        return remarks
    rest = counted(len(remarks) - most, f"more {noun}")
    return [*remarks[:most], Remark(f"{REPORT} has {rest}.")]


def _brief(remarks: list[Remark]) -> list[Remark]:
    return [replace(its, text=_shortened(its.text, _LONGEST_REMARK)) for its in remarks]


def _narrow(cell: Cell) -> Cell:
    details = tuple(_shortened(detail, _LONGEST_LABEL // 2) for detail in cell.details)
    return replace(cell, text=_shortened(cell.text, _LONGEST_LABEL), details=details)


def _shortened(text: str, most: int) -> str:
    """In the middle, since variants differ at the end."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[3 - most // 2 :]}"
