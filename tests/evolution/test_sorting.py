import numpy as np
import pytest
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from mobench.compiling.compilation import compiled
from mobench.evolution import Members, binary_tournaments, contestants, order, ranks


@pytest.mark.parametrize("size", [0, 1, 2, 7, 100, 1000])
def test_order_is_numpys_stable_one(size):
    rng = np.random.default_rng(size)
    for values in (
        rng.normal(size=size),
        rng.integers(0, 4, size) * 1.0,
        np.exp(rng.normal(0, 50, size)),
        rng.choice([-np.inf, -1e308, 0.0, -0.0, 5e-324, 1, 1e308, np.inf], size),
        rng.choice([0, 5e-324, 1e-323], size),
        1 + 1e-12 * rng.random(size),
        np.full(size, np.inf),
        -np.arange(size) * 1.0,
    ):
        expected = np.argsort(values, kind="stable").tolist()
        assert compiled(order)(values).tolist() == expected


@pytest.mark.parametrize("objectives", [1, 2, 3, 5, 8])
@pytest.mark.parametrize("levels", [1, 3, 20, 10**6])
def test_ranks_are_pymoos(objectives, levels):
    rng = np.random.default_rng(levels)
    for size in (1, 2, 3, 30, 64, 65, 300):
        points = rng.integers(0, levels, (size, objectives)) * 1.0
        _, expected = NonDominatedSorting().do(points, return_rank=True)
        assert compiled(ranks)(points, size).tolist() == expected.tolist()
        last = np.sort(expected)[size // 3]
        some = compiled(ranks)(points, size // 3 + 1)
        assert np.minimum(some, last + 1).tolist() == np.minimum(expected, last + 1).tolist()


def test_infinite_points_come_last_and_nan_loses_no_row():
    points = np.array([[np.inf, np.inf], [0, np.inf], [np.inf, np.inf], [1, np.inf], [2, 0]])
    assert compiled(ranks)(points, 5).tolist() == [2, 0, 2, 1, 0]
    assert sorted(compiled(order)(np.array([np.nan, 1, np.nan, 0]))) == [0, 1, 2, 3]


def test_contestants_come_up_equally_often_and_in_any_order():
    drawn = compiled(contestants)(3, 18_001, np.random.default_rng(0))
    assert sorted(np.bincount(drawn)) == [6000, 6000, 6001]
    _, counts = np.unique(drawn[:-1].reshape(-1, 3), axis=0, return_counts=True)
    assert counts == pytest.approx([1000] * 6, abs=100)


def test_a_tournament_goes_by_violation_and_then_by_each_column():
    """Of four, the best wins all its bouts, the next two in three, and the third one in three."""
    fitness = np.array([[0.0, 0], [2, 0], [1, 5], [1, 4]])
    members = Members(np.zeros((4, 2)), np.array([1.0, 0, 0, 0]), fitness)
    parents = np.empty((3000, 2), dtype=np.int64)
    compiled(binary_tournaments)(members, parents, np.random.default_rng(0))
    assert np.bincount(parents.ravel()) == pytest.approx([0, 1000, 2000, 3000], abs=100)
