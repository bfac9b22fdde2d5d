"""A study on about one screen, however large it is: the answer, cautions and the main table."""

import re
from dataclasses import replace
from typing import TypeVar

from mobench.report.answer import answer
from mobench.report.budget_answer import budget_answer
from mobench.report.budget_tables import budget_table
from mobench.report.budget_words import at_budget, in_all_budgets
from mobench.report.cautions import cautions, other_notes
from mobench.report.file_names import REPORT
from mobench.report.findings import baseline_findings, findings
from mobench.report.indicator_table import indicator_table
from mobench.report.page import Cell, Page, PaperTable, Remark, Table, transposed
from mobench.report.paper_table import study_table
from mobench.report.remarks import problem_warnings
from mobench.report.rounding import counted, listed
from mobench.report.tuning_sentences import tuning_answer, tuning_cautions
from mobench.report.tuning_tables import tuning_tables
from mobench.results.across_budgets import across_budgets
from mobench.results.frames import Results
from mobench.store.records import HOW_READ

Item = TypeVar("Item")

_MOST_FINDINGS, _MOST_WARNINGS, _MOST_NOTES = 12, 6, 24
_MOST_ROWS, _MOST_COLUMNS = 30, 10
_MOST_PRINTED = 300
_LONGEST_LABEL, _LONGEST_REMARK = 80, 1500


def opening(results: Results) -> list[Remark]:
    """The answer, and what undermines it."""
    first = answer(results)
    if results.which_budget is not None:
        text = re.sub(r"^(On|The|No|Nothing)\b", lambda word: word[0].lower(), first.text)
        first = replace(first, text=f"At {results.which_budget}, {text}")
    answers = [first, *budget_answer(results), *tuning_answer(results)]
    return [*answers, *tuning_cautions(results), *cautions(results)]


def further_findings(results: Results) -> list[Remark]:
    said = [remark.text for remark in opening(results)]
    notes = other_notes(results)
    return [
        remark
        for remark in findings(results)
        if remark in notes or not any(remark.text in text for text in said)
    ]


def main_tables(results: Results) -> list[Table]:
    """One, or none if no run has finished."""
    if not any(scores.runs for scores in results.scores.values()):
        return []
    first, *others = results.scores
    if others:
        return [study_table(results, results.indicators[0])]
    title = f"Indicators on {first}{at_budget(results)}"
    return [replace(indicator_table(results, first, brief=True), title=title)]


def _tables(results: Results) -> list[Table]:
    """The main one, the leading indicator's ranks at each budget, and the last budget's tuning."""
    record = results.record
    tuned = tuning_tables(record, record.tuning) if record.tuning else []
    return [*main_tables(results), *map(budget_table, across_budgets(results)[:1]), *tuned]


def terminal_digest(results: Results) -> Page:
    """Labels and notes are whole, and the detailed findings are left to the report."""
    tables = [its if _cells(its) <= _MOST_PRINTED else _fitted(its) for its in _tables(results)]
    notes = other_notes(results)
    how_read = [note for note in notes if note.text.startswith(HOW_READ)]
    closing = [
        *_first(_problem_warnings(results), _MOST_WARNINGS, "warning"),
        *baseline_findings(results, list(results.scores)),
        *(note for note in notes if note not in how_read),
        *_budget(results),
        Remark(f"{REPORT} has all the findings, tables and figures."),
    ]
    return Page(_title(results), [*how_read, *opening(results)], tables, closing)


def digest(results: Results) -> Page:
    """For a notebook, which keeps what it shows."""
    notes = other_notes(results)
    found = [remark for remark in further_findings(results) if remark not in notes]
    closing = [
        *_first(_problem_warnings(results), _MOST_WARNINGS, "warning"),
        *_notes([remark.text for remark in notes]),
        *_budget(results),
        *_first(found, _MOST_FINDINGS, "finding"),
    ]
    tables = [_fitted(table) for table in _tables(results)]
    return Page(_title(results), _brief(opening(results)), tables, _brief(closing))


def _title(results: Results) -> str:
    record, parts = results.record, results.budgets.values()
    runs = sum(len(part.record.runs) for part in parts)
    return (
        f"{_shortened(record.name, _LONGEST_LABEL)}: {counted(runs, 'run')} of "
        f"{counted(len(record.algorithms), 'algorithm')} on "
        f"{counted(len(record.problems), 'problem')}"
        + (f" at {len(parts)} budgets" if len(parts) > 1 else at_budget(results))
    )


def _budget(results: Results) -> list[Remark]:
    record = results.record
    if record.other_budgets:
        return [Remark(f"Budgets of a run: {listed(list(results.budgets))}.")]
    return [] if record.is_comparison else [Remark(f"Budget of a run: {record.budget_text}.")]


def _cells(table: Table) -> int:
    return len(table.rows) * (len(table.header) - 1)


def _notes(notes: list[str]) -> list[Remark]:
    """The middle gives way: the user's notes come first, then the problems', then the runs'."""
    remarks, half = [Remark(f"Note: {note}") for note in notes], _MOST_NOTES // 2
    if len(remarks) <= _MOST_NOTES:
        return remarks
    return [*_first(remarks[:-half], half, "note"), *remarks[-half:]]


@in_all_budgets
def _problem_warnings(results: Results) -> list[Remark]:
    return [
        replace(remark, text=f"{label}: {remark.text}")
        for label, scores in results.scores.items()
        for remark in problem_warnings(scores)
    ]


def _fitted(table: Table) -> Table:
    """The last two rows and columns stay, as they may sum up the rest."""
    wide = len(table.header) - 1 > max(_MOST_COLUMNS, len(table.rows))
    if wide and not isinstance(table, PaperTable):  # whose legend speaks of rows and columns
        table = transposed(table)
    header, *rows = (
        [_narrow(cell) for cell in _cut(row, 1 + _MOST_COLUMNS, Cell("..."))]
        for row in [table.header, *_cut(table.rows, _MOST_ROWS, [Cell("...")] * len(table.header))]
    )
    legend = _brief(table.legend)
    if len(table.rows) > _MOST_ROWS or len(table.header) > 1 + _MOST_COLUMNS:
        legend.append(Remark(f"The table is cut short; {REPORT} has all of it."))
    title = _shortened(table.title, 2 * _LONGEST_LABEL)
    return replace(table, title=title, header=header, rows=rows, legend=legend)


def _cut(items: list[Item], most: int, gap: Item) -> list[Item]:
    return items if len(items) <= most else [*items[: most - 3], gap, *items[-2:]]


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
