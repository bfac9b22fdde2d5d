"""A study's terms, put on algorithms that were not written for them."""

import pkgutil

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2 as StockNSGA2
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench import InputError
from mobench.algorithms import MOSA, NSGA2
from mobench.execution.algorithm_builder import build_algorithm
from mobench.execution.meter import BudgetError
from mobench.execution.run import FalseObjectives, search
from mobench.problems.parallel_machines import ScheduleCrossover
from mobench.search.budget import Budget
from tests.scheduling import mill, non_dominated, random_problem

STOCK = ["moead:MOEAD", "nsga3:NSGA3", "sms:SMSEMOA", "spea2:SPEA2", "rvea:RVEA", "ctaea:CTAEA"]


def run(factory, problem, evaluations, **params):
    return search(problem, build_algorithm(factory, params, problem), Budget(evaluations), seed=1)


def recorded(problem):
    points = []
    problem.callback = lambda X, out: points.extend(out["F"].tolist())
    return points


@pytest.mark.parametrize("name", STOCK)
@pytest.mark.parametrize("make", [mill, lambda: get_problem("dtlz2")], ids=["mill", "dtlz2"])
def test_a_stock_algorithm_gets_our_operators_budget_and_archive(name, make):
    problem = make()
    points = recorded(problem)
    found = run(pkgutil.resolve_name(f"pymoo.algorithms.moo.{name}"), problem, 251)
    assert found.evaluations == len(points) == 251
    assert found.front.tolist() == non_dominated(points).tolist()


def test_a_stock_algorithm_spends_its_budget_on_three_jobs():
    assert run(StockNSGA2, random_problem(1, 3, 2), 3001).evaluations == 3001


def test_an_authors_own_operator_stays():
    class Inverting(StockNSGA2):
        def __init__(self):
            super().__init__(mutation=InversionMutation())

    mating = build_algorithm(Inverting, {}, mill()).mating
    assert (type(mating.mutation), type(mating.crossover)) == (InversionMutation, ScheduleCrossover)


def test_a_missing_argument_is_named():
    with pytest.raises(InputError, match="ref_points"):
        run(pkgutil.resolve_name("pymoo.algorithms.moo.rnsga2:RNSGA2"), mill(), 100)


@pytest.mark.parametrize("Algorithm", [MOSA, NSGA2])
def test_a_studys_run_is_what_minimize_gives(Algorithm):
    alone = minimize(mill(), Algorithm(), ("n_eval", 2345), seed=1)
    assert np.array(run(Algorithm, mill(), 2345).solutions).tolist() == alone.X.tolist()


@pytest.mark.parametrize(
    ("Algorithm", "make"), [(MOSA, mill), (NSGA2, lambda: get_problem("zdt1"))]
)
def test_a_checkpoint_is_the_front_of_the_evaluations_so_far(Algorithm, make):
    watched = make()
    points = recorded(watched)
    run(Algorithm, watched, 1000)
    checkpoints = run(Algorithm, make(), 1000).checkpoints
    assert [mark[0] for mark in checkpoints] == [1, 2, 3, 6, 10, 18, 32, 56, 100, 178, 316, 562]
    for evaluations, _, front in checkpoints:
        assert front.tolist() == non_dominated(points[:evaluations]).tolist()


def test_no_evaluation_starts_after_a_time_budget(monkeypatch):
    problem = get_problem("zdt1")
    points = recorded(problem)
    monkeypatch.setattr("time.perf_counter", lambda: len(points) / 100)
    found = search(problem, NSGA2(pop_size=20), Budget(seconds=2.9), seed=1)
    assert (found.evaluations, found.seconds) == (300, 3)


def test_a_run_that_finds_nothing_feasible_has_an_empty_front():
    problem, tried = get_problem("g5"), []
    problem.callback = lambda X, out: tried.extend(X)
    found = run(NSGA2, problem, 5)
    assert (found.front.shape, found.solutions) == ((0, 1), [])
    members = Evaluator().eval(get_problem("g5"), Population.new(X=np.array(tried)))
    assert found.violation == pytest.approx(members.get("CV").min())


class Peeking(NSGA2):
    def _advance(self, infills=None, **kwargs):
        self.problem.evaluate(infills.get("X"))


class Rewinding(NSGA2):
    def _advance(self, infills=None, **kwargs):
        self.evaluator.n_eval = 0


class Idle(NSGA2):
    def _infill(self):
        return None

    def _advance(self, infills=None, **kwargs):
        return False


class Boasting(NSGA2):
    def _infill(self):
        children = super()._infill()
        if self.n_gen == 2:
            children[0].F, children[0].evaluated = np.zeros(2), {"F", "G", "H"}
        return children


@pytest.mark.parametrize(
    ("Algorithm", "error", "message"),
    [
        (Peeking, BudgetError, "called problem.evaluate itself"),
        (Rewinding, BudgetError, "count back"),
        (Idle, BudgetError, "evaluated nothing"),
        (Boasting, FalseObjectives, r"reported \[0.0, 0.0\]"),
    ],
)
def test_an_unfair_run_fails_and_is_not_scored(Algorithm, error, message):
    with pytest.raises(error, match=message):
        run(Algorithm, mill(), 500)
