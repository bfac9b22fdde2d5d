"""The encodings' kernels, against pymoo's operators. Most tests run them uncompiled."""

import itertools
from collections import Counter

import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.variable import Real
from pymoo.operators.crossover.sbx import SBX
from scipy.stats import chi2_contingency, ks_2samp

from mobench.compiling.compilation import compiled, kernel
from mobench.modelling.encodings import encoded, with_crossover_eta
from mobench.modelling.encodings.powers import power
from mobench.modelling.operators import GuessedEncoding, operators_for

DRAWS = 4000
# Among them values at a bound and near one, a fixed variable, and one that the parents share.
CASES = {
    "real": (
        {"xl": np.array([0, -5, 2, 0, 0]), "xu": np.array([1, 20, 2, 1, 1])},
        [[0.0, 19.9, 2, 0.3, 0.6], [0.7, -4, 2, 0.3, 0.5]],
    ),
    "integer": (
        {"xl": np.array([0, -5, 2, 0]), "xu": np.array([3, 20, 2, 9])},
        [[0, 19, 2, 4], [2, -1, 2, 6]],
    ),
    "binary": ({}, [[True, False, True, False], [False, True, True, True]]),
    "permutation": ({}, [[0, 1, 2, 3, 4], [3, 0, 4, 2, 1]]),
}


def plain(encoding, n_var, **options):
    problem = Problem(n_var=n_var, **options)
    problem.encoding = encoding
    return problem


def case(encoding):
    bounds, parents = CASES[encoding]
    return plain(encoding, len(parents[0]), **bounds), np.array(parents)


def starts(problem, count=DRAWS):
    (kernels, work, dtype), rng = encoded(problem), np.random.default_rng(1)
    X = np.zeros((count, problem.n_var), dtype)
    for x in X:
        kernels.restart(work, rng)
        kernels.export(work, x)
    return X


def neighbours(problem, start, count=DRAWS):
    (kernels, work, _), rng = encoded(problem), np.random.default_rng(1)
    X = np.array([start] * count)
    kernels.load(work, X[0])
    for x in X:
        kernels.propose(work, rng)
        kernels.export(work, x)
    return X


def children(problem, parents, eta=None):
    (kernels, work, dtype), rng = encoded(problem), np.random.default_rng(1)
    work = work if eta is None else with_crossover_eta(work, eta)
    Y = np.zeros((DRAWS, 2, problem.n_var), dtype)
    for first, second in Y:
        kernels.cross(work, *parents, first, second, rng)
    return np.hstack([Y[:, 0], Y[:, 1]])


def stock_children(problem, parents, crossover):
    crossover.prob.set(1.0)
    pop, matings = Population.new(X=parents), [[0, 1]] * DRAWS
    made = crossover(problem, pop, parents=matings, random_state=np.random.default_rng(2))
    return np.hstack(np.split(made.get("X"), 2))


def stock_mutants(problem, start):
    pop, mutation = Population.new(X=np.array([start] * DRAWS)), operators_for(problem).mutation
    return mutation(problem, pop, random_state=np.random.default_rng(2)).get("X")


def assert_alike(ours, theirs):
    assert ours.dtype == theirs.dtype
    # Random projections also show how the variables depend on each other.
    mixing = np.random.default_rng(3).normal(size=(ours.shape[1], 4))
    ours, theirs = (np.hstack([X, X @ mixing]).round(9) for X in (ours, theirs))
    assert ks_2samp(ours, theirs, method="asymp").pvalue.min() > 1e-4


@pytest.mark.parametrize("encoding", CASES)
def test_starts_are_distributed_as_pymoos(encoding):
    problem, _ = case(encoding)
    stock = operators_for(problem).sampling._do(
        problem, DRAWS, random_state=np.random.default_rng(2)
    )
    assert_alike(starts(problem), stock)


@pytest.mark.parametrize("encoding", CASES)
def test_children_are_distributed_as_pymoos(encoding):
    problem, parents = case(encoding)
    stock = stock_children(problem, parents, operators_for(problem).crossover)
    assert_alike(children(problem, parents), stock)


@pytest.mark.parametrize("eta", [1.5, 30])
def test_sbx_takes_another_index(eta):
    problem, parents = case("real")
    assert_alike(children(problem, parents, eta), stock_children(problem, parents, SBX(eta=eta)))


@pytest.mark.parametrize("encoding", ["real", "integer", "binary"])
def test_mutants_are_distributed_as_pymoos(encoding):
    problem, (start, _) = case(encoding)
    (kernels, work, _), rng = encoded(problem), np.random.default_rng(1)
    X = np.array([start] * DRAWS)
    for x in X:
        kernels.mutate(work, x, rng)
    assert_alike(X, stock_mutants(problem, start))


