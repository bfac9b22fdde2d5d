"""The scale: by the reference front alone, or raw."""

from dataclasses import replace

import numpy as np
import pytest

from mobench.report.notebook import DisplayedResults
from mobench.results.catalogue import COMPUTED
from mobench.results.frames import Results
from mobench.results.yardstick import outlying
from tests.records import many_problems, problem, sphere_front, study

EXACT = [[10, 300], [20, 100]]
EVERY = tuple(indicator.name for indicator in COMPUTED)


def results(fronts, on=None, **fields):
    return Results(study(fronts, on, **fields))


def table(found):
    return found.metrics.set_index(["algorithm", "run", "indicator"]).value


def test_values_by_the_reference_front_worked_out_by_hand():
    """Scaled, the reference is (0, 1) and (1, 0), and A is (0.6, 0.8)."""
    found = results(
        {"A": [[[16, 260]]], "B": [[[9e9, 9e9]]]}, problem(reference=EXACT), indicators=EVERY
    )
    wanted = {"hypervolume": 0.5 * 0.3, "hypervolume_ratio": 0.15 / 0.21, "epsilon": 0.8}
    wanted |= {"igd_plus": 0.7, "igd": (0.4**0.5 + 0.8**0.5) / 2, "gd": 0.4**0.5, "gd_plus": 0.6}
    assert {name: table(found)["A", 1, name] for name in wanted} == pytest.approx(wanted)
    assert table(found)["B", 1, "hypervolume"] == 0


def test_raw_values_worked_out_by_hand():
    on = problem(reference=EXACT)
    found = table(results({"A": [[[16, 260]]]}, on, scaling="none", reference_point=(30.0, 400.0)))
    assert found["A", 1, "hypervolume"] == 14 * 140
    assert found["A", 1, "igd_plus"] == (6 + 160) / 2
    assert found["A", 1, "hypervolume_ratio"] == pytest.approx(0.15 / 0.21)


def test_a_raw_reference_point_has_the_natural_sign_and_bounds_win_over_raw():
    profit = problem(maximised=(False, True))
    raw = results({"A": [[[2, -7]]]}, profit, scaling="none", reference_point=(5.0, 3.0))
    assert table(raw)["A", 1, "hypervolume"] == 3 * 4
    pinned = results({"A": [[[2, 7]]]}, problem(bounds=[[0, 0], [10, 10]]), scaling="none")
    assert table(pinned)["A", 1, "hypervolume"] == pytest.approx(0.9 * 0.4)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("scaling", ["reference", "none"])
def test_a_bystander_changes_no_other_runs_value_but_coverage(seed, scaling):
    rng = np.random.default_rng(seed)
    width, units = int(rng.integers(1, 5)), 10.0 ** rng.integers(-3, 6)

    def front(radius):
        return units * sphere_front(rng, rng.integers(1, 15), width, radius)

    fronts = {name: [front(1 + rng.random()) for _ in range(3)] for name in "AB"}
    on = problem(objectives=width, reference=front(0.9) if seed % 2 else None)
    # Behind by rounding noise, behind by far, and a baseline that is ahead of all.
    behind = [fronts["A"][0] * (1 + 1e-13), fronts["B"][0] * 1e9, "it failed"]
    options = {"scaling": scaling, "indicators": EVERY}
    alone = table(results(fronts, on, **options)).drop("coverage", level="indicator")
    others = {"C": behind, "plan": [front(0.1)]}
    joined = table(results(others | fronts, on, baselines=("plan",), **options))
    assert joined[alone.index].tolist() == alone.tolist()


def test_a_penalty_does_not_set_the_scale_and_is_kept_to_be_named():
    good, poor = [[0, 1e12], [0.2, 0.8], [0.5, 0.5], [1, 0]], [[0.1, 1e12], [0.6, 0.9]]
    found = results({"good": [good], "poor": [poor]})
    (scores,) = found.scores.values()
    assert scores.outliers.tolist() == [[0, 1e12]]
    assert [run.algorithm for run in scores.finders(scores.outliers[0])] == ["good"]
    assert scores.scaling.upper.tolist() == [1, 0.8]
    assert table(found)["poor", 1, "hypervolume_ratio"] == 0


@pytest.mark.parametrize(
    ("column", "far"),
    [
        ([*np.linspace(0, 1, 30), 500], 1),
        ([0, 0.5, 1, 1e12, 1e12, 1e12, 1e12], 4),
        ([3, 1e12], 1),
        ([0, 1, 5000], 0),
        ([0, 250_000], 0),
        ([0, 5e6, 1e7], 0),
        ([0] * 20 + [1e8, 2e8, 3e8], 0),
        ([*np.geomspace(1e-40, 1e-9, 30), 1], 0),
        (np.geomspace(1, 1e9, 40), 0),
    ],
)
def test_only_values_beyond_a_vast_gap_are_outliers(column, far):
    points = np.column_stack([column, -np.arange(len(column))]).astype(float)
    assert outlying(points).sum() == far


