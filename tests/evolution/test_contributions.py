import moocore
import numpy as np
import pytest

from mobench.compiling.compilation import compiled
from mobench.evolution import leading_fronts, least_contributors


def sphere(size, n_obj, rng):
    points = np.abs(rng.normal(size=(size, n_obj)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def by_brute_force(points, reference, count):
    def volume(rows):
        return moocore.hypervolume(points[rows], ref=[reference] * points.shape[1]) if rows else 0

    left, dropped = list(range(len(points))), []
    for _ in range(count):
        without = [volume(left[:i] + left[i + 1 :]) for i in range(len(left))]
        dropped.append(left.pop(int(np.argmax(without))))
    return dropped


@pytest.mark.parametrize(("n_obj", "size"), [(2, 40), (3, 40), (4, 30), (6, 16), (10, 9)])
@pytest.mark.parametrize("reference", [1.1, 3.0])
def test_each_dropped_point_is_the_one_whose_loss_costs_least(n_obj, size, reference):
    points = sphere(size, n_obj, np.random.default_rng(n_obj))
    dropped = compiled(least_contributors)(points, reference, size - 1)
    assert dropped.tolist() == by_brute_force(points, reference, size - 1)


@pytest.mark.parametrize("n_obj", [2, 3, 4, 5])
def test_of_equal_contributors_the_earliest_goes(n_obj):
    """Whole numbers make volumes exact, with copies, and points on and beyond the reference."""
    for seed in range(10):
        points = np.random.default_rng(seed).multinomial(8, [1 / n_obj] * n_obj, 16).astype(float)
        for reference in (4.0, 9.0):
            dropped = compiled(least_contributors)(points, reference, 15)
            assert dropped.tolist() == by_brute_force(points, reference, 15)


def test_a_front_in_one_objective_is_all_copies():
    assert compiled(least_contributors)(np.zeros((4, 1)), 11.0, 3).tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("places", "rows", "settled"),
    [(1, [1, 4], 0), (2, [1, 4], 0), (3, [1, 4, 0, 3], 2), (5, [1, 4, 0, 3, 2], 4)],
)
def test_the_leading_fronts_just_fill_the_places(places, rows, settled):
    found = leading_fronts(np.array([1, 0, 2, 1, 0]), places)
    assert (found[0].tolist(), found[1]) == (rows, settled)
