"""What the results and the report show of tuning."""

import io
import json
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from mobench.report import output_names, render_outputs
from mobench.report.digest import opening
from mobench.report.figures import painters
from mobench.report.notebook import DisplayedResults
from mobench.report.settings_text import range_text
from mobench.report.tuning_sentences import tuning_answer, tuning_methods
from mobench.report.tuning_tables import tuning_page
from tests.budget_records import at_budgets, tuned, tuning
from tests.records import ladder, study


def record_of(*algorithms, labels="ABC", **fields):
    return study(ladder(labels, 1), indicators=("igd",), tuning=tuning(*algorithms, **fields))


def results_of(*algorithms, **fields):
    return DisplayedResults(record_of(*algorithms, **fields))


def warnings_of(results):
    return [remark.text for remark in opening(results) if remark.warning]


def test_the_frame_has_every_algorithm_and_students_interval():
    """With 10 pairs, the 95% interval reaches 2.262 standard errors either way."""
    frame = results_of(tuned("A"), tuned("B", gain=0)).tuning.set_index("algorithm")
    assert frame.tuned.tolist() == [True, True, False]
    interval = frame.loc["A", ["ci_low", "gain", "ci_high"]].tolist()
    assert interval == pytest.approx([0.05 - 0.02262, 0.05, 0.05 + 0.02262], abs=1e-5)
    assert json.loads(frame.chosen.A) == {"rate": 0.123456, "rule": "product"}
    assert frame.chosen.B == frame.defaults.B
    assert frame.ci_low.isna().tolist() == [False, True, True]


def test_the_tables_give_the_effort_the_gain_and_the_settings():
    gains, settings = tuning_page(results_of(tuned("A"), tuned("B", gain=0))).tables
    first, kept, untuned = ([cell.text for cell in row[1:]] for row in gains.rows)
    assert first == ["+0.05", "0.8", "40", "4 tried"]
    assert gains.rows[0][1].details == ("+0.0274 to +0.0726", "W/T/L 7/1/2")
    assert gains.rows[0][2].details == ("from 0.75",)
    assert (kept[0], untuned[0]) == ("defaults kept", "not tuned")
    assert "1 of the 4 settings of A failed" in gains.legend[2].text
    rate = [cell.text for cell in settings.rows[0]]
    assert rate == ["(a) A", "rate", "0.1235", "0.5", "0.01 to 1, log scale"]
    assert range_text({"low": 1e-6, "high": 1.0, "times": "start"}) == "1e-06 to 1 times start"


def test_a_gain_is_claimed_only_if_its_interval_leaves_out_zero():
    algorithms = tuned("A"), tuned("B", gain=0.02), tuned("C", gain=-0.05), tuned("D", gain=0)
    results = results_of(*algorithms, labels="ABCD")
    assert tuning_answer(results)[0].text == (
        "All 4 algorithms were tuned, with 40 runs each on 2 training problems. Fresh training "
        "runs show a gain over the defaults for A; fresh training runs show a loss against the "
        "defaults for C; no gain over the defaults was shown for B; the defaults were kept for D."
    )
    assert not warnings_of(results)
    few = results_of(tuned("A", error=0.001, pairs=5, wins=5, losses=0))
    assert "too few to show a gain for A" in tuning_answer(few)[0].text


def test_what_makes_the_comparison_unfair_is_a_warning_and_in_the_methods():
    record = record_of(tuned("A"), labels="ABCD", test_problems=("p",))
    runs = [
        replace(r, provenance={"imported": "f"}) if r.algorithm == "C" else r for r in record.runs
    ]
    results = DisplayedResults(replace(record, runs=tuple(runs), baselines=("D",)))
    untuned, imported, shared = warnings_of(results)[:3]
    assert untuned.startswith("Not tuned: B.")
    assert imported.startswith("Not tuned by this study: C.")
    assert shared.startswith("The test problem p was also a training problem")
    assert "tuned each tested algorithm but B and C, with 40" in results.table().to_latex()
    methods = " ".join(tuning_methods(results))
    for fact in ("tuned A, with 40 runs", "rate = 0.1235", "defaults: B.", "p was also a training"):
        assert fact in methods


def test_an_untuned_study_says_so_and_has_no_more_files():
    record = study(ladder("AB", 1))
    assert "tuned no algorithm" in "".join(tuning_methods(DisplayedResults(record)))
    assert not [name for name in output_names(record) if "tuning" in name or "trials" in name]
    assert DisplayedResults(record).trials.empty


@pytest.mark.parametrize(
    ("second", "tables", "said"),
    [("10 evaluations", 2, "tuned once, at 10 evaluations"), ("1 second", 4, "anew at each")],
)
def test_one_tuning_for_all_budgets_is_shown_once(second, tables, said):
    records = {
        budget: record_of(tuned("A"), budget=at)
        for budget, at in ((10, "10 evaluations"), ("1 second", second))
    }
    results = DisplayedResults(at_budgets(records))
    assert len(tuning_page(results).tables) == tables
    assert said in tuning_answer(results)[0].text
    assert results.tuning.query("tuned").tuned_at.tolist() == ["10 evaluations", second]


def test_every_format_has_the_settings_as_text(monkeypatch):
    monkeypatch.setattr(painters, "problem_exhibits", lambda *_: ())
    awkward = tuned("A", ranges={"rule": ["weak", "<b>50%"]})
    results = results_of(awkward, labels="AB")
    files = dict(render_outputs(results))
    assert set(files) <= set(output_names(results.record))
    assert "weak or <b>50%" in repr(results)
    for text in (files["report.html"], files["tables/study/tuning.md"], results._repr_html_()):
        assert "weak or &lt;b&gt;50%" in str(text)
    assert rb"\textgreater{}50\%" in files["tables/study/tuning.tex"]
    assert b"tables/study/tuning.tex" in files["tables.tex"]
    trials = pd.read_csv(io.BytesIO(files["trials.csv"]))
    assert trials.status.tolist() == ["finished", "chosen", "dropped", "failed"]
    assert trials.error[3] == "'=boom"
    book = openpyxl.load_workbook(io.BytesIO(files["tables.xlsx"]))
    assert (book["tuning"].max_row, book["trials"].max_row) == (3, 5)
