"""How a report opens, and what it says of the scale under each rule."""

import io
import re
from dataclasses import replace

import pytest
from rich.console import Console

from mobench.report import output_names, print_answer
from mobench.report.answer import answer
from mobench.report.cautions import cautions
from mobench.report.document import Document
from mobench.report.findings import findings
from mobench.report.notebook import DisplayedResults
from mobench.report.web_page import html_text
from mobench.results.frames import Results
from mobench.store.notes import notes_on
from tests.records import ladder, many_problems, problem, study
from tests.report.test_paper_table import HIGH, LOW, MIDDLE, reported

CLEAR, LEVEL = {"A": HIGH, "B": LOW, "C": MIDDLE}, dict.fromkeys("ABC", LOW)
OTHER = {"A": LOW, "B": HIGH, "C": MIDDLE}


def on(*samples):
    return {f"p{number}": its for number, its in enumerate(samples, start=1)}


def page(record):
    return html_text(Document(Results(record))).replace("&#39;", "'").replace("&#34;", '"')


def warned(record):
    return " ".join(remark.text for remark in cautions(Results(record)))


@pytest.mark.parametrize(
    ("values", "fields", "sentence"),
    [
        (on(CLEAR), {}, "The tests show that B is better than C and A."),
        (on(CLEAR | {"C": LOW}), {}, "B is better than A; it was not shown to differ from C."),
        (
            on(*[CLEAR] * 7),
            {},
            "Across the 7 problems, the tests show that B is better than C and A",
        ),
        (on(*[CLEAR] * 7), {"control": "C"}, "C is better than A, and worse than B."),
        (on(*[CLEAR | {"C": LOW}] * 2), {}, "B and C are significantly better than A on both, but"),
        (on(CLEAR, CLEAR, OTHER), {}, "all others on p1 and p2; the clear winner is A on p3."),
    ],
)
def test_a_winner_is_named_as_far_as_the_tests_go(values, fields, sentence):
    text = answer(reported(values, **fields)).text
    assert sentence in text
    assert len(re.findall(r"\.(?: |$)", text)) in (2, 3)


@pytest.mark.parametrize(
    ("values", "sentence"),
    [
        (on(LEVEL | {"B": [0.5, 1.5, 2.5, 3.5, 9]}), "No algorithm was shown to be better"),
        (on({"A": LOW[:3], "B": HIGH[:3]}), "too few to show a difference: that takes 4"),
        (on(*[LEVEL] * 8), "no difference was shown across the 8 problems"),
        (on(*[{"A": [1], "B": [2]}] * 2), "an overall verdict takes at least 6 problems"),
        (on({"A": LOW}), "Nothing is tested"),
    ],
)
def test_a_lead_that_no_test_shows_makes_no_winner(values, sentence):
    text = answer(reported(values)).text
    assert sentence in text
    assert not re.search("is (significantly )?better than|winner", text)


def test_indicators_on_which_nothing_differs_share_a_sentence():
    texts = [its.text for its in findings(Results(study({name: [[[1, 2]]] * 6 for name in "AB"})))]
    assert len(texts) == 3
    assert texts[-1].startswith("No pair was shown to differ on hypervolume_ratio, igd_plus")


