import warnings

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import HyperplaneNormalization

from mobench.compiling.compilation import compiled
from mobench.evolution import new_normalisation, normalise


@pytest.mark.parametrize("objectives", [1, 2, 3, 5, 8])
@pytest.mark.parametrize("whole", [False, True])
def test_it_follows_pymoos_from_generation_to_generation(objectives, whole):
    """Where two axes share an extreme point, pymoo's plane is rounding noise or none."""
    rng, compared = np.random.default_rng(objectives), 0
    for _ in range(20):
        ours, theirs = new_normalisation(objectives), HyperplaneNormalization(objectives)
        for offset in (3, 1, 2, 0):
            points = rng.dirichlet([0.2] * objectives, 40) * rng.uniform(1, 3, (40, 1)) + offset
            points *= np.arange(1, objectives + 1)
            front = np.flatnonzero(moocore.is_nondominated(points) | whole)
            scaled = compiled(normalise)(ours, points, front)
            with warnings.catch_warnings():
                theirs.update(points, front)
            assert ours.extremes.tolist() == theirs.extreme_points.tolist()
            if len(np.unique(ours.extremes, axis=0)) == objectives:
                ideal, nadir = theirs.ideal_point, theirs.nadir_point
                np.testing.assert_allclose(scaled, (points - ideal) / (nadir - ideal), rtol=1e-6)
                compared += 1
    assert compared > 20


def test_without_a_plane_the_nadir_is_the_fronts_worst_and_then_the_populations():
    points = np.array([[1.0, 1, 7], [3, 5, 7]])
    scaled = compiled(normalise)(new_normalisation(3), points, np.array([0]))
    assert scaled.tolist() == [[0, 0, 0], [1, 1, 0]]