@pytest.mark.parametrize("units", [1, 60, 1e-3])
def test_a_one_point_reference_tells_runs_apart_in_any_units(units):
    fronts = {"near": [np.array([[2020, 55]]) * units], "far": [np.array([[2100, 70]]) * units]}
    found = table(results(fronts, problem(reference=np.array([[2000, 50]]) * units)))
    assert found["near", 1, "hypervolume"] == pytest.approx(1.09 * 1.0)
    assert found["far", 1, "hypervolume"] == pytest.approx(1.05 * 0.7)


def test_where_hypervolume_is_zero_an_indicator_that_separates_the_runs_leads():
    fronts = {
        name: [[[gap + run, 400]] for run in range(5)] for name, gap in (("A", 30), ("B", 50))
    }
    found = results(fronts, problem(reference=EXACT), indicators=("hypervolume",))
    assert found.displaced.name == "hypervolume"
    assert [indicator.name for indicator in found.indicators] == ["igd_plus", "hypervolume"]
    assert found.comparisons["p", "igd_plus"][0].verdict == "better"
    assert set(found.metrics.indicator) == set(found.tests.indicator) == {"hypervolume"}
    assert found.scores["p"].median_run("A").run == 3
    assert found.best.times_best.tolist() == [5, 0]


def test_a_point_on_the_true_front_beside_its_end_has_not_beaten_it():
    on = problem(reference=[[0, 1], [0.25, 0.5], [1, 0]])
    for rule in ("reference", "all"):
        found = results({"A": [[[2.5e-13, 0.9999995], [0.25, 0.5], [1, 0]]]}, on, scaling=rule)
        assert found.scores["p"].beaten_reference_points == 0


def test_from_32_objectives_the_other_indicators_are_reported():
    rng = np.random.default_rng(0)
    fronts = {name: [sphere_front(rng, 5, 32) for _ in range(2)] for name in "AB"}
    found = results(fronts, problem(objectives=32), indicators=EVERY)
    assert set(found.metrics.indicator) == set(EVERY) - {"hypervolume", "hypervolume_ratio"}
    assert found.indicators[0].name == "igd_plus"


def test_a_stand_in_that_one_problem_needs_is_measured_on_all():
    near, far = (
        {"A": [[[0, 1], [1, 0]]], "B": [[[1, 1]]]},
        {"A": [[[0, 1], [1, 0]]], "B": [[[9, 9]]]},
    )
    found = Results(many_problems([near, far], indicators=("hypervolume",)))
    assert found.indicators[0].name == "igd_plus"
    assert found.overall["igd_plus"].ranks == {0: 1, 1: 2}


def test_an_estimated_reference_front_costs_exact_fronts_no_verdict():
    rng = np.random.default_rng(0)
    on, base = problem(objectives=11, reference=sphere_front(rng, 40, 11)), sphere_front(rng, 3, 11)
    fronts = {
        name: [base + 1e-6 * (run + lag) for run in range(5)]
        for name, lag in zip("AB", (0, 9), strict=True)
    }
    found = results(fronts, on, indicators=("hypervolume_ratio",), reference_point=2.0)
    assert found.scores["p"].error_bounds["hypervolume_ratio"].all()
    assert found.tests.verdict.tolist() == ["better"]


def test_a_known_front_is_never_cut_and_a_file_only_for_a_vast_penalty():
    def cut(far, scaling="reference", **fields):
        line = [[0, far], *([x, 1 - x] for x in np.linspace(0.1, 1, 30))]
        found = results(
            {"A": [[[1, 1]]]}, replace(problem(reference=line), **fields), scaling=scaling
        )
        return len(found.scores["p"].outliers)

    assert (cut(1e12), cut(5000), cut(1e12, "none")) == (1, 0, 0)
    assert cut(1e12, reference_origin="constructed") == 0


def test_a_graded_penalty_that_sets_the_scale_is_warned_of():
    x = np.linspace(0, 1, 200)
    front = np.column_stack([x, 1 - x + 1e6 * np.maximum(0.2 - x, 0) ** 2])
    graded = DisplayedResults(study({"A": [front[::2]], "B": [front[1::2]]}))
    assert "thousandth of the range of cost2" in " ".join(repr(graded).split())
