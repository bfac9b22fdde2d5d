"""What the tables say, and that it reaches the terminal and Markdown whole."""

import html
import io
import re

import pytest
from markdown_it import MarkdownIt
from rich.console import Console

from mobench.report import print_tables
from mobench.report.contents import problem_page
from mobench.report.labels import letter, one_line
from mobench.report.markdown import markdown_text
from mobench.report.page import Cell
from mobench.report.rounding import distinctly
from mobench.results.frames import Results
from tests.records import AWKWARD_LABELS, ladder, many_problems, problem, study

FIVE = ("MOSARTS", "MOSA", "Serafini", "NSGA-II", "SPEA2")


def page(record):
    return problem_page(Results(record), record.problems[0].label, pairwise=True)


def rows(record, title="Indicators"):
    (table,) = (table for table in page(record).tables if table.title == title)
    return {row[0].text: row for row in table.rows}


def texts(row):
    return [cell.text for cell in row[1:]]


def printed(record, width=80, encoding="utf-8"):
    file = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    print_tables(Results(record), Console(file=file, width=width, color_system=None))
    file.seek(0)
    return file.read()


def as_html(record):
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return parser.render(markdown_text(page(record)))


def singles(*costs):
    return [[[cost]] for cost in costs]


def test_a_row_has_medians_ranges_the_best_and_who_beats_whom():
    """Costs scale by 1/100. Kruskal-Wallis H is 3 * 16 / 9, and its p-value 0.021."""
    record = study(
        {"A": singles(70, 80, 90, 100), "B": singles(0, 1, 2, 3)},
        problem(objectives=1),
        scaling="all",
    )
    assert rows(record)["igd_plus"] == [
        Cell("igd_plus", ("lower is better", "K-W p = 0.021")),
        Cell("0.85", ("(0.15)",)),
        Cell("0.015", ("(0.015)", "beats a"), best=True),
    ]
    assert rows(record)["hypervolume"][2] == Cell("1.085", ("(0.015)", "beats a"), best=True)
    assert "| worse 1.00 L<br>p = 0.029 |" in markdown_text(page(record))


def test_tied_medians_share_the_mark_and_a_near_miss_shows_enough_digits():
    fronts = {"A": singles(0), "B": singles(0), "C": singles(1e-7), "D": singles(1)}
    cells = rows(study(fronts, problem(objectives=1)))["hypervolume"][1:]
    assert [cell.best for cell in cells] == [True, True, False, False]
    assert [cell.text for cell in cells] == ["1.1", "1.1", "1.0999999", "0.1"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.123456, 0.2 + 1e-9], ["0.1235", "0.2000"]),
        ([0.999996], ["0.999996"]),
        ([1 - 1e-16, -0.0], ["1", "0"]),
        ([12345.5, 12.0, 1.23456e-9], ["12345.5", "12", "1.235e-09"]),
        ([float("inf"), 0.5], ["inf", "0.5"]),
    ],
)
def test_rounding_keeps_values_apart_from_each_other_and_from_a_landmark(values, expected):
    assert distinctly(values, 4, [1]) == expected


def test_too_few_runs_are_called_undecided():
    record = study(ladder("AB", 3))
    assert rows(record)["hypervolume"][1].details[1] == "undecided"
    assert "undecided on every indicator: every pair" in printed(record)
    assert "undecided" not in printed(study(ladder("AB", 4)))


def test_failed_runs_are_gaps_and_are_explained():
    fronts = ladder("AB")
    record = study(fronts | {"B": [*fronts["B"], "Trace\nKeyError: 3"], "C": ["boom"]})
    table, text = rows(record), printed(record, width=300)
    assert table["runs scored"][1:] == [
        Cell("10"),
        Cell("10", ("1 failed",)),
        Cell("0", ("1 failed",)),
    ]
    assert table["spread"][3] == rows(record, "Coverage")["(a) A"][3] == Cell("no runs")
    assert re.search("1 of 11 runs of B failed.*Run 11: KeyError: 3", text)
    assert "A against C; B against C" in text


def test_an_infinite_median_is_never_the_best():
    record = study({"A": [[]], "B": [[]]})
    assert [(cell.text, cell.best) for cell in rows(record)["epsilon"][1:]] == [("inf", False)] * 2
    assert "1 run of A found nothing feasible" in printed(record)


