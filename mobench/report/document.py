"""The report's content, put together once for all its formats."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from mobench.report.budget_tables import budget_table
from mobench.report.budget_words import at_budget, study_title, titled_by_budget
from mobench.report.contents import problem_page
from mobench.report.contests import contest_page, contest_results
from mobench.report.digest import further_findings, main_tables, opening
from mobench.report.file_names import (
    QUALITY,
    contest_stems,
    indicator_stems,
    problem_stems,
    rank_stems,
)
from mobench.report.methods import methods
from mobench.report.overview import (
    failed_evaluation_tables,
    failure_tables,
    pair_tables,
    rank_tables,
)
from mobench.report.page import Page, PaperTable, Remark, Table
from mobench.report.paper_table import study_table
from mobench.report.tuning_tables import tuning_page
from mobench.results.across_budgets import AcrossBudgets, across_budgets
from mobench.results.frames import Results

if TYPE_CHECKING:
    from mobench.report.figures.gallery import Exhibit


@dataclass(frozen=True, eq=False)
class Section:
    """About one problem, indicator or contest."""

    name: str
    stem: str
    """Of its files' names."""
    page: Page
    exhibits: list["Exhibit"] = field(default_factory=list)


class Document:
    def __init__(self, results: Results) -> None:
        self.results, self.record = results, results.record
        self.title, self.at_budget = study_title(results), at_budget(results)

    @cached_property
    def opening(self) -> list[Remark]:
        return opening(self.results)

    @cached_property
    def further_findings(self) -> list[Remark]:
        return further_findings(self.results)

    @property
    def findings(self) -> list[Remark]:
        return [*self.opening, *self.further_findings]

    @property
    def main_figure(self) -> "Exhibit | None":
        """A lone problem's fronts, once they are drawn. Otherwise a table opens the report."""
        exhibits = self.problems[0].exhibits if len(self.problems) == 1 else []
        return next((exhibit for exhibit in exhibits if exhibit.kind == "fronts"), None)

    @cached_property
    def main_tables(self) -> list[Table]:
        return main_tables(self.results)

    @cached_property
    def paper_tables(self) -> dict[str, PaperTable]:
        """By indicator."""
        return {its.name: study_table(self.results, its) for its in self.results.indicators}

    @cached_property
    def methods(self) -> list[Remark]:
        return methods(self.results)

    @cached_property
    def ranks(self) -> list[Table]:
        return titled_by_budget(self.results, rank_tables(self.results))

    @cached_property
    def failures(self) -> list[Table]:
        return self._of_each_budget(failure_tables)

    @cached_property
    def failed_evaluations(self) -> list[Table]:
        return self._of_each_budget(failed_evaluation_tables)

    def _of_each_budget(self, tables: Callable[[Results], list[Table]]) -> list[Table]:
        parts = self.results.budgets.values()
        return [table for part in parts for table in titled_by_budget(part, tables(part))]

    @cached_property
    def tuning(self) -> Page | None:
        return tuning_page(self.results)

    @cached_property
    def budgets(self) -> dict[str, "Document"]:
        """Each budget alone, if there are several."""
        parts = self.results.budgets
        return {budget: Document(part) for budget, part in parts.items() if len(parts) > 1}

    @cached_property
    def budget_ranks(self) -> dict[Section, AcrossBudgets]:
        """Each indicator's ranks against the budget."""
        found, stems = {}, rank_stems(self.record)
        for across in across_budgets(self.results):
            name = across.indicator.name
            found[Section(name, stems[name], Page(name, [], [budget_table(across)]))] = across
        return found

    @cached_property
    def targets(self) -> Section:
        """It has no exhibit unless some runs have checkpoints."""
        return Section("Quality targets", QUALITY, Page(self.title, [], []))

    @cached_property
    def contests(self) -> dict[Section, Results]:
        found, stems = {}, contest_stems(self.record)
        for contest in self.record.contests:
            results = contest_results(self.record, contest)
            page = contest_page(self.record, contest, results)
            found[Section(contest.title, stems[contest.title], page)] = results
        return found

    @cached_property
    def problems(self) -> list[Section]:
        return [
            Section(label, stem, problem_page(self.results, label, pairwise=True))
            for label, stem in problem_stems(self.record).items()
        ]

    @cached_property
    def indicators(self) -> list[Section]:
        """Their pairs across problems. None for one problem, whose own section says it all."""
        stems, results = indicator_stems(self.record), self.results
        pages = {
            its.name: Page(f"{self.title}: {its.name}", [], pair_tables(results, its))
            for its in results.indicators
            if its.name in stems
        }
        return [Section(name, stems[name], page) for name, page in pages.items()]
