import json
from math import exp

import numpy as np
import pytest
from pymoo.optimize import minimize

from mobench import InputError
from mobench.algorithms import MOSARTSPlus, RandomSearch
from mobench.algorithms.mosarts_plus import BLOCK, _choose, _pace, _regulate
from mobench.annealing import JUMP, STAY
from mobench.execution.provenance import resolved_parameters
from tests.rules import about, acceptance, position, state_of, step
from tests.scheduling import all_schedules, mill, non_dominated, random_problem

ARCHIVE = [(0, 10), (4, 4), (7, 2.2), (10, 0)]


def aimed(weights, **options):
    """In an epoch at a temperature of 0.5, where each objective has a range of 10."""
    state = state_of(MOSARTSPlus(**options))
    state.weights[:], state.epoch["temperature"] = np.divide(weights, 10), 0.5
    return state


def look(state, here, progress, rng):
    """The answer at the end of a block of steps."""
    answers = [MOSARTSPlus.steer(here, progress, state, rng) for _ in range(BLOCK)]
    assert set(answers[:-1]) == {STAY}
    return answers[-1]


@pytest.mark.parametrize(
    ("after", "probability"),
    [((10, 0), exp(-0.25 / 0.5)), ((-10, 10), exp(-0.5 / 0.5)), ((10, -4), 1), ((0, 0), 1)],
)
def test_a_move_is_judged_by_the_epochs_weighted_sum(after, probability):
    state = aimed([0.25, 0.75])
    assert acceptance(MOSARTSPlus(), step((0, 0), after), state) == about(probability)


def test_the_first_epoch_starts_from_the_best_member_under_equal_weights():
    state, here = state_of(MOSARTSPlus()), position((20, 20), ARCHIVE)
    assert look(state, here, 0.01, np.random.default_rng(0)) == JUMP
    assert (here.solution[0], *here.objectives) == (1, 4, 4)


def test_each_objective_then_has_an_epoch_of_its_own_which_no_memory_records():
    state, here = state_of(MOSARTSPlus(memories="both")), position((20, 20), ARCHIVE)
    rng, starts = np.random.default_rng(0), []
    look(state, here, 0.01, rng)
    for progress in (0.2, 0.4):
        state.epoch["share"] = 0
        assert look(state, here, progress, rng) == JUMP
        starts.append((*here.objectives, *(state.weights > 0)))
    assert starts == [(0, 10, True, False), (10, 0, False, True)]
    state.epoch["share"] = 0
    look(state, here, 0.6, rng)
    assert state.weights.all()
    assert not state.effort.any()


@pytest.mark.parametrize(("progress", "members"), [(0.5, {0, 1, 3}), (0.9, {0, 1, 2, 3})])
def test_epochs_start_from_supported_members_and_polishing_from_all(progress, members):
    """(7, 2.2) lies above the line from (4, 4) to (10, 0), so no weighted sum prefers it."""
    state, here = state_of(MOSARTSPlus()), position((20, 20), ARCHIVE)
    rng, starts = np.random.default_rng(0), set()
    for _ in range(300):
        state.epoch["share"] = state.epoch["start"] = 0
        state.epoch["number"] = 3
        assert look(state, here, progress, rng) == JUMP
        starts.add(here.solution[0])
    assert starts == members


@pytest.mark.parametrize(
    ("options", "scores"),
    [
        ({"memories": "long-term"}, (0.2, 0.05, 0.0125)),
        ({"memories": "short-term"}, (0, 0.8, 0.4)),
        ({"memories": "both"}, (0.2, 0.85, 0.4125)),
        ({}, 8 * (1,)),
    ],
)
def test_the_memories_favour_the_neglected_and_the_successful_direction(options, scores):
    """0.2 F1 + 0.8 F2 is 0.2 + 0, 0.05 + 0.8 and 0.0125 + 0.4, and about 0 for the rest."""
    state, rng = state_of(MOSARTSPlus(**options)), np.random.default_rng(0)
    state.effort[:], state.success[:] = 50, 0
    state.effort[:3], state.success[:3] = (3, 4, 5), (0, 2, 1)
    shares = np.bincount([_choose(state, rng) for _ in range(6000)]) / 6000
    assert shares.tolist() == [about(score / sum(scores)) for score in scores]


