from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mobench.report.file_names import CSV_FRAMES
from mobench.results.frames import Results
from mobench.store.records import StudyRecord
from tests.records import ladder, many_problems, problem, runs, study

COLUMNS = {
    "runs": "problem algorithm run seed status evaluations seconds error failed_evaluations",
    "fronts": "problem algorithm run f1 f2 solution",
    "metrics": "problem algorithm run indicator value",
    "coverage": "problem algorithm other value",
    "tests": "problem indicator algorithm other p_omnibus p_value p_adjusted a12 verdict "
    "runs_needed",
    "ranks": "indicator algorithm mean_rank ci_low ci_high resampled",
}


@pytest.mark.parametrize("fronts", [ladder("BA", 2), {"A": [], "B": []}, {"A": ["boom"]}])
def test_the_columns_are_the_same_with_or_without_runs(fronts):
    results = Results(study(fronts))
    assert {name: " ".join(getattr(results, name).columns) for name in COLUMNS} == COLUMNS


def test_the_order_in_which_runs_ended_has_no_effect():
    record = study(ladder("BCA", 4))
    forward, backward = Results(record), Results(replace(record, runs=record.runs[::-1]))
    assert forward.runs.algorithm.unique().tolist() == ["B", "C", "A"]
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(forward, name), getattr(backward, name))


def test_a_failed_run_is_listed_but_not_scored():
    results = Results(study({"A": [[[1, 2]], "boom"]}))
    assert results.runs[["status", "error"]].to_numpy().tolist() == [["ok", ""], ["failed", "boom"]]
    assert results.metrics.run.tolist() == [1] * 8
    assert results.fronts.run.tolist() == [1]


def test_fronts_have_natural_signs_and_gaps_for_missing_objectives():
    problems = (problem("p", maximised=(False, True)), problem("q", objectives=1))
    its_runs = runs({"A": [[[1, -5], [0, 0]]]}, "p") + runs({"A": [[[7]]]}, "q")
    fronts = Results(StudyRecord("s", "", problems, ("A",), its_runs)).fronts
    assert fronts.f1.tolist() == [1, 0, 7]
    assert list(map(str, fronts.f2)) == ["5.0", "0.0", "nan"]
    assert fronts.solution.tolist() == ["0", "1", "0"]


def test_the_tests_follow_from_the_metrics_as_scipy_has_it():
    results = Results(study(ladder("ABC")))
    samples = results.metrics.groupby(["indicator", "algorithm"]).value.apply(list)
    rows = results.tests.query("indicator in ['hypervolume', 'igd_plus', 'spread']")
    assert len(rows) == 9
    for row in rows.itertuples():
        of = samples[row.indicator]
        expected = stats.mannwhitneyu(of[row.algorithm], of[row.other], method="exact")
        assert (row.p_value, row.a12) == pytest.approx((expected.pvalue, expected.statistic / 100))
        assert row.p_omnibus == pytest.approx(stats.kruskal(*of).pvalue)


def test_the_leading_algorithm_is_better_whichever_way_an_indicator_points():
    verdicts = Results(study(ladder("AB"))).tests.set_index("indicator").verdict
    leading = ["hypervolume", "hypervolume_ratio", "igd_plus", "epsilon", "coverage"]
    assert set(verdicts[leading]) == {"better"}
    assert verdicts["cardinality"] == "tie"


def test_the_studys_alpha_decides_the_verdicts():
    assert set(Results(study(ladder("AB"), alpha=1e-6)).tests.verdict) == {"undecided"}


def test_coverage_is_of_the_other_by_the_algorithm():
    coverage = Results(study({"A": [[[1, 1]]], "B": [[[0, 5], [2, 2]]], "C": ["boom"]})).coverage
    assert coverage.to_numpy().tolist() == [["p", "A", "B", 0.5], ["p", "B", "A", 0]]


def test_ranks_are_means_over_the_problems_with_any_finished_run():
    """A, B and C rank 1, 2, 3 on p, and 1.5, 3, 1.5 on q."""
    good, bad, worst = [[[1, 1]]], [[[2, 2]]], [[[3, 3]]]
    its_runs = runs({"A": good, "B": bad, "C": worst}, "p")
    its_runs += runs({"A": good, "B": ["boom"], "C": good}, "q") + runs({"A": ["boom"]}, "r")
    record = StudyRecord("s", "", tuple(map(problem, "pqr")), tuple("ABC"), its_runs)
    ranks = Results(record).ranks.set_index("indicator").mean_rank
    for indicator in ("hypervolume", "igd_plus"):
        assert np.array_equal(ranks[indicator], [1.25, 2.5, 2.25])


def test_times_best_shares_ties_and_dominance_must_be_strict():
    """Round 1 is A's outright, round 2 is equal, and in round 3 B is larger without dominating."""
    fronts = {"A": [[[1, 1]], [[2, 2]], [[0, 9]]], "B": [[[2, 2]], [[2, 2]], [[1, 1]]]}
    best = Results(study(fronts, scaling="all")).best
    assert best[["rounds", "times_best", "times_dominant"]].to_numpy().tolist() == [
        [3, 1.5, 1],
        [3, 1.5, 0],
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fronts", [{"A": [[[1, 2]]]}, {"A": [[[1, 2]], "boom"], "B": [[]]}])
def test_no_frame_raises_a_warning(fronts):
    results = Results(many_problems([fronts] * 2))
    assert all(len(getattr(results, name).columns) for name in CSV_FRAMES)
    assert set(results.provenance.traceback) == {""}
