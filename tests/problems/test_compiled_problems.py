"""What the knapsack and the flow shop both owe to algorithms and studies."""

import pickle

import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.optimize import minimize

from mobench import InputError
from mobench.algorithms import MOSA, MOSARTS, NSGA2
from mobench.annealing import Annealer
from mobench.annealing.rules import JUMP, RESTART, STAY
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import random_index
from mobench.problems import FlowShop, Knapsack
from mobench.study.identity import fingerprint

SIZE = {Knapsack: "items", FlowShop: "jobs"}
both = pytest.mark.parametrize("Problem", SIZE)


def sized(Problem, size, seed=1):
    return Problem(**{SIZE[Problem]: size}, seed=seed)


class Restless(Annealer):
    """Accepts, rejects, restarts and jumps at random, which tries every order of the kernels."""

    tracks_solution = True

    @staticmethod
    @kernel
    def accept(step, state, rng):
        return rng.random() < 0.4

    @staticmethod
    @kernel
    def steer(position, progress, state, rng):
        draw = rng.random()
        if draw > 0.1:
            return RESTART if draw > 0.97 else STAY
        row = random_index(position.front.size[0], rng)
        for i in range(len(position.solution)):
            position.solution[i] = position.solutions[position.front.slots[row], i]
        return JUMP


@both
@pytest.mark.parametrize("Algorithm", [MOSA, MOSARTS, Restless])
@pytest.mark.parametrize("size", [1, 2, 9, 40])
def test_compiled_and_interpreted_are_the_same_search(Problem, Algorithm, size):
    problem = sized(Problem, size, seed=size)
    budget = ("n_eval", 500 if size > 1 else 60)  # the one solution has no neighbour to try
    quick, slow = (
        minimize(problem, Algorithm(compiled=c), budget, seed=size) for c in (True, False)
    )
    assert (quick.algorithm.compiled, slow.algorithm.compiled) == (True, False)
    assert quick.X.tolist() == slow.X.tolist()
    assert quick.F.tolist() == slow.F.tolist()
    if size > 1:  # where no move is possible, an interpreted annealer draws again
        assert quick.algorithm.random_state.random() == slow.algorithm.random_state.random()


@both
def test_a_long_compiled_run_reports_true_values(Problem):
    problem = sized(Problem, 60)
    result = minimize(problem, Restless(), ("n_eval", 100_000), seed=1)
    assert problem.evaluate(result.X, return_values_of=["F"]).tolist() == result.F.tolist()


@both
@pytest.mark.parametrize("size", [1, 2, 12])
def test_a_genetic_algorithm_spends_its_budget_exactly(Problem, size):
    result = minimize(sized(Problem, size), NSGA2(), ("n_eval", 301), seed=1)
    assert result.algorithm.evaluator.n_eval == 301


@both
def test_operators_heed_their_probability(Problem):
    problem, rng = sized(Problem, 30), np.random.default_rng(0)
    sampling, mutation, crossover = problem.operators()
    X = sampling.do(problem, 400, random_state=rng).get("X")
    moved = type(mutation)(prob=0.25).do(problem, Population.new(X=X), random_state=rng).get("X")
    assert (moved != X).any(axis=1).mean() == pytest.approx(0.25, abs=0.07)
    pairs = Population.new(X=X).reshape(2, 200).T
    assert (type(crossover)(prob=0).do(problem, pairs, random_state=rng).get("X") == X).all()


@both
def test_kernels_never_bypass_a_subclass_or_a_callback(Problem):
    class Renamed(Problem):
        def name(self):
            return "other"

    class Doubled(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            out["F"] = 2 * out["F"]

    watched = Problem()
    watched.callback = print
    assert Renamed().kernels() == Problem().kernels() is not None
    assert (Doubled().kernels(), watched.kernels()) == (None, None)
    result = minimize(Doubled(), MOSA(), ("n_eval", 50), seed=1)
    assert (2 * Problem().evaluate(result.X, return_values_of=["F"]) == result.F).all()


@both
def test_warming_up_evaluates_nothing_that_a_budget_would_count(Problem):
    problem, seen = Problem(), []
    problem.callback = lambda X, out: seen.append(X)
    problem.warm_up()
    assert not seen


@both
def test_the_content_follows_the_seed_and_survives_a_run_and_a_pickle(Problem):
    problem = Problem(seed=1)
    minimize(problem, MOSA(), ("n_eval", 50), seed=1)
    problems = [pickle.loads(pickle.dumps(problem)), Problem(), Problem(seed=0), Problem(seed=2)]
    first, *others = (fingerprint(one.content()) for one in problems)
    assert [first == other for other in others] == [True, False, False]


@both
@pytest.mark.parametrize("value", [2.5, -1, 7, np.nan])
def test_variables_of_another_encoding_are_refused(Problem, value):
    with pytest.raises(ValueError, match=r"problem\.operators\(\)"):
        sized(Problem, 2).evaluate(np.array([[0, value]]))


@both
@pytest.mark.parametrize("size", [0, -3, 2.5, "9", True, 10**12])
def test_a_generator_refuses_a_bad_size_before_allocating(Problem, size):
    with pytest.raises(InputError, match=f"^{SIZE[Problem]} must be"):
        sized(Problem, size)


@both
def test_an_instance_excludes_the_generator(Problem):
    with pytest.raises(InputError, match="an instance or seed, not both"):
        Problem(Problem().instance, seed=2)
    with pytest.raises(InputError, match="from_file"):
        Problem("instance.txt")
