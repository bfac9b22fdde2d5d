"""Results of several budgets: each is scored by itself, against one reference."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mobench.errors import InputError
from mobench.report.file_names import CSV_FRAMES
from mobench.results.frames import Results
from tests.budget_records import at_budgets
from tests.records import ladder, many_problems, problem, study


def volumes(results):
    return results.metrics.query("indicator == 'hypervolume'").value.tolist()


def test_with_a_given_reference_a_budget_has_the_rows_of_a_study_of_its_own():
    posed = tuple(problem(label, reference=[[0, 1], [1, 0]]) for label in ("p1", "p2"))
    alone = {
        budget: replace(many_problems([ladder(order, 2)] * 2, indicators=("igd",)), problems=posed)
        for budget, order in ((100, "ABC"), ("1 second", "CAB"))
    }
    alone["1 second"] = replace(alone["1 second"], algorithms=("A", "B", "C"))
    results, singles = Results(at_budgets(alone)), [*map(Results, alone.values())]
    for name in (*CSV_FRAMES, "tuning"):
        frame = getattr(results, name)
        for words, single in zip(("100 evaluations", "1 second"), singles, strict=True):
            rows = frame[frame.budget == words].drop(columns="budget").reset_index(drop=True)
            pd.testing.assert_frame_equal(rows, getattr(single, name))
            pd.testing.assert_frame_equal(rows, getattr(results.at(words), name))
    assert results.friedman.problems.tolist() == [2, 2]
    assert results.overall["igd"].ranks == {0: 2, 1: 3, 2: 1}


@pytest.mark.parametrize(
    ("scaling", "short", "long"), [("reference", 0.36, 0.21), ("all", 0.7225, 0.6 * 1.1 + 0.3)]
)
def test_a_reference_or_scale_from_the_runs_is_one_for_all_budgets(scaling, short, long):
    """The pooled front spans 0 to 2, and all points 0 to 4. The short run's (1, 1) is in both."""
    fronts = {10: {"A": [[[1, 1]], [[4, 4]]]}, 100: {"A": [[[0, 2], [2, 0]]]}}
    results = Results(at_budgets({n: study(its, scaling=scaling) for n, its in fronts.items()}))
    assert volumes(results.at(10))[0] == pytest.approx(short)
    assert volumes(results.at(100)) == pytest.approx([long])
    for part in results.budgets.values():
        assert sorted(part.scores["p"].reference.tolist()) == [[0, 2], [1, 1], [2, 0]]


def test_own_values_are_kept_and_read_by_budget():
    fields = {"indicators": ("size",), "own_indicators": {"size": True}}
    records = {n: study(ladder("A", 1, size=n), **fields) for n in (3, 5)}
    measured = Results(at_budgets(records), {"size": lambda front, _: len(front)})
    stored = {n: replace(its, own_values=measured.at(n).own_values) for n, its in records.items()}
    assert Results(at_budgets(stored)).metrics.value.tolist() == [3, 5]


def test_a_budget_without_runs_changes_no_type():
    done = study(ladder("AB", 2))
    results = Results(at_budgets({10: done, 100: replace(done, runs=())}))
    for name in ("runs", "metrics", "tests"):
        assert getattr(results, name).dtypes[1:].equals(getattr(Results(done), name).dtypes)


@pytest.fixture
def three():
    return Results(at_budgets(dict.fromkeys([1, 50_000, "1 second"], study({"A": []}))))


def test_a_budget_is_asked_for_as_a_study_gives_it(three):
    asked = [1, 50_000, 5e4, np.int64(50_000), {"evaluations": 50_000}, {"seconds": 1.0}]
    found = [three.at(its).record.budget for its in asked]
    assert found == ["1 evaluations", *["50,000 evaluations"] * 4, "1 second"]
    single = Results(study({"A": []}))
    assert single.at(100) is single


@pytest.mark.parametrize("asked", [7, True, None, "long", {}, {"seconds": 2}, {"seconds": "1"}])
def test_a_budget_that_the_study_lacks_is_refused_with_the_choices(three, asked):
    with pytest.raises(InputError, match=r'choose from 1, 50_000, \{"seconds": 1\}'):
        three.at(asked)
