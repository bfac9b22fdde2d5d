"""How a walk gets out of a local minimum of constraint violation, and across infeasible ground."""

import math

import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench.algorithms import AMOSA, MOSA, MOSARTS, PSA, SMOSA, MOSARTSPlus, NamPark, Serafini
from mobench.annealing import STAY, TRESPASS
from mobench.annealing.escape import leaves, new_escape
from tests.rules import Greedy

UP, DOWN = np.array([1.0]), np.array([-1.0])


class Trap(Problem):
    """Only all ones are feasible, and short of that each one adds to the violation."""

    def __init__(self):
        super().__init__(n_var=30, n_obj=1, n_ieq_constr=1, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x, out, *args, **kwargs):
        ones = x.sum(axis=1)
        out["F"], out["G"] = -ones, np.where(ones == 30, 0, 1 + ones)


def test_a_descent_that_gains_takes_no_greater_violation():
    escape = new_escape(5)[0]
    for violation in 0.98 ** np.arange(1000):
        assert not leaves(escape, violation, 2 * violation, DOWN)
        assert leaves(escape, violation, violation, UP)


def test_stalls_end_in_turn_downhill_and_in_a_random_walk():
    """With five variables a walk has 10 steps, and the first stall 100 idle ones."""
    escape = new_escape(5)[0]
    down = [leaves(escape, 1.0, 2.0, DOWN) for _ in range(150)]
    assert down == 103 * [False] + 47 * [True]
    assert not leaves(escape, 1.0, math.inf, DOWN)
    up = [leaves(escape, 1.0, 2.0, UP) for _ in range(250)]
    assert np.flatnonzero(up).tolist() == list(range(55 + 128, 55 + 138))


def test_a_users_rule_gets_out_of_a_trap():
    result = minimize(Trap(), Greedy(compiled=False), ("n_eval", 3000), seed=1)
    assert result.X.all()


@pytest.mark.parametrize(("answer", "feasible"), [(STAY, True), (TRESPASS, False)])
def test_a_rule_decides_on_infeasible_moves_only_if_it_trespasses(answer, feasible):
    class Floor(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"], out["G"] = x, 0.5 - x

    stood = []

    class Watched(Greedy):
        @staticmethod
        def steer(position, progress, state, rng):
            stood.append(position.objectives[0])
            return answer

    problem = Floor(n_var=1, n_obj=1, n_ieq_constr=1, xl=0, xu=1)
    result = minimize(problem, Watched(compiled=False, sampling=[[0.9]]), ("n_eval", 300), seed=1)
    assert (min(stood) >= 0.5) == feasible
    assert result.F[0] >= 0.5


@pytest.mark.parametrize(
    "Algorithm", [AMOSA, MOSA, MOSARTS, PSA, SMOSA, MOSARTSPlus, NamPark, Serafini]
)
def test_a_short_run_finds_a_feasible_front_of_mw3(Algorithm):
    problem = get_problem("mw3")
    result = minimize(problem, Algorithm(compiled=False), ("n_eval", 3000), seed=1)
    assert len(result.X) > 1
    assert (problem.evaluate(result.X, return_values_of=["G"]) <= 0).all()