def test_every_view_has_the_answer_then_the_warnings_then_the_table_then_the_rest():
    fronts = ladder("AB", 5)
    record = many_problems([fronts | {"B": [*fronts["B"], "boom"]}] * 2, indicators=("igd",))
    record = replace(record, notes=("A guess.", *notes_on(record, missing=3)))
    results, terminal = DisplayedResults(record), io.StringIO()
    print_answer(results, Console(file=terminal, width=1000))
    for text in (terminal.getvalue(), page(record), results._repr_html_()):
        parts = ("Problem by problem", "is unfinished", "runs failed", "Medians of igd", "A guess.")
        places = [text.index(part) for part in parts]
        assert places == sorted(places)
    assert len(terminal.getvalue().splitlines()) < 30


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        ({}, "objectives are scaled to [0, 1] by the range of the reference front"),
        ({"scaling": "all"}, "The bounds span all runs' fronts"),
        ({"scaling": "none"}, "reference point is 1.1 in every objective, unscaled"),
        ({"front_size": 5}, "more than 5 points is thinned"),
        ({"scaling": "all", "scaling_is_inherited": True}, 'set scaling = "reference" in the'),
    ],
)
def test_the_report_states_its_own_rule_and_no_other(fields, sentence):
    text = page(study(ladder("AB", 2), **fields))
    assert sentence in text
    assert ("all runs' fronts" in text) == (fields.get("scaling") == "all")
    assert ("not scaled" in text) == (fields.get("scaling") == "none")


def test_a_best_found_front_is_called_so():
    posed = replace(problem(reference=[[0, 1], [1, 0]]), reference_origin="best found")
    record = study(ladder("AB", 2), posed)
    assert "Reference front: the best found" in page(record)
    assert "not proved optimal" in DisplayedResults(record).table("igd_plus").to_latex()


@pytest.mark.parametrize("scaling", ["reference", "all"])
@pytest.mark.parametrize("level", [0, 9])
def test_a_best_known_front_is_called_so_and_runs_that_pass_it_are_told_of(scaling, level):
    posed = problem(reference=[[level, level + 1], [level + 1, level]])
    posed = replace(posed, reference_origin="best known")
    record = study({"A": [[[2, 3]]] * 2, "B": [[[3, 3]]] * 2}, posed, scaling=scaling)
    assert "Reference front: the best known, not proved exact (2 points)" in page(record)
    assert "best known, not proved exact" in DisplayedResults(record).table("igd_plus").to_latex()
    assert ("dominate 2 points of the best-known reference front" in page(record)) == (level > 0)


def test_an_outlier_is_named_in_its_own_sign_with_its_runs():
    line = [[0.1, 0.9], [0.5, 0.5], [0.9, 0.1]]
    record = study({"A": [line], "B": [line, [[0, 1e12], *line]]}, problem(maximised=(False, True)))
    assert "(cost1 = 0, cost2 = -1e+12), found by run 2 of B" in warned(record)


def test_where_hypervolume_is_zero_another_indicator_leads_and_has_its_files():
    fronts = {"A": [[[5 + n, 5]] for n in range(4)], "B": [[[15 + n, 15]] for n in range(4)]}
    record = many_problems([fronts] * 2, indicators=("hypervolume",))
    posed = tuple(problem(label, reference=[[0, 1], [1, 0]]) for label in ("p1", "p2"))
    record = replace(record, problems=posed)
    assert "(100% on p1 and 100% on p2)" in warned(record)
    assert "lead with igd_plus" in warned(record)
    assert answer(Results(record)).text.startswith("On igd_plus")
    assert "tables/indicators/igd_plus.tex" in output_names(record)


def test_the_stated_error_covers_every_estimate():
    results = Results(study(ladder("A", 2, 12, size=30), problem(objectives=12)))
    stated = float(re.search(r"each to within (\S+)", warned(results.record))[1])
    greatest = results.scores["p"].errors("hypervolume")[0].max()
    assert greatest <= stated <= 1.1 * greatest


@pytest.mark.parametrize("others", [0, 4])
def test_a_missing_hypervolume_is_not_blamed_on_the_runs(others):
    record = many_problems([ladder("AB", 4, 32, size=3), *[ladder("AB", 4)] * others])
    record = replace(record, problems=(problem("p1", 32), *record.problems[1:]))
    assert "no hypervolume from 32 objectives, as on p1" in warned(record)
    assert not re.search(r"The runs are too few|\bnan\b", page(record))


def test_units_that_differ_by_problem_stand_beside_the_answer():
    record = many_problems([ladder("AB", 1)] * 6, scaling="none", indicators=("igd",))
    assert "The units of igd differ by problem" in warned(record)