def test_an_epoch_is_remembered_by_how_far_it_lowered_its_cost():
    """It began at a cost of 1, and (4, 4) now costs 0.4: the memory averages 0.6 with 0.1."""
    state = aimed([0.5, 0.5], memories="both")
    state.epoch["number"], state.epoch["direction"], state.epoch["first_cost"] = 4, 3, 1
    look(state, position((20, 20), ARCHIVE), 0.5, np.random.default_rng(0))
    assert state.effort.tolist() == [0, 0, 0, 1, 0, 0, 0, 0]
    assert state.success.tolist() == pytest.approx([0.1, 0.1, 0.1, 0.35, 0.1, 0.1, 0.1, 0.1])


def test_the_number_of_epochs_follows_from_the_budget():
    """A million steps on 25 variables: 25 + 2.2 * 1000 / 25 = 113, and 2 + 88 / 8 for the first."""
    state = state_of(MOSARTSPlus())
    state.epoch["steps"] = 1000
    for number, epochs in ((1, 13), (2, 13), (3, 13), (4, 113)):
        state.epoch["number"] = number
        _pace(state, 25, 0.001)
        assert state.epoch["share"] == pytest.approx(1 / epochs)


def test_on_a_small_budget_the_ends_leave_room_for_other_directions():
    """10,000 steps on 220 variables: the first epoch has 1 / 2.125, and each end half of 0.3."""
    state = state_of(MOSARTSPlus())
    state.epoch["steps"] = 1000
    for number, share in ((1, 1 / 2.125), (2, 0.15)):
        state.epoch["number"] = number
        _pace(state, 220, 0.1)
        assert state.epoch["share"] == pytest.approx(share)


@pytest.mark.parametrize(("taken", "factor"), [(0, exp(0.4)), (2, 1), (5, exp(-0.6))])
def test_the_thermostat_steers_towards_the_wanted_share_of_uphill_moves(taken, factor):
    """A tenth of 20 uphill moves are wanted at the start of the epoch."""
    state = aimed([0.5, 0.5])
    state.epoch["heat"], state.epoch["response"] = 0.1, 0.2
    state.epoch["uphill"], state.epoch["taken"] = 20, taken
    _regulate(state, 0.0)
    assert state.epoch["temperature"] == pytest.approx(0.5 * factor)


def test_the_last_part_of_a_run_takes_only_what_enters_the_archive():
    state, rng = aimed([0.5, 0.5]), np.random.default_rng(0)
    assert look(state, position((20, 20), ARCHIVE), 0.9, rng) == JUMP
    assert not MOSARTSPlus.accept(step((9, 9), (8, 8)), state, rng)
    assert MOSARTSPlus.accept(step((4, 4), (3, 9))._replace(archived=True), state, rng)


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_the_whole_front_of_a_small_order_book(seed):
    problem = random_problem(seed, 6, 2)
    found = minimize(problem, MOSARTSPlus(), ("n_eval", 100_000), seed=seed).F
    exact = non_dominated(problem.evaluate(all_schedules(problem)))
    assert found.tolist() == exact.tolist()


def test_a_hundredth_of_the_budget_covers_random_search():
    ours = minimize(mill(), MOSARTSPlus(), ("n_eval", 5000), seed=1).F
    floor = minimize(mill(), RandomSearch(), ("n_eval", 500_000), seed=1).F
    assert (ours[:, None] <= floor).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize(("name", "value"), [("initial_temperature", 1), ("units", "raw")])
def test_temperatures_are_refused_and_not_ignored(name, value):
    with pytest.raises(InputError, match=f"sets its own temperatures; leave out {name}"):
        MOSARTSPlus(**{name: value})


def test_provenance_claims_no_temperatures():
    recorded = json.loads(resolved_parameters(MOSARTSPlus(), {}))
    assert (recorded["initial_temperature"], recorded["final_temperature"]) == (None, None)
    assert recorded["memories"] == "none"


def test_a_given_constant_replaces_the_plans_and_is_recorded_with_the_others():
    algorithm = MOSARTSPlus(polish=0, depth=3)
    assert state_of(algorithm).plan == MOSARTSPlus.plan._replace(polish=0.0, depth=3.0)
    recorded = json.loads(resolved_parameters(algorithm, {}))
    assert [recorded[name] for name in ("polish", "depth", "heat")] == [0, 3, 0.1]


@pytest.mark.parametrize("given", [{"heat": 0}, {"heat": 2}, {"ends": -1}, {"depth": "deep"}])
def test_a_constant_out_of_its_range_is_refused(given):
    with pytest.raises(InputError, match=f"{next(iter(given))} must be a number"):
        MOSARTSPlus(**given)
