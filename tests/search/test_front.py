import pickle
import subprocess
import sys

import numpy as np
import pytest

from mobench.compiling.compilation import compiled, kernel
from mobench.search import box_tree
from mobench.search.front import enlarged_front, new_front, offer


@kernel
def offer_all(front, points, violations, slots):
    for row in range(len(points)):
        if front.size[0] == len(front.slots):
            return row
        slots[row] = offer(front, points[row], violations[row])
    return len(points)


def offered(points, violations=None, growth=1, run=None):
    """The front, which never has more than `growth` rows to spare, and each point's slot."""
    violations = np.zeros(len(points)) if violations is None else violations
    front, slots, done = new_front(points.shape[1], 1), np.zeros(len(points), dtype=int), 0
    run = run or compiled(offer_all)
    while (done := done + run(front, points[done:], violations[done:], slots[done:])) < len(points):
        front = enlarged_front(front, len(front.slots) + growth)
    return front, slots


def check(points, violations=None, **options):
    """Against a plain list, in which the last member fills each gap."""
    front, slots = offered(points, violations, **options)
    members, least = [], np.inf
    for number, point in enumerate(points):
        violation = 0 if violations is None else violations[number]
        enters = np.isfinite([*point, violation]).all() and violation <= least
        if enters and violation < least:
            members, least = [], violation
        others = points.take(members, axis=0)
        enters = enters and not (others <= point).all(axis=1).any()
        assert (slots[number] >= 0) == enters
        if enters:
            for row in np.flatnonzero((point <= others).all(axis=1))[::-1]:
                members[row] = members[-1]
                members.pop()
            members.append(number)
    assert front.points[: front.size[0]].tolist() == points[members].tolist()
    assert front.slots[: front.size[0]].tolist() == slots[members].tolist()
    assert sorted(front.slots) == list(range(len(front.slots)))


def sphere(count, k, noise=0.0):
    rng = np.random.default_rng(k)
    points = abs(rng.normal(size=(count, k)))
    radii = 1 + noise * rng.random(count) * np.linspace(1, 0, count)
    return points * (radii / np.linalg.norm(points, axis=1))[:, None]


def waves(count, k):
    """Whole fronts, each of which wipes out much or all of the last."""
    return sphere(count, k) * (0.9 ** (np.arange(count) // 200))[:, None]


SHAPES = {
    "converging": lambda k: sphere(700, k, 0.05),
    "ties": lambda k: np.round(sphere(700, k, 0.1) * (600 // k**2)),
    "sorted": lambda k: np.sort(sphere(500, k).view([("", float)] * k), axis=0).view(float),
    "constant objective": lambda k: sphere(500, k) * (np.arange(k) > 0),
    "scales": lambda k: sphere(500, k, 0.02) * np.resize([1e-320, 1e300, -1.0], k),
    "extents overflow": lambda k: (2 * sphere(500, k) - 1) * 1.79e308,
    "waves": lambda k: waves(900, k),
}


@pytest.mark.parametrize("k", range(1, 9))
@pytest.mark.parametrize("shape", SHAPES)
def test_members_and_their_order_are_those_of_a_plain_list(shape, k):
    check(SHAPES[shape](k), growth=1 if k % 2 else 300)


def test_a_front_that_slides_along_a_curve_reuses_its_room():
    """Old members leave as new ones arrive elsewhere, which uses up the nodes again and again."""
    time = np.arange(4000.0)
    check(np.c_[-time, (time % 150) - time // 150 / 2], growth=10)
    check(np.c_[-time, (time % 150) - time // 150 / 2, -(time % 7)], growth=10)


def test_less_violation_starts_afresh_unless_the_point_has_failed():
    rng, points = np.random.default_rng(0), sphere(900, 3)
    violations = 2.0 - np.arange(900) // 300 + (rng.random(900) < 0.2)
    points[rng.integers(0, 900, 30), 1] = np.resize([np.nan, np.inf, -np.inf], 30)
    points[300, 0], violations[[0, 1, 400]] = np.nan, [np.inf, np.nan, np.nan]
    check(points, violations)


def test_python_does_what_compiled_code_does():
    points = waves(420, 3)
    fronts = [offered(points, growth=500, run=run)[0] for run in (None, offer_all)]
    for one, other in zip(*fronts, strict=True):
        np.testing.assert_array_equal(one, other)


@pytest.mark.parametrize("order", ["random", "sorted"])
def test_a_search_opens_few_nodes_whatever_the_order_and_the_units(order):
    points = sphere(20_000, 3) * [1e-100, 1, 1e100]
    points = points[np.argsort(points[:, 0])] if order == "sorted" else points
    front, _ = offered(points, growth=20_000)
    tree = box_tree.tree_in(front.boxes, front.links, len(front.slots))
    inner = tree.entries[: front.boxes[:, 0].size].reshape(len(front.boxes), -1) > 0
    ideals = front.boxes.transpose(0, 2, 1)[inner][:, :3]
    assert len(ideals) > 20_000 / 16
    assert np.mean([(ideals <= point).all(axis=1).sum() for point in points[::200]]) < 20


def test_a_pickled_front_takes_points_in_a_process_that_never_made_one():
    front = enlarged_front(offered(sphere(100, 3))[0], 101)
    program = (
        "import pickle, sys, numpy\n"
        "from mobench.compiling.compilation import compiled\n"
        "from mobench.search.front import offer\n"
        "front = pickle.load(sys.stdin.buffer)\n"
        "print(front.size[0], compiled(offer)(front, numpy.zeros(3), 0.0) >= 0, front.size[0])"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], input=pickle.dumps(front))
    assert printed.split() == [b"100", b"True", b"1"]
