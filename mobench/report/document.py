"""The report's content, put together once for all its formats."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from mobench.report.contents import problem_page
from mobench.report.contests import contest_page, contest_results
from mobench.report.file_names import contest_stems, indicator_stems, problem_stems
from mobench.report.findings import findings
from mobench.report.methods import methods
from mobench.report.overview import (
    failed_evaluation_tables,
    failure_tables,
    indicator_page,
    rank_tables,
)
from mobench.report.page import Page, Remark, Table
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

    @cached_property
    def findings(self) -> list[Remark]:
        return findings(self.results)

    @cached_property
    def methods(self) -> list[Remark]:
        return methods(self.results)

    @cached_property
    def ranks(self) -> list[Table]:
        return rank_tables(self.results)

    @cached_property
    def failures(self) -> list[Table]:
        return failure_tables(self.results)

    @cached_property
    def failed_evaluations(self) -> list[Table]:
        return failed_evaluation_tables(self.results)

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
        """None for one problem, whose own section says it all."""
        stems = indicator_stems(self.record)
        return [
            Section(its.name, stems[its.name], indicator_page(self.results, its))
            for its in self.results.indicators
            if its.name in stems
        ]
