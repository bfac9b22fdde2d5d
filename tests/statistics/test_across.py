"""Tests across problems, against SciPy and against brute force."""

import math
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mobench.statistics import (
    bayesian_signed_rank,
    compare_across,
    compare_samples,
    friedman,
    holm,
    mean_ranks,
    wilcoxon,
)


@pytest.mark.parametrize("size", [1, 6, 25, 60])
def test_wilcoxon_is_scipys_exact_test(size):
    x, y = np.random.default_rng(size).normal([[0.4], [0]], size=(2, size))
    expected = stats.wilcoxon(x, y, method="exact")
    assert wilcoxon(x, y)[:2] == pytest.approx((expected.statistic, expected.pvalue))


def test_wilcoxon_on_many_problems_is_scipys_approximation():
    x, y = np.random.default_rng(1).normal([[0.3], [0]], size=(2, 90))
    expected = stats.wilcoxon(x, y, method="approx", correction=True)
    assert wilcoxon(x, y).p_value == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("seed", range(8))
def test_wilcoxon_with_ties_and_zeros_counts_every_choice_of_signs(seed):
    gaps = np.random.default_rng(seed).integers(-2, 4, 9)
    signed = np.sign(gaps) * stats.rankdata(np.abs(gaps))
    sums = np.array(list(product((-1, 1), repeat=9))) @ signed
    expected = (np.abs(sums) >= abs(signed.sum())).mean()
    assert wilcoxon(gaps, np.zeros(9)).p_value == pytest.approx(expected)


@pytest.mark.parametrize("size", [1, 10, 70])
@pytest.mark.parametrize(("x", "y"), [(0, 0), (math.inf, math.inf), (0.1 + 0.2, 0.3)])
def test_wilcoxon_finds_nothing_in_ties_or_noise(size, x, y):
    assert wilcoxon([x] * size, [y] * size).p_value == 1


@pytest.mark.parametrize(("problems", "algorithms"), [(5, 2), (4, 3), (3, 4)])
def test_friedman_on_a_small_table_counts_every_ranking(problems, algorithms):
    ranks = stats.rankdata(np.random.default_rng(2).integers(0, 4, (problems, algorithms)), axis=1)
    tables = np.array(list(product(*(permutations(row) for row in ranks))))
    expected = ((tables.sum(axis=1) ** 2).sum(axis=1) >= (ranks.sum(axis=0) ** 2).sum()).mean()
    assert (friedman(ranks).p_value, friedman(ranks).exact) == (pytest.approx(expected), True)


def test_friedman_without_ties_is_scipys():
    table = np.random.default_rng(1).normal(np.arange(5) / 4, size=(20, 5))
    test, expected = friedman(table), stats.friedmanchisquare(*table.T)
    assert (test.chi2, test.p_chi2) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize("problems", [2, 30])
def test_friedman_finds_nothing_in_ties(problems):
    assert friedman(np.ones((problems, 4))).p_value == pytest.approx(1)


def test_full_agreement_has_the_p_value_of_its_chance_and_not_zero():
    assert friedman([range(9)] * 2).p_value == pytest.approx(1 / math.factorial(9))


def posterior_by_definition(gaps, rope):
    means = np.add.outer(*[np.append(0, gaps)] * 2) / 2
    weights = np.random.default_rng(1).dirichlet([0.5] + [1] * len(gaps), 20_000)
    above, below = np.heaviside(means - rope, 0.5), np.heaviside(-means - rope, 0.5)
    regions = (above, 1 - above - below, below)
    largest = np.argmax([((weights @ region) * weights).sum(axis=1) for region in regions], axis=0)
    return np.bincount(largest, minlength=3) / len(largest)


@pytest.mark.parametrize(("shift", "rope"), [(0.01, 0.01), (0, 0.005), (-0.02, 0.02), (0.005, 0)])
def test_the_bayesian_test_follows_its_definition(shift, rope):
    gaps = np.random.default_rng(1).normal(shift, 0.02, 12)
    found = bayesian_signed_rank(gaps, np.zeros(12), rope)
    assert found == pytest.approx(posterior_by_definition(gaps, rope), abs=0.02)
    assert found == bayesian_signed_rank(gaps, np.zeros(12), rope)


@pytest.mark.parametrize("rope", [0, 1])
@pytest.mark.parametrize("gaps", [[1, 1, 1, 2, 2, 0], [-2, -2, 0, 0, -1, 1], [0, 0, 0, 1], [1] * 8])
def test_the_bayesian_test_halves_ties_on_the_ropes_edge_despite_rounding(gaps, rope):
    expected = pytest.approx(posterior_by_definition(gaps, rope), abs=0.02)
    assert bayesian_signed_rank(gaps, np.zeros(len(gaps)), rope) == expected
    base = np.linspace(0.3, 90, len(gaps))
    assert bayesian_signed_rank(base + np.array(gaps) / 100, base, rope / 100) == expected


def test_with_no_rope_equal_algorithms_are_as_likely_better_as_worse():
    assert bayesian_signed_rank([0.1 + 0.2] * 5, [0.3] * 5, 0) == (0.5, 0, 0.5)


def test_all_pairs_are_one_family_and_a_control_makes_it_smaller():
    table = pd.DataFrame(np.random.default_rng(1).normal([0, 1, 3], size=(15, 3)), columns=[*"ABC"])
    every, some = compare_across(table, True), compare_across(table, True, control="C")
    for found in (every, some):
        pairs = zip(found.algorithm, found.other, strict=True)
        raw = [stats.wilcoxon(table[x], table[y]).pvalue for x, y in pairs]
        assert found.p_adjusted.tolist() == pytest.approx(holm(raw))
    assert (every.algorithm + every.other).tolist() == ["AB", "AC", "BC"]
    assert (some.algorithm + some.other).tolist() == ["CA", "CB"]
    assert some.verdict.tolist() == ["better", "better"]


def test_wins_ties_and_losses_follow_the_direction():
    table = {"A": [1, 1, 1, 0.3, 9], "B": [2, 3, 4, 0.1 + 0.2, 8]}
    columns = ["wins", "ties", "losses", "median_difference"]
    assert compare_across(table, False).loc[0, columns].tolist() == [3, 1, 1, -1]
    assert compare_across(table, True).loc[0, columns].tolist() == [1, 1, 3, -1]


@pytest.mark.parametrize(("algorithms", "enough"), [(2, 6), (3, 7), (5, 9)])
def test_too_few_problems_for_any_outcome_are_undecided(algorithms, enough):
    def verdicts(problems):
        return set(compare_across([range(algorithms)] * problems, False).verdict)

    assert (verdicts(enough - 1), verdicts(enough)) == ({"undecided"}, {"better"})


def test_samples_of_unequal_size_may_be_a_table_with_gaps():
    table = pd.DataFrame({"A": [5, 6, 7, 8, 9], "B": [1, 2, 3, 4, None]})
    (row,) = compare_samples(table, higher_is_better=True).itertuples()
    assert (row.p_value, row.verdict, row.magnitude) == (pytest.approx(2 / 126), "better", "large")


@pytest.mark.parametrize(
    ("table", "reason"), [([[1, math.nan]], "NaN"), ([["p", 1]], "text"), ([], "a row a problem")]
)
def test_a_table_that_cannot_be_ranked_is_refused(table, reason):
    with pytest.raises(ValueError, match=reason):
        mean_ranks(table, higher_is_better=True)
