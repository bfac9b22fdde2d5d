"""What the runs' provenance makes the notes, runs.csv and the methods say."""

import io
from dataclasses import replace

import openpyxl
import pytest
from rich.console import Console

from mobench.report import print_tables
from mobench.report.csv_text import csv_text
from mobench.report.document import Document
from mobench.report.methods import methods
from mobench.report.notebook import DisplayedResults
from mobench.report.web_page import html_text
from mobench.report.workbook import workbook
from mobench.results.frames import Results
from mobench.store.notes import notes_on
from tests import records

COUNTED = {"counts_failures": True}
NOISY = {"unrepeatable": "noisy.py calls os.urandom"}


def study(facts, problems=2, **fields):
    """Two runs of 100 evaluations each of a and b. `facts` gives a run's provenance."""
    fields = {"evaluations": 100, "seed": 7} | fields
    record = records.many_problems([records.ladder("ab", 2)] * problems, **fields)
    runs = [replace(r, provenance=facts(r.problem, r.algorithm, r.run)) for r in record.runs]
    record = replace(record, runs=tuple(runs))
    return replace(record, notes=(*record.notes, *notes_on(record, 0)))


def given(facts, others=COUNTED):
    return lambda *key: others | facts.get(key, {})


def methods_text(record):
    return " ".join(remark.text for remark in methods(Results(record)))


def test_clean_runs_need_no_note():
    record = study(given({}))
    assert record.notes == ()
    assert "repeated" not in methods_text(record)
    assert "study's seed (7)" in methods_text(record)


def test_failed_evaluations_are_counted_by_algorithm_and_problem_the_worst_first():
    facts = {("p1", "a", 1): 5, ("p2", "b", 1): 30, ("p2", "b", 2): 20}
    (note,) = study(given({key: {"failed_evaluations": n} for key, n in facts.items()})).notes
    assert "50 of 200 (25.0%) for b on p2; 5 of 200 (2.5%) for a on p1." in note


def test_a_share_is_of_the_runs_that_were_counted():
    (note,) = study(given({("p1", "a", 1): COUNTED | {"failed_evaluations": 5}}, {})).notes
    assert "5 of 100 (5.0%) for a on p1" in note


def test_a_long_count_is_cut_short_in_the_note_and_whole_in_the_report():
    record = study(lambda *key: COUNTED | {"failed_evaluations": 1}, problems=8)
    assert "; and 4 more." in record.notes[0]
    (table,) = Document(Results(record)).failed_evaluations
    assert len(table.rows) == 16
    assert [cell.text for cell in table.rows[-1]] == ["p8", "b", "2", "200", "1.0%"]


def test_an_unknown_count_is_empty_and_not_zero():
    facts = {1: COUNTED | {"failed_evaluations": 3}, 2: COUNTED}
    record = study(lambda p, a, run: facts[run] if a == "a" else {}, problems=1)
    imported = replace(record.runs[3], provenance={"imported": "b.csv"})
    broken = replace(record.runs[1], run=3, error="no luck")
    runs = Results(replace(record, runs=(*record.runs[:3], imported, broken))).runs
    last = [line.rpartition(",")[2] for line in csv_text(runs).splitlines()]
    assert last == ["failed_evaluations", "3", "0", "", "", ""]


def test_only_overruns_above_a_tenth_are_reported_with_the_worst():
    facts = {("p1", "a", 1): 0.1, ("p1", "b", 1): 0.11, ("p2", "b", 2): 2.5}
    facts = given({key: {"overrun": share} for key, share in facts.items()})
    (note,) = study(facts, evaluations=None).notes
    assert "more than 10%: 2 of 4 runs of b, at worst by 250.0% on p2." in note


def test_runs_that_do_not_repeat_are_named_with_the_reason():
    record = study(lambda p, a, run: NOISY if a == "b" or p == "p2" else {})
    assert record.notes == (
        "The runs of a on p2 cannot be repeated from their seeds: noisy.py calls os.urandom.",
        "The runs of b cannot be repeated from their seeds: noisy.py calls os.urandom.",
    )
    assert all(note in methods_text(record) for note in record.notes)


def test_the_methods_cite_no_seed_if_no_run_repeats():
    text = methods_text(study(lambda *key: NOISY))
    assert "The runs of a, b cannot be repeated" in text
    assert "study's seed" not in text


def test_the_methods_say_that_a_time_budget_does_not_repeat():
    assert "time budget cannot be repeated" in methods_text(study(given({}), evaluations=None))


def test_a_baseline_names_the_model_that_the_solver_rejected():
    facts = {("p2", "b", 1): {"complete": False, "rejection": "Model error"}}
    record = study(given(facts, {"proven": 1}), baselines=("b",))
    assert "rejected a model of b on p2 (Model error)" in record.notes[-1]


@pytest.mark.parametrize("problems", [1, 2])
def test_every_note_stands_in_every_output(problems):
    facts = COUNTED | NOISY | {"failed_evaluations": 4, "overrun": 0.5}
    record = study(lambda *key: facts, problems, evaluations=None, notes=("x is guessed real.",))
    results, terminal = DisplayedResults(record), io.StringIO()
    document = Document(results)
    print_tables(results, Console(file=terminal, width=1000))
    book = openpyxl.load_workbook(io.BytesIO(workbook(results, document.findings, [])))
    sheet = " ".join(row[0] for row in book["findings"].values)
    plain = " ".join(repr(results).split())
    assert len(record.notes) == 4
    for output in (terminal.getvalue(), html_text(document), sheet, results._repr_html_(), plain):
        for note in record.notes:
            assert note.partition("'")[0] in output
