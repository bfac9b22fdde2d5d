"""Each fault is chosen by a number in the data, so that one compilation serves them all."""

import ast
import re
from typing import NamedTuple

import numpy as np
import pytest
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.execution.problem_checks import inspect_problem
from mobench.modelling import (
    CompiledProblem,
    FunctionProblem,
    Kernels,
    checked_permutations,
    kernel,
    random_index,
    shuffle,
)
from mobench.study.problem_check import check_problem, names_a_problem
from tests.studies import mobench

SOUND, INDEX, OVERFLOW, ARRAY_OVERFLOW, DIVISION, DATA, X, CHANCE, TRUTH_SUM = range(9)


class Faulty(FunctionProblem):
    encoding = "integer"

    def __init__(self, fault):
        data = fault, np.arange(1, 1001), np.full(2, 2**31), np.zeros(1)
        super().__init__(n_var=3, n_obj=2, xl=0, xu=999, data=data)

    @staticmethod
    def function(x, data):
        fault, table, large, memory = data
        first, second = float(table[x[0]]), float(x[1])
        if fault == INDEX:
            second = table[x[1] + 1]
        elif fault == OVERFLOW:
            second = large[0] * large[1] * (x[1] // 900 + 1)
        elif fault == ARRAY_OVERFLOW:
            second = (large * large).sum()
        elif fault == DIVISION:
            second = table[0] // x[2]
        elif fault == DATA:
            memory[0] += 1
        elif fault == X:
            x[2] = 0
        elif fault == CHANCE:
            second = np.random.random()  # noqa: NPY002
        elif fault == TRUTH_SUM:
            second = (x[0] > 5) + (x[1] > 5)  # numpy's True + True is True, and numba's is 2
        return first, float(second)


def fault_of(problem):
    findings = inspect_problem(problem).findings
    (failure,) = (f"{rule}: {one.detail}" for rule, one in findings.items() if one.holds is False)
    return failure


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (INDEX, r"runs in Python.*x = \[\d+, 999, \d+\].* raises IndexError.*problems.py, line"),
        (OVERFLOW, r"runs in Python.*x = \[\d+, 9\d\d, \d+\].*overflow"),
        (ARRAY_OVERFLOW, r"overflowing: x = .*-9.22.* as it is but .* 9.22.* as floats"),
        (DIVISION, r"runs in Python.*x = \[\d+, \d+, 0\].*divide by zero"),
        (DATA, "it changes its data"),
        (X, r"it changes x = \[.*\] into \[\d+, \d+, 0\]"),
        (CHANCE, "repeats.*x = .* at first but .* later"),
        (TRUTH_SUM, r"x = .*, 2\) compiled but .*, 1\) in Python"),
    ],
)
def test_a_fault_in_a_function_is_named_with_its_solution(fault, words):
    assert re.search(words, fault_of(Faulty(fault)))


DIFFERENCE, COMMIT, UNDO, LOAD, MOVE, CHILD, PARENT, CURRENT = range(1, 9)


class Row(NamedTuple):
    fault: int
    current: np.ndarray
    candidate: np.ndarray
    moved: np.ndarray


@kernel
def assign(target, source):
    for i in range(len(target)):
        target[i] = source[i]


@kernel
def restart(row, rng):
    shuffle(row.candidate, rng)
    row.moved[0] = -1


@kernel
def propose(row, rng):
    if row.fault != UNDO:
        assign(row.candidate, row.current)
    i, j = random_index(len(row.current), rng), random_index(len(row.current), rng)
    row.candidate[i], row.candidate[j] = row.candidate[j], row.candidate[i]
    row.moved[0] = i
    if row.fault == MOVE:
        row.candidate[i] = row.candidate[j]


@kernel
def evaluate(row, objectives):
    objectives[0] = row.candidate[0] + (row.fault == DIFFERENCE and row.moved[0] == 7)
    objectives[1] = row.candidate[1]
    return 0.0


@kernel
def export(row, x):
    assign(x, row.candidate)


@kernel
def commit(row):
    if row.fault != COMMIT or row.moved[0] < 0:
        assign(row.current, row.candidate)


