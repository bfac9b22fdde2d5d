"""The compiled forms are pymoo's problems in all but speed."""

from pathlib import Path

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsde import NSDE
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench import InputError, problems
from mobench.execution.algorithm_builder import build_algorithm
from mobench.registry.known_fronts import NoFront, known_front
from mobench.registry.names import PROBLEMS
from mobench.registry.stock_problems import SUITES
from mobench.study.problems import expand_problem
from mobench.study.spec import ProblemSpec

NAMES = [*SUITES["zdt"], *SUITES["dtlz"]]


def entry(name, **params):
    (found,) = expand_problem(ProblemSpec(name=name, params=params), Path())
    return found


def variations(name):
    if name in SUITES["zdt"]:
        return [{}, {"n_var": 2}]
    sizes = [{}, {"n_var": 2, "n_obj": 2}, {"n_var": 14, "n_obj": 6}]
    return [*sizes, {"alpha": 2.5}] if name == "dtlz4" else sizes


@pytest.mark.parametrize("name", NAMES)
def test_sizes_bounds_and_values_are_pymoos(name):
    for params in variations(name):
        ours, stock = getattr(problems, name.upper())(**params), get_problem(name, **params)
        assert (ours.n_var, ours.n_obj, ours.name()) == (stock.n_var, stock.n_obj, stock.name())
        assert np.array_equal(ours.bounds(), stock.bounds())
        shares = np.random.default_rng(0).uniform(-0.2, 1.2, (200, ours.n_var)).clip(0, 1)
        X = stock.xl + np.vstack([shares, shares.round(), shares**0.01]) * (stock.xu - stock.xl)
        np.testing.assert_allclose(ours.evaluate(X), stock.evaluate(X), rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("name", ["zdt3", "ZDT4", "dtlz1", "dtlz4"])
def test_a_short_name_gives_the_compiled_form_with_the_same_identity_and_fronts(name):
    stock = type(get_problem(name))
    ours, plain = entry(name, n_var=6), entry(f"{stock.__module__}.{stock.__name__}", n_var=6)
    assert (type(ours.problem), type(plain.problem)) == (getattr(problems, name.upper()), stock)
    assert ours.problem.kernels() is not None
    assert (ours.record.label, ours.packed.content) == (name, plain.packed.content)
    for field in ("reference", "first_reference", "reference_origin", "objectives"):
        assert np.array_equal(getattr(ours.record, field), getattr(plain.record, field))
    assert np.array_equal(ours.problem.pareto_front(), plain.problem.pareto_front())


def test_pareto_front_takes_pymoos_arguments():
    assert len(problems.ZDT1().pareto_front(n_pareto_points=7)) == 7
    assert problems.DTLZ1().pareto_front(np.eye(3)).tolist() == (np.eye(3) / 2).tolist()


@pytest.mark.parametrize(
    ("name", "params"),
    [("zdt1", {"replace_nan_values_by": 9}), ("dtlz4", {"d": 3}), ("dtlz2", {"n_var": 2})],
)
def test_what_the_compiled_form_does_not_take_goes_to_pymoos(name, params):
    assert type(entry(name, **params).problem) is type(get_problem(name))


def test_an_object_or_a_class_of_pymoos_stays_as_given():
    stock = get_problem("zdt1")
    assert entry(stock).problem is stock
    assert type(entry(type(stock)).problem) is type(stock)


def test_the_suites_are_not_listed_as_problems():
    assert not {"zdt", "dtlz"} & PROBLEMS.names().keys()


def test_sizes_that_would_index_past_the_variables_are_refused():
    with pytest.raises(InputError, match="n_var must be a whole number, at least 5"):
        problems.DTLZ2(n_var=3, n_obj=5)


def test_a_changed_problem_does_not_inherit_the_front():
    class Renamed(problems.ZDT1):
        pass

    class Other(problems.ZDT1):
        function = staticmethod(lambda x, data: (x[0], 2 - x[0]))

    narrowed = problems.ZDT1()
    narrowed.xu = narrowed.xu / 2
    assert np.array_equal(known_front(Renamed()).points, known_front(get_problem("zdt1")).points)
    for problem, change in ((Other(), "function"), (narrowed, "xu")):
        with pytest.raises(NoFront, match=change):
            known_front(problem)


@pytest.mark.parametrize("Algorithm", [NSGA2, MOEAD, NSDE])
def test_pymoos_algorithms_keep_their_operators_and_make_the_same_search(Algorithm):
    ours, stock = (
        minimize(problem, build_algorithm(Algorithm, {}, problem), ("n_gen", 3), seed=1).X
        for problem in (problems.ZDT1(), get_problem("zdt1"))
    )
    np.testing.assert_allclose(ours, stock)
