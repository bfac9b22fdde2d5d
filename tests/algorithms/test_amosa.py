"""The archive spans 10 in the first objective and 100 in the second; the temperature is 0.1."""

from math import exp

import numpy as np
import pytest
from scipy.cluster.hierarchy import cut_tree, linkage

from mobench import InputError
from mobench.algorithms import AMOSA
from mobench.annealing import JUMP, RESTART
from mobench.annealing.clustering import representatives, single_linkage
from tests.rules import TRIALS, about, acceptance, position, state_of, step

ARCHIVE = [(0, 100), (2, 40), (4, 20), (10, 0)]


def started(archive=ARCHIVE, **options):
    """The start is over, and its climbs ended on the archive's points."""
    state, rng, climbs = state_of(AMOSA(**options)), np.random.default_rng(0), 0
    while True:
        number = climbs % len(archive)
        answer = AMOSA.steer(position(archive[number], solution=number), 0, state, rng)
        climbs += answer == RESTART
        if answer == JUMP:
            return state, rng


def members(state):
    return sorted(map(tuple, state.members.points[: state.counts[0]]))


def move(before, after):
    return step(before, after, first=0.1, last=0.1)


@pytest.mark.parametrize(
    ("before", "after", "amount"),
    [
        ((4, 20), (5, 50), (0.03 + 0.03 + 0.03) / 3),  # x is a member, and counts twice
        ((1, 70), (1, 90), 0.2),  # an unchanged objective is no factor
        ((0, 100), (6, 60), (0.08 + 0.08) / 2),
        ((10, 0), (20, 10), (0.05 + 0.05) / 2),  # y widens the first range to 20
        ((4, 20), (4, 20), 0),
    ],
)
def test_a_dominated_move_is_taken_by_its_mean_amount(before, after, amount):
    expected = 1 / (1 + exp(amount / 0.1))
    assert acceptance(AMOSA(), move(before, after), started()[0]) == about(expected)


def test_the_printed_exponent_multiplies():
    state, _ = started(exponent="multiplied")
    hot = step((1, 70), (1, 90), first=5, last=5)
    assert acceptance(AMOSA(), hot, state) == about(1 / (1 + exp(1)))


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ((0, 100), (1, 70), [*ARCHIVE, (1, 70)]),
        ((0, 100), (2, 20), [(0, 100), (2, 20), (10, 0)]),
        ((4, 20), (3, 20), [(0, 100), (2, 40), (3, 20), (10, 0)]),
        ((0, 100), (4, 20), ARCHIVE),
    ],
)
def test_a_move_that_nothing_dominates_is_taken_and_archived(before, after, expected):
    state, rng = started()
    assert AMOSA.accept(move(before, after), state, rng)
    AMOSA.steer(position(after), 0, state, rng)
    assert members(state) == sorted(expected)


def test_a_better_move_may_give_way_to_its_least_dominator():
    """(2, 40) dominates (9, 80) by 0.28, and (4, 20) by 0.3."""
    state, rng = started()
    jumps = 0
    for _ in range(TRIALS):
        assert AMOSA.accept(move((10, 90), (9, 80)), state, rng)
        here = position((9, 80))
        if AMOSA.steer(here, 0, state, rng) == JUMP:
            jumps += 1
            assert (*here.solution, *here.objectives) == (1, 2, 40)
    assert jumps / TRIALS == about(1 / (1 + exp(-0.28)))


def test_the_start_climbs_and_takes_at_most_a_fifth_of_the_budget():
    state, rng = state_of(AMOSA()), np.random.default_rng(0)
    taken = [AMOSA.accept(move((1, 1), after), state, rng) for after in [(0, 1), (1, 1), (0, 2)]]
    assert taken == [True, False, False]
    answers = [AMOSA.steer(position((1, 1)), i / 200, state, rng) for i in range(200)]
    assert {i: answer for i, answer in enumerate(answers) if answer} == {20: RESTART, 41: JUMP}


def test_past_the_soft_limit_each_cluster_keeps_its_centre():
    state, rng = started([(0, 100), (10, 0)], hard_limit=2, soft_limit=5)
    for size, point in zip((3, 4, 5, 2), [(1, 90), (2, 80), (9, 10), (8, 20)], strict=True):
        AMOSA.accept(move((0, 100), point), state, rng)
        AMOSA.steer(position(point), 0, state, rng)
        assert len(members(state)) == size
    assert members(state) == [(1, 90), (9, 10)]


@pytest.mark.parametrize("clusters", [1, 2, 9, 40, 50])
def test_single_linkage_agrees_with_scipy(clusters):
    points = np.random.default_rng(clusters).random((40, 3))
    ours = single_linkage(points, clusters)
    theirs = cut_tree(linkage(points), min(clusters, 40)).ravel()
    assert ((ours[:, None] == ours) == (theirs[:, None] == theirs)).all()
    assert sorted(theirs[representatives(points, clusters)]) == sorted(set(theirs))


def test_smoothed_points_are_compared_and_true_ones_kept():
    state, rng = started()
    AMOSA.accept(move((0, 100), (-1, -1)), state, rng)
    AMOSA.steer(position((50, 50)), 0, state, rng)
    assert members(state) == [(50, 50)]
    assert not AMOSA.accept(step((-1, -1), (7, 7), first=1e-9, last=1e-9), state, rng)
    AMOSA.accept(move((9, 9), (8, 8)), state, rng)
    AMOSA.steer(position((40, 40)), 0, state, rng)
    assert members(state) == [(50, 50)]


def test_limits_in_the_wrong_order_are_refused():
    with pytest.raises(InputError, match="hard_limit 300 is above"):
        AMOSA(hard_limit=300)
