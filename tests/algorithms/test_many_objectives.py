"""Whole runs of NSGA-III, MOEA/D and SMS-EMOA, on what their rules find awkward."""

import numpy as np
import pytest
from pymoo.algorithms.moo import moead, nsga3, sms
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from benchmarks import oracles
from mobench.algorithms import MOEAD, NSGA3, SMSEMOA
from mobench.problems import ZDT1

each = pytest.mark.parametrize("Algorithm", [NSGA3, MOEAD, SMSEMOA])


class Line(Problem):
    """The front is x1 = 0. `spoil` alters the objectives."""

    def __init__(self, spoil, n_obj=2):
        super().__init__(n_var=2, n_obj=n_obj, xl=0.0, xu=1.0)
        self.spoil = spoil

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = self.spoil(np.column_stack([x[:, 0], 1 - x[:, 0]]) + x[:, [1]], x)


def solve(problem, algorithm, evaluations):
    result = minimize(problem, algorithm, ("n_eval", evaluations), seed=1)
    assert result.algorithm.evaluator.n_eval == evaluations
    return result


@each
@pytest.mark.parametrize(
    ("spoil", "n_obj"),
    [
        (lambda F, x: np.where(x[:, [1]] > 0.2, np.nan, F), 2),
        (lambda F, x: F * [1, 0], 2),
        (lambda F, x: np.column_stack([F, np.full(len(F), 7)]), 3),
        (lambda F, x: F[:, :1], 1),
    ],
    ids=["failures", "constant-of-2", "constant-of-3", "single"],
)
@pytest.mark.filterwarnings("ignore:.*fail")
def test_the_population_converges_on_an_awkward_problem(Algorithm, spoil, n_obj):
    pop = solve(Line(spoil, n_obj), Algorithm(pop_size=20), 2013).pop
    assert len(pop) == 20
    assert np.isfinite(pop.get("F")).all()
    assert np.median(pop.get("X")[:, 1]) < 0.02


@each
def test_the_population_becomes_feasible_and_spreads(Algorithm):
    pop = solve(get_problem("tnk"), Algorithm(pop_size=20), 3000).pop
    assert not pop.get("CV").any()
    assert np.ptp(pop.get("F"), axis=0).min() > 0.7


@each
def test_ten_objectives_are_searched(Algorithm):
    pop = solve(get_problem("dtlz2", n_obj=10, n_var=14), Algorithm(pop_size=12), 1205).pop
    assert ((pop.get("X")[:, 9:] - 0.5) ** 2).sum(axis=1).min() < 0.05


@each
@pytest.mark.parametrize("starts", [1, 3, 50])
@pytest.mark.parametrize("children", [1, 45])
def test_any_number_of_starts_and_children_fill_the_population(Algorithm, starts, children):
    given = np.random.default_rng(0).random((starts, 30))
    algorithm = Algorithm(pop_size=20, n_offsprings=children, sampling=given)
    assert len(solve(get_problem("zdt1"), algorithm, 150).pop) == 20


@each
def test_a_pymoo_crossover_works_beside_the_rule(Algorithm):
    algorithm = Algorithm(pop_size=10, crossover=SBX(eta=5))
    assert np.median(solve(Line(lambda F, x: F), algorithm, 405).pop.get("X")[:, 1]) < 0.05


@pytest.mark.parametrize("problem", [get_problem("zdt1"), ZDT1()])
@pytest.mark.parametrize(
    ("Algorithm", "stock"),
    [(NSGA3, nsga3.NSGA3(np.eye(2))), (MOEAD, moead.MOEAD(np.eye(2))), (SMSEMOA, sms.SMSEMOA())],
)
def test_the_operators_of_real_variables_are_set_as_pymoos(Algorithm, stock, problem):
    def settings(mating):
        return [(one.eta.value, one.prob.value) for one in (mating.crossover, mating.mutation)]

    assert settings(Algorithm(compiled=False).setup(problem).mating) == settings(stock.mating)


@pytest.mark.parametrize("name", oracles.CLASSES)
def test_the_last_population_is_no_worse_than_pymoos(name):
    trial = oracles.Trial(name, "dtlz2", evaluations=600, seeds=6, size=15)
    assert [line for line in oracles.compare(trial) if not line.ahead and line.p < 0.01] == []
