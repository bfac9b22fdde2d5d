import math

import numpy as np
import pytest

from mobench.indicators import hypervolume
from mobench.results.catalogue import INDICATORS
from mobench.results.scoring import score_problem
from tests.records import problem, sphere_front, study

EXACT = [[10, 300], [20, 100]]


def score(fronts, **fields):
    """Under the rule "all". test_yardstick.py has the others."""
    record = study(fronts, problem(**fields), scaling="all")
    return score_problem(record, record.problems[0], record.runs, {})


def values(scores, place):
    return {name: sample[place] for name, sample in scores.values.items()}


def test_every_indicator_of_a_study_worked_out_by_hand():
    """Scaled, A is (0, 1) and (0.5, 0), and B is (1, 0.5). The ratio puts B at (2, 0.5)."""
    scores = score({"A": [EXACT], "B": [[[30, 200]]]}, reference=EXACT)
    assert scores.scaling.undo(scores.corner(scores.scaling)).tolist() == [32, 320]
    assert values(scores, 0) == pytest.approx(
        {"hypervolume": 0.5 * 0.1 + 0.6 * 1.1, "hypervolume_ratio": 1, "igd_plus": 0, "epsilon": 0}
        | {"spread": 0, "spacing": 0, "coverage": 1, "cardinality": 2}
    )
    assert values(scores, 1) == pytest.approx(
        {"hypervolume": 0.1 * 0.6, "hypervolume_ratio": 0, "igd_plus": (1 + 0.5**0.5) / 2}
        | {"epsilon": 1, "spread": 1, "spacing": 0, "coverage": 0, "cardinality": 1}
    )


def test_the_bounds_span_the_reference_front_too():
    scaling = score({"A": [[[15, 400]]]}, reference=EXACT).scaling
    assert (scaling.lower.tolist(), scaling.upper.tolist()) == ([10, 100], [20, 400])


def test_without_a_reference_front_the_runs_are_pooled():
    scores = score({"A": [[[10, 300]], [[25, 300]]], "B": [[[20, 100]], [[10, 300]]]})
    assert not scores.reference_is_given
    assert sorted(scores.reference.tolist()) == EXACT


def test_pinned_bounds_keep_values_still_when_an_algorithm_joins():
    fields = {"reference": EXACT, "bounds": [[0, 0], [100, 1000]]}
    alone = score({"A": [[[10, 400]]]}, **fields)
    joined = score({"A": [[[10, 400]]], "B": [[[500, 5000]]]}, **fields)
    assert values(alone, 0) == values(joined, 0)
    assert joined.values["hypervolume"].tolist() == pytest.approx([1.0 * 0.7, 0])


def test_a_runs_coverage_is_its_mean_over_all_other_runs_its_own_algorithms_included():
    scores = score({"A": [[[1, 1]], [[3, 3]]], "B": [[[2, 2]], [[3, 3]]]})
    assert scores.values["coverage"] == pytest.approx([1, 1 / 3, 2 / 3, 1 / 3])
    assert (scores.mean_coverage("A", "B"), scores.mean_coverage("B", "A")) == (0.75, 0.5)


def test_a_failed_run_is_a_gap_and_an_empty_front_is_the_worst():
    scores = score({"A": [EXACT, "boom"], "B": [[]], "C": ["boom"]})
    assert [len(sample) for sample in scores.samples("spread")] == [1, 1, 0]
    assert values(scores, 1) == {i.name: 0 if i.higher_is_better else math.inf for i in INDICATORS}
    assert scores.mean_coverage("A", "C") is None


@pytest.mark.parametrize("reference", [None, EXACT])
def test_a_problem_where_nothing_is_feasible_still_has_scores(reference):
    scores = score({"A": [[]], "B": [[]]}, reference=reference)
    assert values(scores, 0) == {indicator.name: indicator.worst for indicator in INDICATORS}


def test_a_constant_objective_is_shifted_to_zero_even_with_rounding_noise():
    scores = score({"A": [[[1, 0.3]]], "B": [[[1, 0.1 + 0.2]]], "C": [[[3, 0.3]]]})
    assert scores.values["hypervolume"] == pytest.approx([1.21, 1.21, 0.11])
    assert scores.mean_coverage("B", "A") == 1


def test_a_point_that_only_noise_keeps_from_being_dominated_is_not_counted():
    scores = score({"A": [[[0.3, 9], [0.1 + 0.2, 5], [1, 1]]]})
    assert scores.values["cardinality"].tolist() == [2]


def test_scoring_leaves_the_record_as_it_was():
    scores = score({"A": [[[0.3, 1]], [[0.1 + 0.2, 1]]]})
    assert scores.runs[1].front[0, 0] == 0.1 + 0.2


def test_one_objective_is_scored():
    scores = score({"A": [[[5]]], "B": [[[9]]]}, objectives=1)
    assert scores.values["hypervolume"] == pytest.approx([1.1, 0.1])
    assert scores.values["igd_plus"].tolist() == scores.values["epsilon"].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("front", "beaten"), [(EXACT, 0), ([[15, 200]], 0), ([[10, 299]], 1), ([[10, 100]], 2)]
)
def test_reference_points_are_beaten_only_by_dominating_them(front, beaten):
    assert score({"A": [front]}, reference=EXACT).beaten_reference_points == beaten


def test_the_median_run_is_the_worse_of_the_middle_two():
    scores = score({"A": [[[cost, cost]] for cost in (3, 1, 4, 2)], "B": ["boom"]})
    assert scores.median_run("A").front.tolist() == [[3, 3]]
    assert scores.median_run("B") is None


def test_large_fronts_in_many_objectives_get_a_close_and_repeatable_estimate():
    rng = np.random.default_rng(1)
    small, large = sphere_front(rng, 40, 7), sphere_front(rng, 300, 7)
    fields = {"objectives": 7, "bounds": [[0] * 7, [1] * 7]}
    scores = score({"A": [small, small, small + 5, []], "B": [large]}, **fields)
    first, again, beyond, empty, _ = scores.values["hypervolume"]
    assert not scores.hypervolume_is_exact
    assert first == again == pytest.approx(hypervolume(small, [1.1] * 7), rel=0.01)
    assert beyond == empty == 0
    assert score({"A": [small]}, **fields).hypervolume_is_exact


def test_nan_in_a_front_is_refused_with_its_place():
    with pytest.raises(ValueError, match="A, run 2, on p holds NaN"):
        score({"A": [EXACT, [[1, np.nan]]]})
