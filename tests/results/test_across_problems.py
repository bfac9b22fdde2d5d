"""What the tests across problems say of units and of estimates."""

from dataclasses import replace

import numpy as np
import pytest

from mobench.results.frames import Results
from tests.records import ladder, many_problems, problem, runs, sphere_front


def warned(record):
    return {name for name, its in Results(record).overall.items() if its.units_warning}


def two_problems(**fields):
    return many_problems([ladder("AB", 2)] * 2, **fields)


def test_scaled_values_share_their_units_but_counts_do_not():
    assert warned(two_problems()) == {"cardinality"}
    assert warned(many_problems([ladder("AB", 2)])) == set()


def test_raw_values_differ_in_units_unless_every_problem_has_bounds():
    record = two_problems(scaling="none")
    assert warned(record) == {"hypervolume", "igd_plus", "epsilon", "spacing", "cardinality"}
    text = Results(record).overall["epsilon"].units_warning
    assert all(word in text for word in ("epsilon", '"none"', "Wilcoxon", "Bayesian", "Friedman"))
    bounded = tuple(problem(label, bounds=[[0, 0], [2, 2]]) for label in ("p1", "p2"))
    assert warned(replace(record, problems=bounded)) == {"cardinality"}


def test_volumes_in_different_numbers_of_objectives_differ_in_units():
    record = many_problems([ladder("AB", 2), ladder("AB", 2, objectives=3)])
    record = replace(record, problems=(problem("p1"), problem("p2", 3)))
    assert warned(record) == {"hypervolume", "cardinality"}


@pytest.mark.parametrize(
    ("sizes", "differ"),
    [((0.6, 45), True), ((1e-5, 0.1), True), ((0.02, 0.6), False), ((0, 9), False)],
)
def test_imported_values_are_judged_by_their_sizes(sizes, differ):
    imported = [
        replace(run, provenance={"imported": "summary.csv", "values": {"hypervolume": size}})
        for label, size in zip(("p1", "p2"), sizes, strict=True)
        for run in runs({"A": [[]], "B": [[]]}, label)
    ]
    record = replace(
        two_problems(reported={"hypervolume": True}),
        problems=(problem("p1", 0), problem("p2", 0)),
        runs=tuple(imported),
    )
    assert bool(warned(record)) == differ


def test_estimates_within_their_errors_tie_across_problems():
    front = sphere_front(np.random.default_rng(1), 20, 12)
    fronts = {"A": [front], "B": [front + 1e-5], "C": [front + 0.05]}
    record = many_problems([fronts] * 2, indicators=("hypervolume",))
    record = replace(record, problems=(problem("p1", 12), problem("p2", 12)))
    overall = Results(record).overall["hypervolume"]
    assert overall.ranks == {0: 1.5, 1: 1.5, 2: 3}
    assert [(pair.wins, pair.ties) for pair in overall.contests] == [(0, 2), (2, 0), (2, 0)]


def noisy(problems, count, labels="ABC"):
    rng = np.random.default_rng(2)
    return [
        {name: [[[rng.random(), rng.random()]] for _ in range(count)] for name in labels}
        for _ in range(problems)
    ]


@pytest.mark.parametrize(
    ("problems", "count", "resampled"), [(6, 1, "problems"), (5, 4, "runs"), (1, 4, "runs")]
)
def test_intervals_of_ranks_do_not_depend_on_any_order(problems, count, resampled):
    record = many_problems(noisy(problems, count), indicators=("epsilon",))
    turned = replace(record, algorithms=record.algorithms[::-1], problems=record.problems[::-1])
    one, other = (Results(its).overall["epsilon"] for its in (record, turned))
    assert one.resampled == resampled
    assert list(one.rank_intervals.values()) == list(other.rank_intervals.values())[::-1]
    assert all(low <= one.ranks[at] <= high > low for at, (low, high) in one.rank_intervals.items())


def test_too_few_problems_and_runs_give_no_interval():
    overall = Results(many_problems(noisy(5, 3), indicators=("epsilon",))).overall["epsilon"]
    assert overall.resampled is None
    assert np.isnan(list(overall.rank_intervals.values())).all()


def test_resampled_runs_keep_a_clear_order_in_either_direction_and_a_failure_last():
    fronts = {"A": [[[0, 0]]] * 4, "B": [[[0.5, 0.5]]] * 4, "C": ["boom"], "D": [[[-1, -1]]]}
    results = Results(many_problems([fronts] * 2, baselines=("D",)))
    for name in ("hypervolume", "epsilon"):
        assert results.overall[name].rank_intervals == {0: (1, 1), 1: (2, 2), 2: (3, 3)}
