"""The content of each file in a study's folder."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from mobench.report import file_names
from mobench.report.budget_tables import budget_page
from mobench.report.csv_text import csv_text
from mobench.report.document import Document
from mobench.report.latex import latex_document, latex_text
from mobench.report.markdown import markdown_text
from mobench.report.page import Page, Remark
from mobench.report.paper_latex import paper_latex
from mobench.report.web_page import html_text
from mobench.report.workbook import workbook
from mobench.results.frames import Results

if TYPE_CHECKING:
    from mobench.report.figures.gallery import Exhibit

Files = Iterator[tuple[str, bytes]]


def all_files(results: Results) -> Files:
    # matplotlib is slow to import, and `csv_files` alone should not wait for it.
    from mobench.report.figures.painters import painting

    document = Document(results)
    with painting(results.record, list(results.scores.values())) as finish:
        yield from csv_files(results)
        yield from _table_files(document)
        yield from _figure_files(document, finish)
    yield file_names.REPORT, html_text(document).encode()


def csv_files(results: Results) -> Files:
    for frame in file_names.csv_frames(results.record):
        yield f"{frame}.csv", csv_text(getattr(results, frame)).encode(errors="backslashreplace")


def _table_files(document: Document) -> Files:
    yield from _paper_files(document)
    for section in (*document.contests, *(document.problems if document.indicators else ())):
        yield from _page_files(section.stem, section.page)
    for section in document.indicators:
        yield from _page_files(file_names.pairs_stem(section.stem), section.page)
    for stem, page in _study_pages(document).items():
        yield from _page_files(stem, page)
    for budget, folder in file_names.budget_stems(document.record).items():
        yield from _paper_files(document.budgets[budget], f"{folder}/")
    yield file_names.LATEX, latex_document(_inputs(document)).encode()
    yield file_names.WORKBOOK, workbook(document.results, document.findings, document.methods)


def _paper_files(document: Document, folder: str = "") -> Files:
    """What each budget has: the findings, and the indicators' tables or a lone problem's."""
    tables = [*document.ranks, *document.failures, *document.failed_evaluations]
    overview = Page(document.record.name, document.findings, tables)
    yield from _page_files(folder + file_names.OVERVIEW, overview, document.methods)
    for section in document.indicators:
        table = document.paper_tables[section.name]
        markdown, latex = file_names.table_files(folder + section.stem)
        yield markdown, markdown_text(Page(section.page.title, [], [table])).encode()
        yield latex, paper_latex(table).encode()
    for section in () if document.indicators else document.problems:
        yield from _page_files(folder + section.stem, section.page)


def _study_pages(document: Document) -> dict[str, Page]:
    pages = {file_names.BUDGETS: budget_page(document.results), file_names.TUNING: document.tuning}
    return {stem: page for stem, page in pages.items() if page is not None}


def _inputs(document: Document) -> Iterator[tuple[str, ...]]:
    """Each title in tables.tex, and the fragments under it."""
    yield document.title, f"tables/{file_names.OVERVIEW}.tex"
    yield from ((page.title, f"tables/{stem}.tex") for stem, page in _study_pages(document).items())
    yield from ((its.name, f"tables/{its.stem}.tex") for its in document.contests)
    for its in document.indicators:
        yield its.name, f"tables/{its.stem}.tex", f"tables/{file_names.pairs_stem(its.stem)}.tex"
    yield from ((its.name, f"tables/{its.stem}.tex") for its in document.problems)
    for budget, folder in list(file_names.budget_stems(document.record).items())[:-1]:
        earlier = document.budgets[budget]
        stems = [file_names.OVERVIEW, *(its.stem for its in earlier.indicators or earlier.problems)]
        yield earlier.title, *(f"tables/{folder}/{stem}.tex" for stem in stems)


def _page_files(stem: str, page: Page, methods: Sequence[Remark] = ()) -> Files:
    markdown, latex = file_names.table_files(stem)
    yield markdown, markdown_text(page, methods).encode()
    yield latex, latex_text(page, methods).encode()


def _figure_files(document: Document, finish: Callable[[], list[list["Exhibit"]]]) -> Files:
    from mobench.report.figures.gallery import (
        budget_exhibit,
        contest_exhibit,
        indicator_exhibits,
        target_exhibits,
    )

    results = document.results
    for section, alone in document.contests.items():
        for label, stem in file_names.problem_stems(results.record).items():
            if exhibit := contest_exhibit(results.record, alone.scores[label]):
                section.exhibits.append(exhibit)
                files = file_names.figure_files(f"{section.stem}/{stem}", exhibit.kind)
                yield from zip(files, (exhibit.picture.png, exhibit.picture.pdf), strict=True)
    for section in document.indicators:
        section.exhibits.extend(indicator_exhibits(results.overall[section.name]))
    for section, across in document.budget_ranks.items():
        section.exhibits.append(budget_exhibit(across))
    document.targets.exhibits.extend(target_exhibits(results.record, results.scores.values()))
    for section, exhibits in zip(document.problems, finish(), strict=True):
        section.exhibits.extend(exhibits)
    across_problems = (*document.indicators, *document.budget_ranks, document.targets)
    for section in (*across_problems, *document.problems):
        for kind, picture in section.exhibits:
            png, pdf = file_names.figure_files(section.stem, kind)
            yield from ((png, picture.png), (pdf, picture.pdf))
