"""How sentences and titles say which of a study's budgets they speak of."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from itertools import groupby
from typing import TypeVar

from mobench.report.page import Remark, Table
from mobench.report.rounding import listed
from mobench.results.across_budgets import across_budgets
from mobench.results.budgets import amount_and_unit
from mobench.results.frames import Results

AnyTable = TypeVar("AnyTable", bound=Table)


def budgets_text(budgets: Sequence[str]) -> str:
    """What follows "at". Each unit is named once.

    >>> budgets_text(["100 evaluations", "500 evaluations", "0.1 seconds", "1 second"])
    '100 and 500 evaluations and at 0.1 and 1 seconds'
    """
    kinds = []
    for unit, group in groupby(budgets, key=lambda its: amount_and_unit(its)[1]):
        alike = list(group)
        amounts = [amount_and_unit(its)[0] for its in alike]
        kinds.append(alike[0] if len(alike) == 1 else f"{listed(amounts)} {unit}")
    return listed(kinds, "and at")


def at_budget(results: Results) -> str:
    """To follow a title. It is empty in a study of one budget."""
    return "" if results.which_budget is None else f" at {results.which_budget}"


def study_title(results: Results) -> str:
    return results.record.name + at_budget(results)


def titled_by_budget(results: Results, tables: Iterable[AnyTable]) -> list[AnyTable]:
    return [replace(table, title=table.title + at_budget(results)) for table in tables]


def in_all_budgets(remarks: Callable[[Results], list[Remark]]) -> Callable[[Results], list[Remark]]:
    """Makes a function of one budget tell of all."""

    @wraps(remarks)
    def every(results: Results) -> list[Remark]:
        if len(results.budgets) == 1:
            return remarks(results)
        return told_by_budget({budget: remarks(its) for budget, its in results.budgets.items()})

    return every


def told_by_budget(remarks: Mapping[str, Sequence[Remark]]) -> list[Remark]:
    """Each once. What does not hold at every budget says where it does."""
    where: dict[Remark, list[str]] = {}
    for budget, said in remarks.items():
        for remark in dict.fromkeys(said):
            where.setdefault(remark, []).append(budget)
    return [
        remark if budgets == list(remarks) else said_at(budgets, remark)
        for remark, budgets in where.items()
    ]


def said_at(budgets: Sequence[str], remark: Remark) -> Remark:
    return replace(remark, text=f"At {budgets_text(budgets)}: {remark.text}")


def budget_methods(results: Results) -> Iterator[str]:
    """For the methods. The last sentence is about a run."""
    record, parts = results.record, results.budgets
    if len(parts) == 1:
        yield f"The budget of a run is {record.budget_text}."
        return
    yield (
        f"It is run at {len(parts)} budgets ({listed(list(parts))}), each with runs of its "
        "own from the same seeds. Each budget is ranked and tested by itself, and nothing corrects "
        "for looking at several."
    )
    ranked, is_blind = across_budgets(results), any(its.displaced for its in parts.values())
    if ranked and is_blind and not results.displaced:
        yield (
            f"As {results.indicators[0].name} is 0 for many runs at some budget, the budgets are "
            f"compared first on {ranked[0].indicator.name}."
        )
    yield f"Where no other is named, the budget of a run is {record.budget_text}."
