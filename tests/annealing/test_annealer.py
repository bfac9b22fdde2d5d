"""The shared loop, seen through small rules, on a problem that runs interpreted."""

import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench import InputError
from mobench.algorithms import MOSA
from mobench.annealing import JUMP, STAY, Annealer
from mobench.problems import ParallelMachines
from mobench.problems.parallel_machines import Instance
from tests.scheduling import mill, random_fields


class Watcher(Annealer):
    """Takes every move, and keeps what it was shown."""

    def new_state(self, problem, rng):
        return []

    @staticmethod
    def accept(step, state, rng):
        state.append(step._replace(**{k: getattr(step, k).copy() for k in step._fields[:3]}))
        return True


class Homing(Annealer):
    """Always starts again from the archive's first member, and counts when it stood elsewhere."""

    def new_state(self, problem, rng):
        return np.zeros(2)

    @staticmethod
    def steer(position, progress, state, rng):
        if position.front.size[0] == 0:
            return STAY
        for i in range(len(position.solution)):
            position.solution[i] = position.solutions[position.front.slots[0], i]
        for i in range(len(position.objectives)):
            position.objectives[i] = position.front.points[0, i]
        state[0] = position.objectives[0]
        return JUMP

    @staticmethod
    def accept(step, state, rng):
        state[1] += step.before[0] != state[0]
        return True


class Holey(Problem):
    def __init__(self):
        super().__init__(n_var=1, n_obj=2, xl=0, xu=1)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.where(x < 0.5, np.nan, np.hstack([x, 1 - x]))


def watched(termination, problem=None, **parameters):
    problem = problem or get_problem("zdt1", n_var=3)
    return minimize(problem, Watcher(**parameters), termination, seed=1).algorithm.state


def test_progress_runs_evenly_from_0_to_1_after_the_warm_up():
    """Of 200 evaluations, the start and 20 moves sample the scales."""
    progress = [step.progress for step in watched(("n_eval", 200))]
    assert progress == pytest.approx(np.arange(179) / 179)


def test_under_another_termination_the_horizon_sets_the_pace():
    steps = watched(("n_gen", 4), horizon=201, units="raw")
    assert [steps[100].progress, steps[-1].progress] == pytest.approx([0.5, 1])


def test_without_a_termination_the_run_ends_at_the_horizon():
    assert minimize(mill(), MOSA(horizon=777), seed=1).algorithm.evaluator.n_eval == 777


def test_under_a_time_limit_cooling_follows_the_clock(monkeypatch):
    problem, now = get_problem("zdt1", n_var=3), [0.0]
    problem.callback = lambda X, out: now.append(now[-1] + 0.01)
    monkeypatch.setattr("time.time", lambda: now[-1])
    steps = watched(("time", 2.995), problem, units="raw")
    assert [step.progress for step in steps] == pytest.approx(np.arange(2, 301) / 300, abs=0.01)


def test_units_are_raw_or_percent_on_request():
    for step in watched(("n_eval", 30), units="raw"):
        assert step.delta == pytest.approx(step.after - step.before)
    for step in watched(("n_eval", 30), units="percent"):
        assert step.delta == pytest.approx(100 * (step.after / step.before - 1))


def test_minutes_and_hours_give_the_same_search():
    fields = random_fields(4, 15, 2)
    times = ("processing", "release", "due", "setup", "initial_setup")
    minutes = fields | {key: np.array(fields[key]) * 60 for key in times}
    hours, minutes = (
        minimize(ParallelMachines(Instance(**keys)), MOSA(), ("n_eval", 20_000), seed=1)
        for keys in (fields, minutes)
    )
    assert hours.X.tolist() == minutes.X.tolist()


def test_a_rule_sees_only_feasible_moves():
    """TNK's objectives are its variables."""
    problem = get_problem("tnk")
    points = np.array([(step.before, step.after) for step in watched(("n_eval", 600), problem)])
    assert len(points) > 50
    assert (problem.evaluate(points.reshape(-1, 2), return_values_of=["G"]) <= 0).all()


def test_undefined_objectives_never_enter_the_archive():
    result = minimize(Holey(), MOSA(), ("n_eval", 300), seed=1)
    assert result.X.min() >= 0.5


def test_a_rule_may_go_on_from_the_archive():
    quick, slow = (
        minimize(mill(), Homing(compiled=c), ("n_eval", 600), seed=1) for c in (True, False)
    )
    assert quick.X.tolist() == slow.X.tolist()
    assert quick.algorithm.state[1] == 0
    assert mill().evaluate(quick.X).tolist() == quick.F.tolist()


def test_a_subclass_with_its_own_evaluation_is_not_bypassed():
    class Doubled(ParallelMachines):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            out["F"] *= 2

    result = minimize(Doubled(mill().instance), MOSA(), ("n_eval", 50), seed=1)
    assert result.F.tolist() == (2 * mill().evaluate(result.X)).tolist()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"initial_temperature": 0}, "above 0"),
        ({"initial_temperature": 1, "final_temperature": 2}, "is above initial"),
        ({"units": "procent"}, "did you mean 'percent'"),
        ({"horizon": 2.5}, "whole number"),
        ({"mutation": "swap"}, "pymoo operator"),
    ],
)
def test_bad_parameters_are_refused_at_construction(parameters, message):
    with pytest.raises(InputError, match=message):
        MOSA(**parameters)
