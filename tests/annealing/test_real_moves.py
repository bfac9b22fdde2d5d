"""The step sizes on real variables, which the loop adapts for any rule."""

import pickle

import numpy as np
import pytest
from pymoo.core.mutation import Mutation
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.repair import Repair
from pymoo.core.variable import Choice, Integer, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench.algorithms import PSA, MOSARTSPlus
from mobench.annealing import has_real_variables
from mobench.annealing.real_moves import adapt, new_strides
from mobench.indicators import hypervolume
from mobench.problems import ZDT1, FlowShop, Knapsack
from tests.rules import Greedy
from tests.scheduling import mill


class Bowl(Problem):
    """Its least value, 0, is at 0.3. The first variable's range is a thousand times the other's."""

    def __init__(self, **options):
        super().__init__(n_var=2, n_obj=1, xl=[-1000, -1], xu=[1000, 1], **options)
        self.seen = []

    def _evaluate(self, x, out, *args, **kwargs):
        self.seen += x.tolist()
        out["F"] = np.abs(x - 0.3).sum(axis=1)


class Mixed(ElementwiseProblem):
    def __init__(self):
        variables = {"kind": Choice(options=["a", "b"]), "count": Integer(bounds=(0, 9))}
        super().__init__(vars=variables | {name: Real(bounds=(-1, 1)) for name in "xy"}, n_obj=1)

    def _evaluate(self, x, out, *args, **kwargs):
        assert x["count"] in range(10)
        out["F"] = (x["kind"] == "a") + abs(x["count"] - 4) + abs(x["x"] - 0.3) + abs(x["y"] - 0.3)


def solve(problem, algorithm, evaluations, seed=1):
    return minimize(problem, algorithm, ("n_eval", evaluations), seed=seed)


def test_a_size_is_steady_when_one_step_in_four_succeeds():
    strides, sizes = new_strides(2), []
    for success in (True, False, False, False):
        strides.counts[0] = 1
        adapt(strides, success)
        sizes.append(strides.sizes[1])
    adapt(strides, True)  # after a move of another kind
    assert sizes == pytest.approx(0.1 * np.exp([0.6, 0.4, 0.2, 0]))
    assert strides.sizes == pytest.approx([0.1, 0.1])


def test_a_users_rule_closes_in_on_a_minimum_at_any_scale():
    """One fixed polynomial step in 10^7 would land within 1e-5 of the first variable's optimum."""
    result = solve(Bowl(), Greedy(compiled=False), 2000)
    assert result.F[0] < 1e-5
    seen = np.array(result.problem.seen)
    assert (np.abs(seen) <= [1000, 1]).all()


def test_the_real_ones_among_mixed_variables_adapt():
    result = solve(Mixed(), Greedy(), 2000)
    assert (result.X["kind"], result.X["count"]) == ("b", 4)
    assert result.F[0] < 1e-5


def test_a_users_mutation_makes_every_move():
    class Quarter(Mutation):
        def _do(self, problem, X, random_state=None, **kwargs):
            return np.clip(X + random_state.choice([-0.25, 0.25], X.shape), -1, 1)

    seen = solve(Bowl(), Greedy(sampling=[[0.0, 0.0]], mutation=Quarter()), 400).problem.seen
    assert len(seen) == 400
    assert (np.array(seen) % 0.25 == 0).all()


def test_a_users_repair_sees_every_adaptive_move():
    class Rounded(Repair):
        def _do(self, problem, X, **kwargs):
            return np.column_stack([np.round(X[:, 0]), X[:, 1]])

    result = solve(Bowl(), Greedy(repair=Rounded()), 1500)
    assert (np.array(result.problem.seen)[:, 0] % 1 == 0).all()
    assert result.X[1] == pytest.approx(0.3, abs=1e-5)


def test_only_real_variables_count_as_real():
    assert all(map(has_real_variables, (Bowl(), Mixed(), ZDT1())))
    assert not any(map(has_real_variables, (Bowl(vtype=int), mill(), FlowShop(), Knapsack())))


def test_a_pickled_run_goes_on_with_its_step_sizes():
    problem = get_problem("tnk")
    algorithm = MOSARTSPlus(compiled=False).setup(problem, termination=("n_eval", 600), seed=1)
    while algorithm.evaluator.n_eval < 400:
        algorithm.next()
    whole = solve(problem, MOSARTSPlus(compiled=False), 600)
    assert pickle.loads(pickle.dumps(algorithm)).run().X.tolist() == whole.X.tolist()


def test_several_walkers_move_alike_compiled_and_interpreted():
    one, other = (solve(ZDT1(n_var=3), PSA(compiled=way), 600) for way in (True, False))
    assert (one.algorithm.compiled, other.algorithm.compiled) == (True, False)
    assert one.X.tolist() == other.X.tolist()


def test_mosarts_plus_fills_a_concave_front():
    """A weighted sum rests only at the ends of the quarter circle, which leaves 1 - pi / 4."""
    front = solve(get_problem("dtlz2", n_var=6, n_obj=2), MOSARTSPlus(), 4000).F
    assert hypervolume(front, [1, 1]) > 0.97 * (1 - np.pi / 4)
