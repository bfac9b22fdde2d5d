"""A study's results for people and for other programs: tables, figures and CSV files.

Importing this package is cheap: pandas and matplotlib load only when something is rendered.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mobench.report.file_names import output_names

if TYPE_CHECKING:
    from rich.console import Console

    from mobench.results.frames import Results

__all__ = ["output_names", "print_tables", "render_outputs"]

_MOST_PRINTED = 200
"""Problems times algorithms. Beyond it their tables would scroll for thousands of lines."""


def render_outputs(results: Results) -> Iterator[tuple[str, bytes]]:
    """Each file's path, as in `output_names`, and its content. Nothing is written.

    The CSV files come first and report.html last. A figure with nothing to show is left out.
    """
    from mobench.report.outputs import all_files

    return all_files(results)


def print_answer(results: Results, console: Console) -> None:
    """Print the answer, its cautions and the main table, and then any contests' tables."""
    from mobench.report.digest import terminal_digest
    from mobench.report.terminal import print_page

    print_page(terminal_digest(results), console)
    _print_contests(results, console)


def print_tables(results: Results, console: Console) -> None:
    """Print the answer and all findings, then each problem's tables, divided to fit the width."""
    from mobench.report.budget_tables import budget_page
    from mobench.report.budget_words import study_title
    from mobench.report.contents import problem_page
    from mobench.report.digest import further_findings, opening
    from mobench.report.overview import rank_tables
    from mobench.report.page import Page, Remark
    from mobench.report.terminal import print_page
    from mobench.report.tuning_tables import tuning_page

    name, problems = study_title(results), results.record.problems
    print_page(Page(f"{name}: findings", opening(results), [], further_findings(results)), console)
    if len(problems) > 1 and len(problems) * len(results.record.algorithms) > _MOST_PRINTED:
        where = f"The tables of the {len(problems)} problems are in report.html and tables/."
        print_page(Page(name, [Remark(where)], []), console)
    else:
        for problem in problems:
            print_page(problem_page(results, problem.label, pairwise=False), console)
    if ranks := rank_tables(results):
        print_page(Page(f"{name}: across problems", [], ranks), console)
    for page in filter(None, (budget_page(results), tuning_page(results))):
        print_page(Page(page.title, [], page.tables), console)
    _print_contests(results, console)


def _print_contests(results: Results, console: Console) -> None:
    from mobench.report.contests import contest_page, contest_results
    from mobench.report.terminal import print_page

    for contest in results.record.contests:
        alone = contest_results(results.record, contest)
        print_page(contest_page(results.record, contest, alone), console)
