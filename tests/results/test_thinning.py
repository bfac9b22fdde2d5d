import numpy as np
import pytest
from scipy.spatial.distance import cdist

from mobench.results.thinning import kept_rows
from tests.records import sphere_front


def line(size):
    return np.column_stack([np.arange(size), np.arange(size)[::-1]]).astype(float)


def with_penalty(front):
    return np.vstack([front, [-0.01] * (front.shape[1] - 1) + [1e12]])


def fronts():
    rng = np.random.default_rng(1)
    spheres = [sphere_front(rng, 700, objectives) for objectives in (2, 3, 10)]
    clusters = np.vstack([line(200) + np.array([0, 1e5]), line(200) + np.array([1e5, 0])])
    knee = np.column_stack([np.geomspace(1e-6, 1, 500), np.geomspace(1, 1e-6, 500)])
    flat = np.column_stack([line(300), np.ones(300)])
    return [*spheres, *map(with_penalty, spheres), line(301), clusters, knee, flat]


def thin(front, size):
    return front[kept_rows(front, size)]


def test_a_line_is_halved_again_and_again():
    assert kept_rows(line(9), 5).tolist() == [0, 2, 4, 6, 8]
    assert kept_rows(line(9), 9).tolist() == kept_rows(line(9), None).tolist() == [*range(9)]


@pytest.mark.parametrize("front", fronts())
def test_thinning_keeps_the_ends_and_is_nested(front):
    hundred = thin(front, 100)
    assert len(np.unique(hundred, axis=0)) == 100
    assert (hundred.min(axis=0) == front.min(axis=0)).all()
    assert (hundred.max(axis=0) == front.max(axis=0)).all()
    for size in (1, 2, 3, 7, 50, 99):
        np.testing.assert_array_equal(thin(hundred, size), thin(front, size))


@pytest.mark.parametrize("front", fronts())
def test_neither_order_nor_units_matter(front):
    rng = np.random.default_rng(2)
    order, units = rng.permutation(len(front)), 10 ** rng.uniform(-6, 6, front.shape[1])
    moved = (front[order] + 3) * units
    assert sorted(order[kept_rows(moved, 40)]) == kept_rows(front, 40).tolist()


@pytest.mark.parametrize("objectives", [2, 3])
def test_a_penalty_does_not_flatten_its_objective(objectives):
    front = sphere_front(np.random.default_rng(3), 3000, objectives)
    plain, beside = (
        cdist(front, thin(its, 60)).min(1).max() for its in (front, with_penalty(front))
    )
    assert beside < 1.25 * plain


def test_the_largest_numbers_do_not_overflow():
    front = (line(9) - 4) / 4 * 1.7e308
    assert kept_rows(front, 5).tolist() == [0, 2, 4, 6, 8]