def test_one_algorithm_is_described_but_not_compared():
    text = printed(study(ladder("A")))
    assert "igd_plus" in text
    assert not re.search(r"K-W|\*|undecided|Coverage", text)


def test_the_row_covers_the_column():
    table = rows(study({"A": [[[1, 1]]], "B": [[[0, 5], [2, 2]]]}), "Coverage")
    assert [texts(row) for row in table.values()] == [["-", "0.5"], ["0", "-"]]


def test_bounds_and_reference_points_are_stated_in_natural_signs():
    on = problem(maximised=(False, True), reference=[[10, -100], [20, -300]])
    table = rows(study({"A": [[[30, -50]]]}, on, scaling="all"), "Scaling")
    assert {name: texts(row) for name, row in table.items()} == {
        "best bound": ["10", "300"],
        "worst bound": ["30", "50"],
        "reference point": ["32", "25"],
        "ratio's best bound": ["10", "300"],
        "ratio's worst bound": ["20", "100"],
        "ratio's reference point": ["21", "80"],
    }


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        ({}, "Reference front: pooled from all runs (1 point)"),
        ({}, "no range in cost1, cost2"),
        ({"reference": [[0, 0]]}, "Reference front: given (1 point)"),
        ({"reference": [[1, 2]]}, "runs dominate 1 point of the given reference front"),
        ({"bounds": [[0, 0], [5, 5]]}, "pinned by the study"),
    ],
)
def test_both_formats_say_what_the_numbers_rest_on(fields, sentence):
    record = study({"A": [[[1, 1]]]}, problem(**fields), notes=("Mind the gap.",))
    for text in (printed(record, width=300), markdown_text(page(record))):
        assert all(part in text for part in (sentence, "100 evaluations", "Mind the gap."))


def test_an_estimated_hypervolume_is_declared():
    assert "estimates" in printed(study(ladder("A", 1, 7, size=201), problem(objectives=7)))
    assert "estimates" not in printed(study(ladder("A", 1, 7, size=20), problem(objectives=7)))


def test_five_algorithms_fit_side_by_side_in_80_columns_of_ascii():
    text = printed(study(ladder(FIVE)))
    assert re.search(" +".join(FIVE), text)
    assert text.isascii()


@pytest.mark.parametrize("width", [50, 80])
def test_a_wide_table_is_divided_and_loses_nothing(width):
    record = study(ladder([f"variant-w1=0.{number}" for number in range(12)], 3))
    text = printed(record, width)
    assert max(map(len, text.splitlines())) <= width
    cells = [cell for row in rows(record).values() for cell in row[1:]]
    expected = {cell.text + "*" * cell.best for cell in cells} | set(record.algorithms)
    assert expected <= set(text.split())


@pytest.mark.parametrize("label", AWKWARD_LABELS)
def test_a_label_stays_text(label):
    record = study(ladder([label, "B"], 1), problem(label), notes=(label, "- 1", "2. b", "---"))
    rendered = as_html(record)
    shown = re.escape(html.escape(one_line(label), quote=False))
    for place in (f"<h1>trial: {shown}</h1>", f"<th>{shown}<br>", rf"<td>\(a\) {shown}</td>"):
        assert re.search(place, rendered)
    assert re.search(f"<li>{shown}</li>\n<li>- 1</li>\n<li>2. b</li>\n<li>---</li>", rendered)
    text = printed(record)
    assert f"(a) {one_line(label)}"[:20] in text or len(label) > 32
    assert "\x1b" not in text
    assert "…" not in text


def test_a_long_label_is_folded_whole():
    assert printed(study(ladder(["é" * 300], 1))).count("é") == 300


def test_what_a_code_page_lacks_is_spelt_out():
    text = printed(study(ladder(["é日", "B"], 1)), encoding="cp1252")
    assert "(a) é\\u65e5" in text


def test_letters_go_on_past_z():
    assert [letter(place) for place in (0, 25, 26, 27, 52)] == ["a", "z", "aa", "ab", "ba"]


@pytest.mark.parametrize(("problems", "tables"), [(2, 2), (41, 0)])
def test_a_large_study_prints_its_findings_and_says_where_the_tables_are(problems, tables):
    text = printed(many_problems(problems * [ladder(FIVE, count=1, size=2)]))
    assert text.splitlines().count("Indicators") == tables
    assert ("problems are in report.html and tables/" in text) == (tables == 0)
    assert "trial: findings" in text
