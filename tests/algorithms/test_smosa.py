from math import exp

import numpy as np
import pytest

from mobench.algorithms import SMOSA
from mobench.algorithms.smosa import _candidates
from mobench.annealing import JUMP
from tests.rules import about, acceptance, position, state_of, step


@pytest.mark.parametrize(("after", "expected"), [((20, -10), exp(-1)), ((5, -6), 1)])
def test_gains_offset_losses(after, expected):
    assert acceptance(SMOSA(), step((0, 0), after), state_of(SMOSA())) == about(expected)


def test_a_move_into_the_archive_is_always_taken():
    move = step((0, 0), (900, -1))._replace(archived=True)
    assert acceptance(SMOSA(), move, state_of(SMOSA())) == 1


def walked():
    """A walk that alternates between (0, 7) and (20, 7): the deviations are 10 and 0."""
    state, rng = state_of(SMOSA("adaptive")), np.random.default_rng(0)
    assert all(SMOSA.accept(step((-1e6, 7), (i % 2 * 20, 7)), state, rng) for i in range(1000))
    return state, rng


def test_adaptive_temperatures_start_at_the_deviations_of_a_walk():
    state, _ = walked()
    assert state.temperatures == pytest.approx([10, 1])
    assert acceptance(SMOSA(), step((0, 0), (20, -1)), state) == about(exp(-1))


def test_adaptive_cooling_follows_200_acceptances_or_500_steps():
    state, rng = walked()
    for i in range(200):
        assert state.temperatures == pytest.approx([10, 1])
        SMOSA.accept(step((99, 7), (i % 2 * 40, 7)), state, rng)
    assert state.temperatures == pytest.approx([10 * exp(-0.7 * 10 / 20), 0.5])
    for _ in range(500):
        assert state.temperatures[1] == 0.5
        SMOSA.accept(step((0, 0), (1e9, 0)), state, rng)
    assert state.temperatures[1] == 0.25


def returns(annealer, archive, steps, progress=0.0):
    here, state, rng = position((0, 0), archive), state_of(annealer), np.random.default_rng(0)
    for number in range(steps):
        if SMOSA.steer(here, progress, state, rng) == JUMP:
            assert tuple(here.objectives) == tuple(archive[int(here.solution[0])])
            yield number, int(here.solution[0])


def test_adaptive_returns_come_a_tenth_sooner_each_time():
    times = [number for number, _ in returns(SMOSA("adaptive"), [(1, 1)], 11_000)]
    assert times[:4] == [1000, 1900, 2710, 3439]
    assert times[-1] - times[-2] == 10


def test_paced_returns_follow_the_budget():
    """Halfway from 1,000 to 10 is 100."""
    times = [number for number, _ in returns(SMOSA(return_interval=1000), [(1, 1)], 301, 0.5)]
    assert times == [100, 200, 300]


def test_in_the_end_the_bases_are_the_four_most_isolated_and_the_extremes():
    archive = np.random.default_rng(3).dirichlet([1, 1], 30) ** 3 * (1, 500)
    scaled = archive / np.ptp(archive, axis=0)
    isolation = ((scaled[:, None] - scaled) ** 2).sum(axis=(1, 2))
    expected = {*isolation.argsort()[-4:], *archive.argmin(axis=0)}
    bases = [base for _, base in returns(SMOSA(), archive, 3000, progress=1)]
    assert set(bases) == expected


@pytest.mark.parametrize("share", [0, 0.3, 1])
@pytest.mark.parametrize("size", [1, 5, 300])
def test_the_candidates_are_the_first_of_a_stable_ranking(size, share):
    points = np.random.default_rng(size).integers(0, 5, (size, 2)) * [1.0, 8.0]
    spans = np.ptp(points, axis=0).clip(1)
    isolation = (((points - points.mean(axis=0)) / spans) ** 2).sum(axis=1)
    ranked = np.argsort(-isolation, kind="stable")[: max(4, round(share * size))]
    assert _candidates(points, share).tolist() == sorted({*ranked, *points.argmin(axis=0)})


@pytest.mark.parametrize(("size", "held"), [(256, 0), (656, 9)])
def test_only_in_a_large_archive_do_the_bases_outlast_a_change(size, held):
    """400 more members hold a draw for 100 steps, and a return is made every 10."""
    archive = np.r_[np.zeros((4, 1)), np.ones((size - 4, 1))]
    here, state, rng = position((0,), archive), state_of(SMOSA(), 1), np.random.default_rng(0)
    bases = []
    while len(bases) < 15:
        if SMOSA.steer(here, 1.0, state, rng) == JUMP:
            bases.append(here.solution[0])
            here.front.points[:] = archive[::-1]
            SMOSA.accept(step((0,), (0,))._replace(archived=True), state, rng)
    assert sum(base < 4 for base in bases) == 1 + held
