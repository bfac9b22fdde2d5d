import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2 as StockNSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.soo.nonconvex.random_search import RandomSearch as StockRandom
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Integer, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.multi.zdt import ZDT1
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import cdist

from mobench.algorithms import NSGA2, PSA, SPEA2, RandomSearch
from mobench.execution.run import search
from mobench.search.budget import Budget

DIRECTIONS = get_reference_directions("das-dennis", 2, n_partitions=9)
MAKERS = {
    "nsga2": lambda: NSGA2(pop_size=10),
    "spea2": lambda: SPEA2(pop_size=10),
    "stock": lambda: StockNSGA2(pop_size=10),
    "nsga3": lambda: NSGA3(DIRECTIONS),
    "moead": lambda: MOEAD(DIRECTIONS, n_neighbors=3),
    "sms": lambda: SMSEMOA(pop_size=10),
}


def last(algorithm, evaluations, problem=None):
    return search(problem or ZDT1(n_var=4), algorithm, Budget(evaluations), seed=1).population


def best_of(pop):
    points = np.unique(pop.get("F")[pop.get("CV")[:, 0] <= 0], axis=0)
    return moocore.filter_dominated(points)


def assert_true(found, problem=None):
    true = (problem or ZDT1(n_var=4)).evaluate(np.array(found.solutions), return_values_of=["F"])
    np.testing.assert_allclose(found.front, true)


@pytest.mark.parametrize("name", MAKERS)
def test_the_last_population_is_that_of_minimize(name):
    found = last(MAKERS[name](), 200)
    result = minimize(ZDT1(n_var=4), MAKERS[name](), ("n_eval", 200), seed=1)
    np.testing.assert_array_equal(found.front, best_of(result.pop))
    assert found.size == 10
    assert_true(found)


def test_a_generation_that_the_budget_cuts_does_not_count():
    whole, cut = (last(StockNSGA2(pop_size=10), budget) for budget in (200, 209))
    np.testing.assert_array_equal(cut.front, whole.front)


@pytest.mark.parametrize("make", [MAKERS["moead"], MAKERS["nsga2"], lambda: RVEA(DIRECTIONS)])
def test_a_population_in_mid_generation_is_the_algorithms_own(make):
    found = last(algorithm := make(), 207)
    np.testing.assert_array_equal(found.front, best_of(algorithm.pop))


def test_a_first_generation_that_is_cut_is_all_there_is():
    found = search(ZDT1(n_var=4), StockNSGA2(pop_size=10), Budget(7), seed=1)
    np.testing.assert_array_equal(found.population.front, found.front)


def test_infeasible_members_are_left_out():
    algorithm = StockNSGA2(pop_size=30)
    found = last(algorithm, 30, get_problem("tnk"))
    assert (algorithm.pop.get("CV") > 0).any()
    np.testing.assert_array_equal(found.front, best_of(algorithm.pop))


class Failing(ZDT1):
    def _evaluate(self, X, out, *args, **kwargs):
        super()._evaluate(X, out)
        out["F"] = np.where(X[:, :1] < self.limit, np.nan, out["F"])


@pytest.mark.parametrize("name", ["nsga2", "stock"])
def test_failed_evaluations_are_left_out(name):
    problem = Failing(n_var=4)
    problem.limit = 0.7
    assert_true(last(MAKERS[name](), 20, problem), problem)
    problem.limit = 2
    assert last(MAKERS[name](), 20, problem).front.shape == (0, 2)


@pytest.mark.parametrize("make", [PSA, RandomSearch, StockRandom])
def test_annealers_and_random_search_have_none(make):
    assert last(make(), 300) is None


class Mixed(ElementwiseProblem):
    def __init__(self):
        super().__init__(vars={"x": Real(bounds=(0, 1)), "n": Integer(bounds=(0, 9))}, n_obj=2)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = [X["x"], 1 - X["x"] + X["n"]]


def test_mixed_variables_keep_their_names():
    found = last(NSGA2(pop_size=10), 105, Mixed())
    assert found.front.tolist() == [[X["x"], 1 - X["x"] + X["n"]] for X in found.solutions] != []


class Rescaling(StockNSGA2):
    def _advance(self, infills=None, **kwargs):
        super()._advance(infills, **kwargs)
        for member in self.pop:
            member.F *= 0.5


def test_objectives_are_those_that_were_measured():
    assert_true(last(Rescaling(pop_size=10), 100))


class Rows(Algorithm):
    """Keeps the better of each member and a random rival, in arrays."""

    pop_size, writes_back, discount = 10, True, 0.0

    def _initialize_infill(self):
        return Population.new(X=self.random_state.random((10, 4)))

    _infill = _initialize_infill

    def _advance(self, infills=None, **kwargs):
        if self.writes_back:
            (X, F), (new_X, new_F) = self.pop.get("X", "F"), infills.get("X", "F")
            better = (new_F.sum(axis=1) < F.sum(axis=1))[:, None]
            self.pop.set("X", np.where(better, new_X, X))
            self.pop.set("F", np.where(better, new_F - self.discount, F))


def test_members_that_were_overwritten_are_checked():
    found = last(algorithm := Rows(), 100)
    np.testing.assert_array_equal(found.front, best_of(algorithm.pop))
    algorithm = Rows()
    algorithm.discount = 0.1
    assert last(algorithm, 100) is None


def test_a_population_that_is_never_updated_is_none():
    algorithm = Rows()
    algorithm.writes_back = False
    assert last(algorithm, 100) is None


def test_nsga3_reaches_the_published_values_on_dtlz2():
    """Deb and Jain (2014) give an IGD of 1.3e-3; 0.413 is just below the 91 targets' volume."""
    directions = get_reference_directions("das-dennis", 3, n_partitions=12)
    problem = get_problem("dtlz2", n_var=12, n_obj=3)
    front = last(NSGA3(directions, pop_size=92), 23_000, problem).front
    targets = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    assert 7e-4 < cdist(targets, front).min(axis=1).mean() < 2.5e-3
    assert moocore.hypervolume(front, ref=[1, 1, 1]) == pytest.approx(0.413, abs=0.001)
