"""No verdict lies within the errors of estimated values."""

import math

import numpy as np
import pytest

from mobench.statistics.across import contests
from mobench.statistics.summaries import median_error, rank_medians
from mobench.statistics.verdicts import compare

HIGH, LOW = np.arange(6) / 100 + 1, np.arange(6) / 100


def outcomes(samples, errors, higher_is_better=True):
    margins = [np.full(len(sample), error) for sample, error in zip(samples, errors, strict=True)]
    found = compare(samples, higher_is_better, 0.05, margins)
    return [(pair.verdict, pair.within_error) for pair in found]


@pytest.mark.parametrize(("higher_is_better", "verdict"), [(True, "better"), (False, "worse")])
def test_a_verdict_stands_only_beyond_both_errors(higher_is_better, verdict):
    assert outcomes([HIGH, LOW], [0.4, 0.5], higher_is_better) == [(verdict, False)]
    assert outcomes([HIGH, LOW], [0.5, 0.5], higher_is_better) == [("tie", True)]
    assert outcomes([LOW, HIGH], [0.0, 1.0], higher_is_better) == [("tie", True)]


def test_errors_that_would_reverse_a_verdict_give_none():
    assert outcomes([HIGH, LOW], [9, 9]) == [("tie", True)]


def test_errors_are_not_blamed_for_a_tie_or_for_too_few_runs():
    assert outcomes([LOW, LOW], [9, 9]) == [("tie", False)]
    assert outcomes([HIGH[:2], LOW[:2], []], [9, 9, 9]) == [("undecided", False)] * 3


def test_errors_of_zero_change_nothing():
    samples = list(np.random.default_rng(1).normal([[0], [1], [3]], size=(3, 9)))
    assert compare(samples, True, errors=np.zeros((3, 9))) == compare(samples, True)


@pytest.mark.parametrize("errors", [[[1, 1]], [[1], [1]], [[-1, 0], [0]], [[math.inf, 0], [0]]])
def test_malformed_errors_are_refused(errors):
    with pytest.raises(ValueError, match="error"):
        compare([[1, 2], [3]], True, errors=errors)


def test_a_medians_error_counts_the_values_that_could_pass_it():
    assert median_error(np.array([1.0, 2.0, 9.0]), np.array([4.0, 0.0, 0.0])) == 3
    assert median_error(np.empty(0), np.empty(0)) == 0


def test_medians_within_their_errors_share_a_rank():
    samples = [np.array(values) for values in ([1.0], [], [1.1], [2.0], [math.inf], [math.inf])]
    assert rank_medians(samples, False, np.full(6, 0.06)).tolist() == [1.5, 6, 1.5, 3, 4.5, 4.5]
    assert rank_medians([np.empty(0)], False, np.zeros(1)).tolist() == [1]


def contest(gains, errors):
    values, margins = (np.column_stack([each, np.zeros(len(gains))]) for each in (gains, errors))
    return contests(values, [(0, 1)], True, 0.05, 0.01, margins)[0]


def test_across_problems_differences_within_the_errors_are_ties():
    within, beyond = contest(HIGH, [2] * 6), contest(HIGH, [0.5] * 6)
    assert (within.ties, within.verdict, within.p_value, within.p_equivalent) == (6, "tie", 1, 1)
    assert (beyond.wins, beyond.verdict, beyond.p_value) == (6, "better", 2 / 64)


def test_losses_that_the_errors_turn_into_ties_make_no_winner():
    gains = [*HIGH, -5, -6]
    assert contest(gains, [0] * 8).verdict == contest(gains, [0] * 6 + [7, 7]).verdict == "tie"
