import copy
import pickle
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.individual import calc_cv
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from mobench import InputError
from mobench.algorithms.mosa import MOSA
from mobench.execution.algorithm_builder import build_algorithm
from mobench.execution.domain import Domain, InvalidSolution
from mobench.modelling import FunctionProblem, random_index

SHIFT = 0.0


def made(function, encoding="real", n_var=3, n_obj=2, **options):
    members = {"encoding": encoding, "function": staticmethod(function)}
    members |= {name: staticmethod(options.pop(name)) for name in {"move", "update"} & set(options)}
    bounds = {"xl": 0, "xu": 4} if encoding in ("real", "integer") else {}
    return type("Mine", (FunctionProblem,), members)(n_var, n_obj, **bounds | options)


def ends(x, data):
    return x[0], x[-1]


class Constrained(FunctionProblem):
    encoding = "real"

    def __init__(self):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=0, xu=1, data=0.5)

    @staticmethod
    def function(x, data):
        values = x[0], 1 - x[0] + x[1], data - x[1], 1e-3 * (x[2] - data)
        x[:] = 9  # which must do no harm
        return values


class PlainTwin(Problem):
    def __init__(self):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=0, xu=1)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])
        out["G"], out["H"] = 0.5 - x[:, 1], 1e-3 * (x[:, 2] - 0.5)


def test_values_and_violations_are_pymoos():
    problem, X = Constrained(), np.random.default_rng(0).random((50, 3))
    F, G, H = PlainTwin().evaluate(X)
    assert np.array_equal(np.hstack(problem.evaluate(X)), np.hstack([F, G, H]))
    assert np.array_equal([problem.plain(x) for x in X], np.hstack([F, G, H]))
    kernels, work, point = problem.kernels(), problem.workspace(), np.empty(2)
    for x, violation in zip(X, calc_cv(G, H), strict=True):
        kernels.load(work, x)
        assert kernels.evaluate(work, point) == violation
    kernels.load(work, np.array([0, 0, np.nan]))
    assert np.isnan(kernels.evaluate(work, point))


def test_a_compiled_search_reports_true_solutions_and_survives_pickling():
    algorithm = MOSA(batch=100).setup(Constrained(), termination=("n_eval", 2000), seed=1)
    algorithm.next()
    twin = pickle.loads(pickle.dumps(algorithm))
    result = algorithm.run()
    F, G, H = PlainTwin().evaluate(result.X)
    assert np.array_equal(F, result.F)
    assert not calc_cv(G, H).any()
    assert np.array_equal(twin.run().F, F)


@pytest.mark.parametrize("factory", [NSGA2, GDE3])
def test_stock_algorithms_run_as_on_the_plain_problem(factory):
    ours, plain = (
        minimize(one, build_algorithm(factory, {"pop_size": 12}, one), ("n_gen", 5), seed=1)
        for one in (Constrained(), PlainTwin())
    )
    assert not hasattr(Constrained(), "operators")
    assert np.array_equal(ours.pop.get("X"), plain.pop.get("X"))


def test_a_study_checks_the_bounds():
    with pytest.raises(InvalidSolution, match="outside"):
        Domain(Constrained()).check(np.array([[0.0, 2.0, 0.0]]))


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x, data: (x[0], 0.5, x[1] > 0), [1, 0.5, 1]),
        (lambda x, data: [x[0], 0.5], [1, 0.5]),
        (lambda x, data: np.cumsum(x), [1, 3, 3]),
        (lambda x, data: (0.5, x[:2]), [0.5, 1, 2]),
        (lambda x, data: x.sum(), [3]),
    ],
)
def test_the_function_may_return_any_sequence_of_numbers(function, expected):
    problem = made(function, "permutation", n_obj=len(expected))
    assert problem.evaluate(np.array([1.0, 2.0, 0.0])).tolist() == expected
    assert problem.plain([1, 2, 0]).tolist() == expected


