"""The runs and problems that would show a difference, against SciPy's tests on simulated data."""

import numpy as np
import pytest
from scipy import stats

from mobench.statistics import compare_across, compare_samples, problems_needed, runs_needed
from mobench.statistics.across import contests
from mobench.statistics.verdicts import compare

NORMAL = stats.norm.ppf((np.arange(12) + 0.5) / 12)
ODD, EVEN = np.array([1.0, 3, 5, 7]), np.array([2.0, 4, 6, 8])


@pytest.mark.parametrize(
    ("shift", "floor", "alpha"), [(0.5, -9, 0.05), (0.8, -9, 0.005), (0.8, 1, 0.05)]
)
def test_that_many_runs_show_the_difference_about_four_times_in_five(shift, floor, alpha):
    """Under a floor, most runs tie, as hypervolumes of 0 do."""
    x, y = np.maximum(NORMAL + shift, floor), np.maximum(NORMAL, floor)
    rng, size = np.random.default_rng(0), (1000, runs_needed(x, y, alpha))
    test = stats.mannwhitneyu(rng.choice(x, size), rng.choice(y, size), axis=1, method="asymptotic")
    assert 0.76 < (test.pvalue <= alpha).mean() < 0.88


@pytest.mark.parametrize("alpha", [0.05, 0.005])
def test_that_many_problems_show_the_difference_about_four_times_in_five(alpha):
    size = (1000, problems_needed(NORMAL + 0.4, 0 * NORMAL, alpha))
    test = stats.wilcoxon(np.random.default_rng(0).choice(NORMAL + 0.4, size), axis=1)
    assert 0.76 < (test.pvalue <= alpha).mean() < 0.92


def test_the_level_is_what_holms_correction_left():
    """(z + 0.8416)^2 / 6 / (1/8)^2 is 83.7 at 0.05, and 111.7 at a third of that."""
    shown = compare_samples({"A": ODD, "B": EVEN, "C": range(20, 40)}, True)
    assert shown.runs_needed[0] == 84
    assert shown.runs_needed.isna().tolist() == [False, True, True]
    assert compare_samples({"A": ODD, "B": EVEN, "C": EVEN}, True).runs_needed[0] == 120


def test_it_is_more_than_were_made():
    assert runs_needed(range(30), range(25, 55)) == 31
    assert runs_needed([0, 1], range(2, 50)) == 48
    assert problems_needed(range(1, 21), [0] * 20) == 21


@pytest.mark.parametrize(
    ("x", "y"), [([1, 4], [2, 3]), ([5, 5], [5, 5]), (range(99), range(1, 100)), ([1], [2, 3])]
)
def test_a_slight_effect_or_a_single_run_gives_no_number(x, y):
    assert runs_needed(x, y) is None


def test_only_the_effect_that_estimates_errors_leave_counts():
    """A12 falls from 13 / 16 to 10 / 16, and then below a half."""

    def needed(error):
        return compare([ODD, ODD + 2.5], True, errors=[[error] * 4] * 2)[0].runs_needed

    assert (needed(0), needed(0.5), needed(2)) == (14, 84, None)
    values = np.column_stack([[1.0, -2, 3, 4], np.zeros(4)])
    found = [contests(values, [(0, 1)], True, 0.05, 0, 0 * values + e)[0] for e in (0, 0.8, 2)]
    assert found[0].problems_needed == 30 < (found[1].problems_needed or np.inf)
    assert found[2].problems_needed is None


def test_across_problems_only_pairs_without_a_verdict_have_a_number():
    table = {"A": NORMAL + 0.4, "B": 0 * NORMAL, "C": 0 * NORMAL + 9, "D": 0 * NORMAL}
    found = compare_across(table, True, control="B").set_index("other").problems_needed
    assert found["A"] == problems_needed(table["A"], table["B"], 0.025)
    assert found[["C", "D"]].isna().all()


@pytest.mark.parametrize("alpha", [0.2, 0.05, 1e-3, 1e-6])
def test_even_the_plainest_difference_gets_enough_for_the_exact_test(alpha):
    runs, problems = runs_needed([0, 0], [1, 1], alpha), problems_needed([1, 1], [0, 0], alpha)
    assert stats.mannwhitneyu(range(runs), range(runs, 2 * runs), method="exact").pvalue <= alpha
    assert 2 / 2**problems <= alpha
