"""Distances, R2 and the dominance filter against brute force, in any number of objectives."""

import math

import numpy as np
import pandas as pd
import pytest

from mobench import indicators as qi
from mobench.indicators.dominance import non_dominated_mask
from tests.records import sphere_front


def mean_utility(front, weights):
    return (np.maximum(front, 0)[:, None] * weights).max(axis=2).min(axis=0).mean()


@pytest.mark.parametrize(
    ("objectives", "size"),
    [(1, 9), (2, 9), (2, 600), (3, 600), (11, 600), (32, 40), (256, 20), (257, 20), (300, 20)],
)
def test_distances_follow_their_formulas(objectives, size):
    rng = np.random.default_rng(1)
    front, reference = rng.random((size, objectives)), rng.random((size + 7, objectives))
    gaps = front[:, None] - reference
    plain, plus = np.linalg.norm(gaps, axis=2), np.linalg.norm(np.maximum(gaps, 0), axis=2)
    assert qi.igd(front, reference) == pytest.approx(plain.min(axis=0).mean())
    assert qi.gd(front, reference) == pytest.approx(plain.min(axis=1).mean())
    assert qi.igd_plus(front, reference) == pytest.approx(plus.min(axis=0).mean())
    assert qi.gd_plus(front, reference) == pytest.approx(plus.min(axis=1).mean())
    assert qi.epsilon(front, reference) == pytest.approx(gaps.max(axis=2).min(axis=0).max())


@pytest.mark.parametrize("indicator", [qi.igd, qi.gd, qi.gd_plus, qi.r2])
def test_an_empty_front_is_infinitely_far_and_bad_input_is_refused(indicator):
    other = [0, 0] if indicator is qi.r2 else [[0, 0]]
    assert indicator([], other) == indicator(np.empty((0, 2)), other) == math.inf
    with pytest.raises(ValueError, match="NaN"):
        indicator([[math.nan, 1]], other)
    with pytest.raises(ValueError, match="has 3 objectives"):
        indicator([[1, 1, 1]], other)


@pytest.mark.parametrize("seed", range(30))
def test_r2_in_two_objectives_is_the_integral_also_with_ties_and_points_beyond_the_ideal(seed):
    rng = np.random.default_rng(seed)
    front = rng.integers(-1, 7, (rng.integers(1, 7), 2))
    shares = (np.arange(4000) + 0.5) / 4000
    expected = mean_utility(front, np.column_stack([shares, 1 - shares]))
    assert qi.r2(front + np.array([3, -2]), [3, -2]) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("objectives", [3, 5, 10, 40])
def test_r2_in_more_objectives_is_near_the_mean_over_all_weights(objectives):
    rng = np.random.default_rng(1)
    front = sphere_front(rng, 70, objectives) - 0.02
    expected = mean_utility(front, rng.dirichlet(np.ones(objectives), 5000))
    assert qi.r2(front, np.zeros(objectives)) == pytest.approx(expected, rel=0.02)
    # The mean of the greatest of m uniform weights is (1 + 1/2 + ... + 1/m) / m.
    greatest = (1 / np.arange(1, objectives + 1)).mean()
    assert qi.r2([[1] * objectives], [0] * objectives) == pytest.approx(greatest, rel=0.01)


@pytest.mark.parametrize("objectives", [1, 2, 3])
def test_r2_stops_at_zero(objectives):
    assert qi.r2([[-1] * objectives, [5] * objectives], [0] * objectives) == 0


def test_r2_of_one_objective_is_the_gap_and_names_are_matched():
    assert qi.r2([[5], [3]], [1]) == 2
    front = pd.DataFrame({"cost": [2], "time": [11]})
    assert qi.r2(front, pd.Series({"time": 10, "cost": 1})) == 0.75


@pytest.mark.parametrize("objectives", [1, 2, 4, 32, 255, 256, 300])
def test_the_filter_keeps_one_of_each_undominated_point(objectives):
    rng = np.random.default_rng(1)
    base = rng.integers(0, 4, (12, objectives)).astype(float)
    points = rng.permutation(np.vstack([base, base, base + (rng.random(base.shape) < 0.3)]))
    expected = {
        tuple(point)
        for point in points
        if not any((other <= point).all() and (other < point).any() for other in points)
    }
    assert sorted(map(tuple, points[non_dominated_mask(points)])) == sorted(expected)
    assert non_dominated_mask(points[:0]).shape == (0,)