@pytest.mark.parametrize(
    ("encoding", "x", "message"),
    [
        ("integer", [0, 5, 0], r"x\[1\] is 5, not a whole number from 0 to 4"),
        ("integer", [0, 0.5, 0], r"x\[1\] is 0.5"),
        ("binary", [0, 1, 2], r"x\[2\] is 2"),
        ("permutation", [1, 2, 3], r"x\[2\] is 3"),
        ("permutation", [1, 1, 0], "twice"),
        ("real", [1, 1], "rows of 3 variables"),
    ],
)
def test_variables_that_could_index_out_of_range_are_refused(encoding, x, message):
    with pytest.raises(InputError, match=message):
        made(ends, encoding).evaluate([x])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_obj": 3}, "must return 3 values .* returned 2"),
        ({"function": lambda x, data: None}, "returned 0"),
        ({"function": lambda x, data: (x[3], 0)}, "index 3 is out of bounds"),
        ({"function": lambda self, x, data: x}, r"def function\(x, data\)"),
        ({"move": lambda x: x}, r"def move\(x, data, rng\)"),
        ({"move": lambda x, data, rng: x[::-1]}, "change x in place"),
        ({"encoding": "float"}, "encoding"),
        ({"xu": None}, "no bounds"),
        ({"xu": [1, 2]}, "1 or 3 numbers"),
        ({"xu": -1}, "xl <= xu"),
        ({"encoding": "permutation", "xl": 2}, "from 0 to 2, or from 1 to 3"),
        ({"encoding": "permutation", "xl": 0, "xu": 7}, "from 0 to 2, or from 1 to 3"),
        ({"data": {"a": 1}}, "data is a dictionary"),
        ({"data": (1, ["a"])}, r"data\[1\] holds other things"),
    ],
)
def test_a_mistake_is_named_at_once(options, message):
    with pytest.raises(InputError, match=message):
        made(**{"function": ends} | options)


def test_a_count_that_goes_wrong_later_is_refused():
    problem = made(lambda x, data: x[: 3 if x[0] == 4 else 2])
    with pytest.raises(InputError, match="did not return"):
        problem.evaluate(np.full(3, 4.0))


def test_what_numba_cannot_compile_is_shown_in_two_lines():
    def function(x, data):
        return x.tobytes().hex().count("a"), x.nothing

    with pytest.raises(InputError, match=r"cannot compile Mine\.function: Unknown attr") as caught:
        made(function).workspace()
    assert str(caught.value).splitlines()[1].endswith("x.nothing")


class Tables(NamedTuple):
    frame: object
    ragged: object


def test_plain_data_become_arrays():
    data = made(ends, data=Tables(pd.DataFrame({"a": [1, 2], "b": [3, 4]}), [[1], [2, 3]])).data
    assert (data.frame.tolist(), data.frame.flags.c_contiguous) == ([[1, 3], [2, 4]], True)
    assert [part.tolist() for part in data.ragged] == [[1], [2, 3]]


def test_an_edit_to_what_the_function_reads_takes_effect(monkeypatch):
    problem = made(lambda x, data: x[0] + SHIFT, n_obj=1)
    assert problem.evaluate(np.ones(3)) == [1]
    monkeypatch.setitem(globals(), "SHIFT", 2.0)
    assert copy.deepcopy(problem).evaluate(np.ones(3)) == [3]


def weighed(x, data):
    return (x * data[0]).sum(), (x * data[0][::-1]).sum()


def exchange(x, data, rng):
    i = random_index(len(x) - 1, rng)
    x[i], x[i + 1] = x[i + 1], x[i]


def reweighed(x, before, values, data):
    weights, calls = data
    calls[0] += 1
    for i in range(len(x)):
        values[0] += (x[i] - before[i]) * weights[i]
        values[1] += (x[i] - before[i]) * weights[-1 - i]
    return values


def test_an_own_move_and_an_update_serve_the_annealers_and_the_move_pymoo_too():
    data = [3, 1, 4, 1, 5, 9], [0]
    problem = made(weighed, "permutation", 6, data=data, move=exchange, update=reweighed)
    result = minimize(problem, MOSA(), ("n_eval", 500), seed=1)
    assert np.array_equal(result.F, [problem.plain(x) for x in result.X])
    assert problem.data[1][0] > 400
    rng, start = np.random.default_rng(0), np.tile(np.arange(6), (20, 1))
    moved = problem.operators().mutation._do(problem, start, random_state=rng)
    assert (abs(moved - start).sum(axis=1) == 2).all()


def test_an_update_is_not_inherited_with_another_function():
    parent = type(made(weighed, data=([1, 2, 3], [0]), update=reweighed))
    child = type("Other", (parent,), {"function": staticmethod(ends)})(3, 2, xl=0, xu=1)
    assert child.kernels() == made(ends).kernels()


def test_a_move_that_spoils_the_solution_is_refused():
    def spoil(x, data, rng):
        x[0] = x[1]

    problem = made(ends, "permutation", move=spoil)
    work = problem._workspace()
    problem.kernels().load(work, np.arange(3))
    with pytest.raises(InputError, match="move made a solution"):
        problem.kernels().propose(work, np.random.default_rng(0))
