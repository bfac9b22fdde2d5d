import tracemalloc

import numpy as np
import pytest

from mobench.indicators import coverage_sums as module
from mobench.indicators.coverage_sums import coverage_sums
from mobench.indicators.dominance import non_dominated
from tests.records import sphere_front

WAYS = {"steps or bits": {}, "sweep or search": {"_MOST_WITHOUT_SWEEP": 0, "_MOST_FOR_BITS": 0}}


def brute_coverage(front, other):
    if not len(front) or not len(other):
        return float(len(front) > 0)
    return (front[:, None] <= other).all(axis=2).any(axis=0).mean()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("objectives", [1, 2, 3, 5])
def test_every_way_agrees_with_brute_force_on_tied_and_empty_fronts(monkeypatch, objectives, way):
    for name, value in WAYS[way].items():
        monkeypatch.setattr(module, name, value)
    rng = np.random.default_rng(objectives)
    spheres = (
        sphere_front(rng, rng.integers(150), objectives, rng.uniform(20, 24)) for _ in range(30)
    )
    fronts = [np.empty((0, objectives)), *(non_dominated(np.round(front)) for front in spheres)]
    groups = rng.choice([0, 1, 3], len(fronts))
    matrix = np.array([[brute_coverage(front, other) for other in fronts] for front in fronts])
    expected = np.column_stack([matrix[:, groups == group].sum(axis=1) for group in range(4)])
    assert coverage_sums(fronts, groups, 4) == pytest.approx(expected, abs=1e-13)


def test_the_sweep_gives_exactly_all_and_exactly_nothing():
    good = np.array([[0.0, 2], [1, 1], [2, 0]])
    sums = coverage_sums([good] * 700 + [good + 5] * 600, np.repeat([0, 1], [700, 600]), 2)
    assert (sums[0].tolist(), sums[-1].tolist()) == ([700, 600], [0, 600])


@pytest.mark.parametrize("objectives", [2, 3])
def test_no_matrix_of_all_the_runs_is_held(objectives):
    runs = 2000
    fronts = list(np.random.default_rng(1).random((runs, 1, objectives)))
    tracemalloc.start()
    coverage_sums(fronts, np.arange(runs) % 2, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * runs**2 / 2