@pytest.mark.parametrize("encoding", CASES)
def test_a_move_is_the_stock_mutation_given_that_it_changes_something(encoding):
    problem, (start, _) = case(encoding)
    ours, stock = neighbours(problem, start), stock_mutants(problem, start)
    assert (ours != start).any(axis=1).all()
    assert_alike(ours, stock[(stock != start).any(axis=1)])


@pytest.mark.parametrize("encoding", ["real", "binary"])
def test_each_of_many_variables_has_a_coin_of_its_own(encoding):
    parents = np.array([[0] * 70, [1] * 70], dtype=float if encoding == "real" else bool)
    crossed = children(plain(encoding, 70, xl=-1, xu=2), parents)[:, :70] != 0
    assert crossed.mean(axis=0) == pytest.approx(0.5, abs=0.04)
    assert np.corrcoef(crossed.T) == pytest.approx(np.eye(70), abs=0.08)


def test_a_permutations_move_is_a_swap_an_insertion_or_an_inversion():
    start, expected = [0, 1, 2, 3, 4], Counter()
    for i, j in itertools.permutations(range(5), 2):
        swapped, rest, (low, high) = start.copy(), start[:i] + start[i + 1 :], sorted((i, j))
        swapped[i], swapped[j] = j, i
        inverted = start[:low] + start[low : high + 1][::-1] + start[high + 1 :]
        expected.update(map(tuple, (swapped, [*rest[:j], i, *rest[j:]], inverted)))
    found = Counter(map(tuple, neighbours(plain("permutation", 5), start).tolist()))
    assert found.keys() == expected.keys()
    assert chi2_contingency([[found[x], 10**6 * expected[x]] for x in found]).pvalue > 1e-3


@pytest.mark.parametrize(("length", "first"), [(1, 0), (2, 0), (1, 1), (2, 1), (6, 1)])
def test_permutations_may_be_short_and_may_count_from_one(length, first):
    problem = plain("permutation", length, xl=first, xu=first + length - 1)
    X, rng = starts(problem, 20), np.random.default_rng(0)
    sampling, mutation, crossover = operators_for(problem)
    pop = mutation(problem, sampling(problem, 4, random_state=rng), random_state=rng)
    stock = crossover(problem, pop, parents=[[0, 1], [2, 3]], random_state=rng).get("X")
    for rows in X, neighbours(problem, X[0], 20), children(problem, X[:2])[:, :length], stock:
        assert (np.sort(rows) == first + np.arange(length)).all()


@pytest.mark.parametrize("encoding", ["real", "integer", "binary"])
def test_where_every_variable_is_fixed_a_move_stays(encoding):
    problem = plain(encoding, 3, xl=1, xu=1)
    assert (neighbours(problem, starts(problem, 1)[0], 5) == 1).all()


@pytest.mark.parametrize("encoding", CASES)
def test_compiled_kernels_draw_what_python_does(encoding):
    kernels, work, dtype = encoded(case(encoding)[0])
    restart, propose, _, export, commit = kernels[:5]
    cross = kernels.cross

    @kernel
    def walk(work, X, rng):
        for rows in X:
            restart(work, rng)
            export(work, rows[0])
            commit(work)
            propose(work, rng)
            export(work, rows[1])
            restart(work, rng)
            cross(work, rows[1], work.candidate, rows[2], rows[3], rng)

    work = with_crossover_eta(work, 20) if encoding == "integer" else work
    X, Y = np.zeros((2, 100, 4, len(work.current)), dtype)
    walk(work, X, np.random.default_rng(0))
    compiled(walk)(work, Y, np.random.default_rng(0))
    assert np.allclose(X, Y, rtol=1e-12, atol=1e-12)


def test_problems_that_the_kernels_cannot_take_have_none():
    own = plain("real", 2, xl=0, xu=1)
    own.operators = lambda: operators_for(plain("real", 2, xl=0, xu=1))
    unfit = [
        own,
        Problem(vars={"a": Real(bounds=(0, 1))}),
        Problem(n_var=2),
        Problem(n_var=2, xl=0, xu=np.inf),
        plain("integer", 2, xl=0.2, xu=0.8),
        plain("integer", 2, xl=0, xu=2**60),
    ]
    assert [encoded(problem) for problem in unfit] == [None] * len(unfit)


def test_a_guessed_permutation_is_said():
    with pytest.warns(GuessedEncoding):
        encoded(Problem(n_var=5, xl=0, xu=4, vtype=int))


@pytest.mark.parametrize("exponent", [1 / 31, 0.4, 2.5, 31])
def test_a_power_by_arithmetic_is_the_true_one(exponent):
    bases = 10 ** np.random.default_rng(0).uniform(-9, 9, 200)
    assert [power(base, exponent) for base in bases] == pytest.approx(bases**exponent, 1e-12, 0)
    assert 0 <= power(1e-30, 31) < 1e-299
