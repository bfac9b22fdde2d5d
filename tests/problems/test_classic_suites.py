"""The compiled forms are pymoo's problems in all but speed."""

from pathlib import Path

import numba
import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsde import NSDE
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench import InputError, problems
from mobench.execution.algorithm_builder import build_algorithm
from mobench.modelling.compiled_problem import each_row
from mobench.registry.known_fronts import NoFront, known_front
from mobench.registry.names import PROBLEMS
from mobench.registry.stock_problems import SUITES
from mobench.study.problems import expand_problem
from mobench.study.spec import ProblemSpec

NAMES = [*SUITES["zdt"], *SUITES["dtlz"], *SUITES["wfg"]]


def entry(name, **params):
    (found,) = expand_problem(ProblemSpec(name=name, params=params), Path())
    return found


def variations(name):
    if name in SUITES["zdt"]:
        return [{}, {"n_var": 2}]
    if name in SUITES["wfg"]:
        sizes = [(24, 3, None), (6, 2, None), (13, 4, 9), (14, 6, None)]
        return [{"n_var": n_var, "n_obj": n_obj, "k": k} for n_var, n_obj, k in sizes]
    sizes = [{}, {"n_var": 2, "n_obj": 2}, {"n_var": 14, "n_obj": 6}]
    return [*sizes, {"alpha": 2.5}] if name == "dtlz4" else sizes


@pytest.mark.parametrize("name", NAMES)
def test_sizes_bounds_and_values_are_pymoos(name):
    for params in variations(name):
        ours, stock = getattr(problems, name.upper())(**params), get_problem(name, **params)
        assert (ours.n_var, ours.n_obj, ours.name()) == (stock.n_var, stock.n_obj, stock.name())
        assert np.array_equal(ours.bounds(), stock.bounds())
        shares = np.random.default_rng(0).uniform(-0.2, 1.2, (200, ours.n_var)).clip(0, 1)
        near_wfgs_best = 0.35 + (shares - 0.5).round(2) / 200
        shares = np.vstack([shares, shares.round(), shares**0.01, near_wfgs_best])
        X, in_loops = stock.xl + shares * (stock.xu - stock.xl), np.empty((800, ours.n_obj))
        np.testing.assert_allclose(ours.evaluate(X), stock.evaluate(X), rtol=1e-12, atol=1e-12)
        each_row(ours.kernels()).score(ours.workspace(), X, in_loops)
        assert np.array_equal(in_loops, ours.evaluate(X))


@pytest.mark.parametrize("suite", ["zdt", "dtlz", "wfg"])
def test_the_members_of_a_suite_share_one_compilation(suite):
    members = [getattr(problems, name.upper())(**variations(name)[0]) for name in SUITES[suite]]
    assert len({(one.kernels(), numba.typeof(one.workspace())) for one in members}) == 1


def test_a_subclass_is_searched_with_its_own_function_and_the_data_that_it_inherits():
    class Counting(problems.DTLZ2):
        function = staticmethod(lambda x, n_obj: (x[0], x[1], 1.0 * n_obj))

    problem, found = Counting(), np.empty((1, 3))
    each_row(problem.kernels()).score(problem.workspace(), np.full((1, 10), 0.25), found)
    assert found.tolist() == [[0.25, 0.25, 3]]


@pytest.mark.parametrize("name", ["zdt3", "ZDT4", "dtlz1", "dtlz4", "wfg9"])
def test_a_short_name_gives_the_compiled_form_with_the_same_identity_and_fronts(name):
    sizes = {"n_var": 6, "n_obj": 3} if name in SUITES["wfg"] else {"n_var": 6}
    stock = type(get_problem(name, **sizes))
    ours, plain = entry(name, **sizes), entry(f"{stock.__module__}.{stock.__name__}", **sizes)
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
    [
        ("zdt1", {"replace_nan_values_by": 9}),
        ("dtlz4", {"d": 3}),
        ("dtlz2", {"n_var": 2}),
        ("wfg4", {"n_var": 6, "n_obj": 2, "strict": False}),
    ],
)
def test_what_the_compiled_form_does_not_take_goes_to_pymoos(name, params):
    assert type(entry(name, **params).problem) is type(get_problem(name, **params))


def test_an_object_or_a_class_of_pymoos_stays_as_given():
    stock = get_problem("zdt1")
    assert entry(stock).problem is stock
    assert type(entry(type(stock)).problem) is type(stock)


def test_the_suites_are_not_listed_as_problems():
    assert not {"zdt", "dtlz", "wfg"} & PROBLEMS.names().keys()


def test_sizes_that_would_index_past_the_variables_are_refused():
    with pytest.raises(InputError, match="n_var must be a whole number, at least 5"):
        problems.DTLZ2(n_var=3, n_obj=5)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [((5, 3), "n_var must be .* at least 6"), ((9, 3), "even"), ((9, 3, 5), "multiple of")],
)
def test_wfg_refuses_variables_that_it_cannot_group(sizes, message):
    with pytest.raises(InputError, match=message):
        problems.WFG2(*sizes)


def test_wfgs_pareto_set_lies_on_its_ellipsoid():
    problem = problems.WFG8(n_var=8, n_obj=3)
    radii = np.linalg.norm(problem.evaluate(problem.pareto_set()) / [2, 4, 6], axis=1)
    np.testing.assert_allclose(radii, 1)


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
