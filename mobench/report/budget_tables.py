"""Mean ranks against the budget: a row an algorithm, and a column a budget."""

from collections.abc import Iterator
from dataclasses import replace

from mobench.report.budget_answer import budget_answer
from mobench.report.budget_words import budgets_text, told_by_budget
from mobench.report.cells import value_cells
from mobench.report.labels import algorithm_cells
from mobench.report.overview import interval_sentence, interval_text
from mobench.report.page import Cell, Page, Remark, Table
from mobench.report.paper_table import rank_cell
from mobench.results.across_budgets import AcrossBudgets, across_budgets
from mobench.results.across_problems import Overall
from mobench.results.budgets import amount_and_unit
from mobench.results.frames import Results


def budget_page(results: Results) -> Page | None:
    tables = [*map(budget_table, across_budgets(results))]
    title = f"{results.record.name}: budgets"
    return Page(title, budget_answer(results), tables) if tables else None


def budget_table(across: AcrossBudgets) -> Table:
    record, overall = across.results.record, across.overall
    names = algorithm_cells(record.algorithms)
    header = [Cell(""), *map(_heading, overall)]
    columns = [_column(its) for its in overall.values()]
    rows = [
        [names[place], *(column.get(place, Cell("no rank")) for column in columns)]
        for place in across.places
    ]
    title = f"{rank_name(across).capitalize()}s on {across.indicator.name} at each budget"
    return Table(title, header, rows, list(_legend(across)), dense=True)


def rank_name(across: AcrossBudgets) -> str:
    return "mean rank" if len(across.results.scores) > 1 else "rank"


def _heading(budget: str) -> Cell:
    amount, _ = amount_and_unit(budget)
    return Cell(amount, (budget.removeprefix(amount).strip(),))


def _column(overall: Overall) -> dict[int, Cell]:
    cells = {}
    for place in overall.ranks:
        interval = interval_text(overall, place)
        cells[place] = replace(rank_cell(overall, place), details=(interval,) * bool(interval))
    if len(overall.scores) == 1 and overall.ranks:
        medians = value_cells(overall.scores[0], overall.indicator, "median")
        for place, cell in cells.items():
            cells[place] = replace(cell, details=(*cell.details, f"median {medians[place].text}"))
    return cells


def _legend(across: AcrossBudgets) -> Iterator[Remark]:
    problems = len(across.results.scores)
    what = "mean rank of the per-problem medians" if problems > 1 else "rank of the median"
    yield Remark(
        f"The {what}. 1 is the best, marked *. Each budget has runs of its own, and is ranked by "
        "itself."
    )
    yield from told_by_budget(
        {
            budget: [Remark(interval_sentence(its))]
            for budget, its in across.overall.items()
            if its.ranks
        }
    )
    ranked = {budget: len(its.problem_ranks) for budget, its in across.overall.items()}
    if partial := [budget for budget, count in ranked.items() if 0 < count < problems]:
        text = (
            f"The ranks at {budgets_text(partial)} leave out problems on which some algorithm has "
            "no value, so the columns may rest on different problems."
        )
        yield Remark(text, warning=True)