@kernel
def load(row, x):
    assign(row.current, x)
    if row.fault == LOAD:
        row.current[2], row.current[3] = x[3], x[2]
    assign(row.candidate, row.current)
    row.moved[0] = -1


@kernel
def cross(row, one, other, first, second, rng):
    assign(first, other)
    assign(second, one)
    if row.fault == CHILD:
        first[0] = one[0]
    elif row.fault == PARENT:
        assign(one, other)
    elif row.fault == CURRENT:
        assign(row.current, other)


class Order(CompiledProblem):
    own_kernels = Kernels(restart, propose, evaluate, export, commit, load, cross=cross)

    def __init__(self, fault):
        super().__init__(n_var=8, n_obj=2, xl=0, xu=7, vtype=int)
        self.fault = fault

    def workspace(self):
        return Row(self.fault, np.arange(8), np.arange(8), np.zeros(1, dtype=int))

    def checked(self, X):
        return checked_permutations(X, 8)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (DIFFERENCE, r"x = \[.*\] gives .* afresh, but .* a move from \["),
        (COMMIT, "commit does not keep"),
        (UNDO, "a rejected candidate is not undone"),
        (LOAD, r"after loading \[.*\], export gives"),
        (MOVE, r"a move from \[.*\] made x = .* a permutation"),
        (CHILD, r"crossing \[\[.*\]\] made x = .* a permutation"),
        (PARENT, "cross changes its parents"),
        (CURRENT, "cross changes the current solution"),
    ],
)
def test_a_fault_in_the_kernels_is_named(fault, words):
    assert re.search(words, fault_of(Order(fault)))


def test_sound_kernels_pass():
    assert all(finding.holds for finding in inspect_problem(Order(SOUND)).findings.values())


class Plain(Problem):
    def __init__(self, objectives):
        super().__init__(n_var=2, n_obj=2, xl=0.0, xu=1.0)
        self.compute = objectives

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = self.compute(X)


@pytest.mark.parametrize(
    ("objectives", "words"),
    [
        (lambda X: X / X.max(), "alone but .* among others"),
        (lambda X: np.square(X, out=X), "it changes x"),
        (lambda X: X + np.random.default_rng().random(), "at first but .* later"),
        (lambda X: X[:, 2], "x = .* raises IndexError"),
        (lambda X: X * np.nan, "no solution has finite objectives"),
    ],
)
def test_a_fault_in_a_plain_problem_is_named(objectives, words):
    assert re.search(words, fault_of(Plain(objectives)))


def test_a_plain_problem_is_told_how_to_be_compiled():
    lines, passed = check_problem("convex_dtlz2", params=["n_var=6", "n_obj = 2"])
    assert passed
    assert lines[0] == "convex_dtlz2, a plain pymoo problem:"
    assert "FunctionProblem" in lines[-2]


def test_names_are_told_apart():
    problems = ["knapsack", "zdt1", "DTLZ", "tnk", "pymoo.problems.multi.tnk.TNK"]
    assert all(map(names_a_problem, problems))
    assert not any(map(names_a_problem, ["mosa", "pymoo.algorithms.moo.moead.MOEAD", "nothing"]))
    with pytest.raises(InputError, match="not NAME=VALUE"):
        check_problem("knapsack", params=["items"])


def test_a_new_problem_passes_and_an_edit_that_reads_too_far_exits_1(tmp_path):
    name = mobench(tmp_path, "new", "problem", "my_model").stdout.strip()
    assert name == "my_model.py:MyModel"
    done = mobench(tmp_path, "check", name, "--param", "size=3")
    assert done.returncode == 0, done.stdout + done.stderr
    file = tmp_path / "my_model.py"
    file.write_text(file.read_text().replace("places[1, i]", "places[1, i + (x[i] > 0.99)]"))
    done = mobench(tmp_path, "check", name, "--param", "size=3")
    assert done.returncode == 1
    x = ast.literal_eval(re.search(r"FAILED.*?x = (\[.*?\])", done.stdout)[1])
    assert len(x) == 3
    assert x[2] > 0.99
