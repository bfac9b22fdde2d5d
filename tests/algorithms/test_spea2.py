import warnings

import numpy as np
import pytest
from pymoo.algorithms.moo import spea2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from scipy.spatial.distance import cdist

from mobench.algorithms import SPEA2
from mobench.compiling.compilation import compiled
from mobench.evolution import Pool, jitable, new_normalisation

survive = compiled(jitable(SPEA2.survive))


def survivors(points, places, state):
    size = len(points)
    pool = Pool(points, np.zeros(size), 0, places, np.zeros((size, 3)), np.arange(size))
    rows = survive(pool, state, np.random.default_rng(0))
    return rows, pool.fitness[rows]


class SharedScale:
    """pymoo's survival on our scale, which test_normalisation.py compares with its own."""

    def __init__(self, state):
        self.state = state

    def update(self, F):
        ideal, _, nadir, self.extreme_points = self.state
        self.ideal_point, self.nadir_point = ideal, np.where(nadir > ideal, nadir, ideal + 1)


def check(points, places, state, survival):
    rows, fitness = survivors(points, places, state)
    pop = Population.new(X=np.arange(len(points)), F=points)
    with warnings.catch_warnings():
        theirs = survival.do(Problem(n_obj=points.shape[1]), pop, n_survive=places)
    assert len(set(rows)) == places
    np.testing.assert_allclose(fitness, np.column_stack(pop[rows].get(*SPEA2.fitness_names)))
    np.testing.assert_allclose(np.sort(fitness[:, 0]), np.sort(theirs.get("SPEA_F")))
    if not fitness[:, 1].any():
        assert sorted(rows) == sorted(theirs.get("X"))


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 8])
@pytest.mark.parametrize("kind", ["cloud", "front", "copies", "constant"])
def test_it_keeps_the_survivors_that_pymoos_would(objectives, kind):
    rng, state = np.random.default_rng(objectives), new_normalisation(objectives)
    survival = spea2.SPEA2Survival(normalize=True)
    survival.norm = SharedScale(state)
    for size, places in [(70, 30), (110, 10), (21, 20), (20, 20), (3, 2), (2, 1), (1, 1)]:
        points = rng.random((size, objectives))
        if kind != "cloud":
            points /= points.sum(axis=1, keepdims=True)
            points[::5] += 0.1
        if kind == "copies":
            points = points[rng.integers(0, 1 + size // 4, size)]
        if kind == "constant":
            points[:, 0] = 7
        check(points, places, state, survival)


def test_it_remembers_its_scale_as_pymoos_does():
    rng, state = np.random.default_rng(0), new_normalisation(3)
    survival = spea2.SPEA2Survival(normalize=True)
    for offset in (0.2, 0, 0.3, 0.1):
        check((rng.dirichlet([0.3] * 3, 60) + offset) * [1, 5, 30], 25, state, survival)


@pytest.mark.parametrize("objectives", [2, 3])
def test_equal_distances_are_told_apart_by_the_next(objectives):
    """A lattice with a range of 16, so that no rounding parts the ties."""
    rng = np.random.default_rng(0)
    points = rng.multinomial(16, [1 / objectives] * objectives, 60).astype(float)
    points[:objectives] = 16 * np.eye(objectives)
    distances, left = cdist(points, points), list(range(60))
    while len(left) > 1:
        left.remove(min(left, key=lambda row: sorted(distances[row, left])))
        assert sorted(survivors(points, len(left), new_normalisation(objectives))[0]) == left
