"""Measured hypervolumes and their errors, against inclusion and exclusion."""

import moocore
import numpy as np
import pytest

from mobench.indicators import hypervolume
from mobench.indicators.sampled_volume import union_volume
from mobench.indicators.volume import (
    estimated_hypervolume,
    exact_is_affordable,
    measured_hypervolume,
    ray_hypervolume,
)
from tests.records import sphere_front

SHAPES = ("sphere", "inverted", "linear", "degenerate", "clustered")


def shaped(shape, size, objectives, seed=1):
    rng = np.random.default_rng(seed)
    sphere = sphere_front(rng, size, objectives)
    angles = rng.random((size, 1)) * np.pi / 2
    near = np.abs(sphere[rng.integers(3, size=size)] + 0.01 * rng.normal(size=sphere.shape))
    return {
        "sphere": sphere,
        "inverted": 1 - sphere,
        "linear": rng.dirichlet(np.ones(objectives), size),
        "degenerate": np.hstack([np.cos(angles)] * (objectives - 1) + [np.sin(angles)]),
        "clustered": 1 - near / np.linalg.norm(near, axis=1, keepdims=True),
    }[shape]


def by_inclusion_and_exclusion(boxes):
    sides, signs = np.full((1, boxes.shape[1]), np.inf), np.array([-1.0])
    for box in boxes:
        sides, signs = np.vstack([sides, np.minimum(sides, box)]), np.append(signs, -signs)
    return float(signs[1:] @ sides[1:].prod(axis=1))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objectives", [12, 20, 31, 40])
def test_an_estimate_lies_within_its_error_which_is_small(shape, objectives):
    front = shaped(shape, 17, objectives)
    value, error = measured_hypervolume(front, np.full(objectives, 1.1))
    assert abs(value - by_inclusion_and_exclusion(1.1 - front)) < error < 0.04 * value


@pytest.mark.parametrize("shape", SHAPES)
def test_sampling_a_large_front_finds_its_exact_volume(shape):
    front = shaped(shape, 2200, 4)
    value, error = union_volume(1.1 - front)
    assert abs(value - hypervolume(front, [1.1] * 4)) < error < 0.02 * value


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("size", "objectives"), [(150, 6), (60, 7), (35, 8), (22, 10), (16, 13)])
def test_an_affordable_front_is_measured_exactly(shape, size, objectives):
    front, corner = shaped(shape, size, objectives).round(2), np.full(objectives, 1.1)
    expected = moocore.hypervolume(front, ref=corner)
    assert measured_hypervolume(front, corner) == (pytest.approx(expected, rel=1e-10), 0)


def test_sixteen_points_in_31_objectives_are_exact_and_do_not_take_minutes():
    front, corner = shaped("sphere", 16, 31), np.full(31, 1.1)
    expected = pytest.approx(by_inclusion_and_exclusion(corner - front), rel=1e-10)
    assert measured_hypervolume(front, corner) == (expected, 0)
    assert hypervolume(np.vstack([front, corner + 1]), corner) == expected


def test_only_undominated_points_inside_the_corner_count_towards_the_cost():
    front, corner = shaped("sphere", 10, 12), np.full(12, 1.1)
    padded = np.vstack([front, front + 0.01, shaped("sphere", 50, 12) + 1.1])
    assert not exact_is_affordable(padded)
    assert measured_hypervolume(padded, corner) == (pytest.approx(hypervolume(front, corner)), 0)


@pytest.mark.parametrize("front", [[], np.empty((0, 2)), [[4, 0]], [[5, 5]]])
def test_nothing_inside_the_corner_is_exactly_zero(front):
    assert measured_hypervolume(front, [4, 4]) == (0, 0)


def test_one_objective_is_a_length():
    assert measured_hypervolume([[3], [1]], [4]) == (3, 0)


def test_an_estimate_depends_on_neither_the_order_of_rows_nor_units():
    front, corner = shaped("inverted", 40, 12), np.full(12, 1.1)
    found = measured_hypervolume(front, corner)
    assert measured_hypervolume(front[::-1], corner) == found
    assert estimated_hypervolume(front, corner) == found.value
    units = 2.0 ** np.arange(-60, 60, 10)
    assert measured_hypervolume(front * units, corner * units) == tuple(
        units.prod() * np.array(found)
    )


def test_the_ray_estimate_is_still_moocores():
    front, corner = shaped("inverted", 17, 20), np.full(20, 1.1)
    expected = moocore.hv_approx(front, ref=corner, nsamples=65_536, method="Rphi-FWE+")
    assert ray_hypervolume(front, corner) == expected


def test_an_exact_hypervolume_in_32_objectives_is_refused_with_a_remedy():
    with pytest.raises(ValueError, match="at most 31 objectives, not 32; use igd_plus"):
        hypervolume(np.zeros((1, 32)), np.ones(32))
