"""Intervals of mean ranks, against closed forms, enumeration and their own claim of coverage."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from mobench.statistics import mean_rank_intervals
from mobench.statistics.rank_intervals import Costs, over_problems, over_runs


@pytest.mark.parametrize(("losses", "problems"), [(3, 10), (1, 6), (12, 30)])
def test_two_algorithms_get_jeffreys_interval_of_the_share_of_losses(losses, problems):
    table = {"A": [0] * losses + [2] * (problems - losses), "B": [1] * problems}
    found = mean_rank_intervals(table, higher_is_better=True)
    shares = stats.beta(losses + 0.5, problems - losses + 0.5).ppf([0.025, 0.975])
    assert found.loc["A"].tolist() == pytest.approx([1 + losses / problems, *1 + shares], abs=0.015)
    assert found.ci_low["B"] == pytest.approx(3 - found.ci_high["A"])


def test_problems_that_agree_leave_a_doubt_that_shrinks_with_their_number():
    few, many = (mean_rank_intervals([[1, 2, 3]] * n, False).loc[0] for n in (6, 60))
    assert few.ci_low == many.ci_low == 1
    assert few.ci_high > 1.5 > 1.15 > many.ci_high > 1


def test_no_order_of_problems_or_algorithms_matters():
    table = np.random.default_rng(0).integers(4, size=(9, 5))
    found, turned = (mean_rank_intervals(its, True) for its in (table, table[::-1, ::-1]))
    assert found.to_numpy().tolist() == turned.to_numpy()[::-1].tolist()


def test_the_true_mean_rank_is_covered_with_only_six_problems():
    rng = np.random.default_rng(0)
    ranks = stats.rankdata(rng.normal(size=(60_000, 5)) + np.arange(5), axis=1)
    truth = ranks.mean(axis=0)
    ends = np.array([over_problems(its, 0.95) for its in ranks[:600].reshape(-1, 6, 5)])
    assert 0.93 <= ((ends[:, 0] <= truth) & (truth <= ends[:, 1])).mean() < 0.995


def test_resampled_runs_give_the_quantiles_of_all_possible_resamples():
    runs = {"A": [1.0, 4, 6], "B": [2.0, 4, 9], "C": [5.0, 7, np.inf]}
    medians = [np.median(list(product(its, repeat=3)), axis=1) for its in runs.values()]
    every = stats.rankdata(list(product(*medians)), axis=1)
    cells = {name: Costs(np.array(its)) for name, its in runs.items()}
    for confidence in (0.5, 0.95):
        tail = (1 - confidence) / 2
        expected = np.quantile(every, [tail, 1 - tail], axis=0, method="inverted_cdf")
        found = over_runs({"p": cells}, np.median(every, axis=0), confidence)
        assert found.tolist() == expected.tolist()


def test_in_every_resample_close_estimates_tie_and_no_runs_are_worse_than_any():
    near = np.array([1.0, 1.1, 1.2, 1.3])
    cells = {"A": Costs(near, 1), "B": Costs(near + 0.5, 1)}
    cells |= {"C": Costs(near * np.inf), "D": Costs(near[:0])}
    ranks = [1.5, 1.5, 3, 4]
    assert over_runs({"p": cells}, np.array(ranks), 0.95).tolist() == [ranks, ranks]


def test_a_confidence_outside_0_to_1_is_refused():
    with pytest.raises(ValueError, match="confidence"):
        mean_rank_intervals([[1, 2]], True, confidence=95)
