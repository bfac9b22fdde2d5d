"""What the report says, draws and writes of several budgets."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

from mobench.errors import InputError
from mobench.report import output_names, render_outputs
from mobench.report.budget_answer import budget_answer
from mobench.report.budget_tables import budget_page
from mobench.report.digest import opening
from mobench.report.figures import painters
from mobench.report.notebook import DisplayedResults
from mobench.store.records import Checkpoint
from tests.budget_records import at_budgets, ranked
from tests.records import runs, study


def results_of(orders, count=6, **fields):
    """From the algorithms' order on each problem, by budget."""
    fields = {"indicators": ("epsilon",), **fields}
    records = {budget: ranked(its, count, **fields) for budget, its in orders.items()}
    return DisplayedResults(at_budgets(records))


@pytest.mark.parametrize(
    ("short", "long", "count", "said"),
    [
        (["AB"] * 6, ["AB"] * 6, 1, "same at both.* A has.*show it to be better than B at each"),
        (["AB"] * 6, ["AB"] * 4 + ["BA"] * 2, 1, "better than B at 10 evaluations only"),
        (["AB"] * 2, ["AB"] * 2, 1, "same at both.*problems are too few"),
        (["ABC"], ["ACB"], 6, "A has the best median.*reverses with the budget for B against C"),
        (
            *(["BA"] * 6, ["AB"] * 6, 1),
            "changes.*to B at 10 evaluations, and to A at 99.*show a reversal: A is better than B "
            "at 99 evaluations, and worse at 10",
        ),
        (["BA"] * 4 + ["AB"] * 2, ["AB"] * 6, 1, "changes.*no reversal.*may be chance"),
        (["BA"] * 2, ["AB"] * 2, 6, "too few.*Problem by problem.*reversal.* on p1 and p2"),
        (["BA"], ["AB"], 2, "changes.*best median.*runs are too few"),
    ],
)
def test_the_answer_claims_no_more_than_the_tests_show(short, long, count, said):
    (answer,) = budget_answer(results_of({10: short, 99: long}, count))
    assert re.search(said, answer.text)
    assert ("show a reversal" in answer.text) == bool(re.search("show a rev|Problem by", said))
    assert answer.text.endswith("that name no budget are those at 99 evaluations.")


def test_leaders_that_a_control_keeps_from_meeting_are_said_not_to_be_tested():
    results = results_of({10: ["BAC"] * 7, 99: ["ABC"] * 7}, 1, control="C")
    assert "Only pairs with C are tested" in budget_answer(results)[0].text


def test_a_hypervolume_that_is_blind_at_one_budget_does_not_compare_the_budgets():
    near, far, farther = ([[[0, n], [n, 0]]] for n in (1, 8, 9))
    short = {"A": [[[9, 9]]], "B": [[[8, 8]]]}
    records = {10: short, 99: {"A": near, "B": far}, 999: {"A": near, "B": farther}}
    studies = {n: study(its, indicators=("hypervolume",)) for n, its in records.items()}
    results = DisplayedResults(at_budgets(studies))
    texts = [remark.text for remark in opening(results)]
    assert "on igd_plus, the best median goes to B at 10 evaluations, and to A at 99" in texts[1]


def test_failures_and_notes_name_their_budget_unless_all_have_them():
    done = ranked(["AB"], 2, notes=("Mind this.",))
    failed = (*done.runs[1:], *runs({"A": ["no luck"]}, "p1"))
    short = replace(done, runs=failed, notes=(*done.notes, "And this."))
    text = " ".join(repr(DisplayedResults(at_budgets({10: short, 99: done}))).split())
    assert "8 runs of 2 algorithms on 1 problem at 2 budgets At 99 evaluations, the runs" in text
    assert "Warning: At 10 evaluations: 1 of 4 runs failed (1 of A)" in text
    assert re.search("At 10 evaluations: p1: 1 of 2 runs of A failed.*no luck", text)
    assert "Note: Mind this." in text
    assert "Note: At 10 evaluations: And this." in text


@pytest.fixture(scope="module")
def results():
    return results_of({10: ["CBA", "BCA"], 1000: ["BAC", "ABC"], "0.5 seconds": ["ABC"] * 2}, 4)


def test_the_table_and_the_figure_have_each_budgets_ranks(results):
    expected = [[3, 1.5, 1], [1.5, 1.5, 2], [1.5, 3, 3]]
    (table,) = budget_page(results).tables
    assert [[float(cell.text) for cell in row[1:]] for row in table.rows] == expected
    assert table.rows[0][1].details == ("3.00 to 3.00",)
    (axes,) = results.figure("budgets").axes
    marks = [line for line in axes.lines if len(line.get_xdata()) == 3]
    assert [line.get_ydata().tolist() for line in marks] == expected
    assert [line.get_linestyle() for line in axes.lines[:2]] == ["-", ":"]
    assert [text.get_text() for text in axes.texts][:3] == ["evaluations", "seconds", "(a) A"]


def test_tables_and_figures_reach_any_budget(results):
    assert results.table(budget=10).loc["mean rank"].tolist() == ["3.00", "1.50*", "1.50*"]
    texts = [results.table(budget=budget).to_latex() for budget in (10, 1000, None)]
    assert len({re.search(r"\\label\{(.*)\}", text)[1] for text in texts}) == 3
    assert "over 4 runs at 1,000 evaluations" in texts[1]
    assert texts[2] == results.at({"seconds": 0.5}).table().to_latex()
    labels = [its.get_text() for its in results.figure("ranks", budget=10).axes[0].texts]
    assert "(a) A: 3.00" in labels
    with pytest.raises(InputError, match="needs several budgets"):
        results.figure("budgets", budget=10)


def test_a_budget_that_has_not_run_yet_has_no_ranks():
    done = ranked(["AB"], 2, indicators=("epsilon",))
    results = DisplayedResults(at_budgets({10: done, 99: replace(done, runs=())}))
    assert "There are no ranks at 99 evaluations." in repr(results)
    assert "Bars are" not in str(results.figure("budgets").texts)


def test_an_algorithm_that_has_no_value_has_no_row():
    done = ranked(["ABC"], 1, indicators=("anytime_area",))
    traced = [replace(r, checkpoints=(Checkpoint(5, 0.1, r.front),)) for r in done.runs[:2]]
    record = replace(done, runs=(*traced, replace(done.runs[2], provenance={"imported": "c.csv"})))
    results = DisplayedResults(at_budgets({100: record, 200: record}))
    assert [row[0].text for row in budget_page(results).tables[0].rows] == ["(a) A", "(b) B"]
    assert "A has the best median" in budget_answer(results)[0].text


def test_the_files_hold_every_budget(results, monkeypatch):
    monkeypatch.setattr(painters, "problem_exhibits", lambda *_: ())
    files = dict(render_outputs(results))
    announced = {name for name in output_names(results.record) if "figures/p" not in name}
    assert {name for name in announced if "budget" in name} <= set(files) <= announced
    assert files["ranks.csv"].startswith(b"budget,indicator,")
    latex = files["tables/budgets/10-evaluations/indicators/epsilon.tex"].decode()
    assert latex == results.table(budget=10).to_latex()
    assert set(re.findall(r"\\input\{(.*)\}", files["tables.tex"].decode())) <= set(files)
    book = openpyxl.load_workbook(io.BytesIO(files["tables.xlsx"]))
    assert book["runs"].max_row == 1 + 3 * 2 * 3 * 4
    page = files["report.html"].decode()
    for part in ("<h2>Problems at 0.5 seconds", "Findings at 1,000 evaluations", "at all budgets"):
        assert part in page
