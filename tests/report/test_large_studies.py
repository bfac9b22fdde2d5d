"""What keeps the report of many algorithms and several budgets readable."""

from dataclasses import replace

import numpy as np
import pytest

from mobench.report.notebook import DisplayedResults
from mobench.report.tuning_sentences import tuning_answer, tuning_methods
from mobench.store.records import Checkpoint
from tests.budget_records import at_budgets, ranked, tuned, tuning
from tests.records import ladder, study


def traced(record):
    runs = (replace(r, checkpoints=(Checkpoint(10, 0.1, 2 * r.front),)) for r in record.runs)
    return replace(record, runs=tuple(runs))


@pytest.mark.parametrize("kind", ["box", "targets", "critical_difference"])
def test_a_figure_names_its_budget_if_there_are_others(kind):
    record = traced(ranked(["ABC", "BAC"], runs=1, indicators=("igd",)))
    problem = "p1" if kind == "box" else None
    several = DisplayedResults(at_budgets({100: record, 2_000: record}))
    assert " at 100 evaluations" in several.figure(kind, problem, budget=100).get_suptitle()
    one = DisplayedResults(at_budgets({100: record}))
    assert "evaluations" not in one.figure(kind, problem).get_suptitle()


def test_a_curve_of_targets_rises_only_after_the_checkpoint_before():
    """Checkpoints are a quarter of a decade apart, so the one before 100 is at 56."""
    results = DisplayedResults(at_budgets({100: traced(study(ladder("A", 1)))}))
    reached = dict(results.targets[["spent", "reached"]].to_numpy())
    spent, drawn = results.figure("targets").axes[0].lines[0].get_data()
    assert 0 < reached[10] < reached[100]
    assert np.interp([5.6, 10, 56], spent, drawn) == pytest.approx([0, reached[10], reached[10]])


def test_many_tuned_algorithms_are_not_spelt_out():
    names = "ABCDEFGHIJKLMN"
    made = tuning(*map(tuned, names[:-1]))
    results = DisplayedResults(study(ladder(names, 1), indicators=("igd",), tuning=made))
    assert tuning_answer(results)[0].text.startswith("All but N were tuned")
    methods = " ".join(tuning_methods(results))
    assert "tuning.csv has" in methods
    assert "rate =" not in methods
