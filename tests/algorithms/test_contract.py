"""What every bundled algorithm owes its users. A new file in algorithms/ is tested here unasked."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.single.traveling_salesman import TravelingSalesman

from mobench import InputError, algorithms
from mobench.annealing import Annealer
from mobench.discovery import module_names
from mobench.registry.names import ALGORITHMS
from tests.scheduling import ALL_OBJECTIVES, all_schedules, mill, non_dominated, random_problem

CLASSES = [ALGORITHMS.find(name, Path()) for name in module_names(algorithms)]
every_algorithm = pytest.mark.parametrize("Algorithm", CLASSES)
every_annealer = pytest.mark.parametrize(
    "Algorithm", [c for c in CLASSES if issubclass(c, Annealer)]
)


class Recorder:
    """A problem's callback that keeps all that is evaluated."""

    def __init__(self):
        self.points, self.feasible = [], []

    def __call__(self, X, out):
        self.points += out["F"].tolist()
        self.feasible += (out["G"] <= 0).all(axis=1).tolist()


class LeadingOnesTrailingZeros(Problem):
    def __init__(self):
        super().__init__(n_var=6, n_obj=2, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x, out, *args, **kwargs):
        assert np.isin(x, (0, 1)).all()
        out["F"] = [-np.cumprod(x, axis=1).sum(1), -np.cumprod(x[:, ::-1] == 0, axis=1).sum(1)]


def tour():
    return TravelingSalesman(np.random.default_rng(0).random((8, 2)))


@pytest.fixture
def make(request):
    """Each rule is compiled for schedules and for real variables in any case."""
    if request.param in (tour, LeadingOnesTrailingZeros):
        request.getfixturevalue("spare_loops")
    return request.param


def solve(problem, algorithm, evaluations, seed=1, **options):
    return minimize(problem, algorithm, ("n_eval", evaluations), seed=seed, **options)


@every_algorithm
@pytest.mark.parametrize("budget", [1, 2, 101, 3001])
@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (3, 2), (10, 2)])
def test_the_budget_is_spent_exactly(Algorithm, budget, jobs, machines):
    result = solve(random_problem(1, jobs, machines), Algorithm(), budget)
    assert result.algorithm.evaluator.n_eval == budget


@every_algorithm
@pytest.mark.parametrize(
    "make",
    [
        mill,
        tour,
        LeadingOnesTrailingZeros,
        lambda: get_problem("zdt1"),
        lambda: get_problem("tnk"),
        lambda: get_problem("dtlz2", n_obj=5),
        lambda: get_problem("sphere"),
    ],
    ids=["mill", "tour", "binary", "zdt1", "tnk", "dtlz2", "sphere"],
    indirect=True,
)
def test_the_result_is_the_front_of_all_that_was_evaluated(Algorithm, make):
    problem = make()
    seen = problem.callback = Recorder()
    result = solve(problem, Algorithm(), 351)
    assert len(seen.points) == 351
    expected = non_dominated(np.array(seen.points)[seen.feasible])
    assert np.atleast_2d(result.F).tolist() == expected.tolist()
    assert make().evaluate(result.X, return_values_of=["F"]) == pytest.approx(result.F)


@every_algorithm
def test_a_tiny_instance_is_solved_completely(Algorithm):
    problem = random_problem(5, 3, 2, ALL_OBJECTIVES)
    hot = (
        {"initial_temperature": 50, "final_temperature": 50}
        if issubclass(Algorithm, Annealer) and Algorithm is not algorithms.MOSARTSPlus
        else {}
    )
    expected = non_dominated(problem.evaluate(all_schedules(problem)))
    assert solve(problem, Algorithm(**hot), 2000).F.tolist() == expected.tolist()


@every_algorithm
def test_one_seed_gives_one_result_whatever_ran_before(Algorithm):
    def run(problem, seed):
        return Algorithm().setup(problem, termination=("n_eval", 900), seed=seed).run().X.tolist()

    first = run(mill(), seed=1)
    run(random_problem(1, 9, 3), seed=1)
    assert run(mill(), seed=2) != first
    assert run(mill(), seed=1) == first


@every_algorithm
@pytest.mark.parametrize("make", [mill, tour], indirect=True)
def test_ask_and_tell_equal_minimize(Algorithm, make):
    problem = make()
    algorithm = Algorithm().setup(problem, termination=("n_eval", 333), seed=1)
    while algorithm.has_next():
        candidates = algorithm.ask()
        algorithm.evaluator.eval(problem, candidates)
        algorithm.tell(infills=candidates)
    assert algorithm.evaluator.n_eval == 333
    assert algorithm.result().X.tolist() == solve(problem, Algorithm(), 333).X.tolist()


@every_algorithm
@pytest.mark.parametrize("make", [mill, tour], indirect=True)
def test_a_run_pickled_midway_ends_the_same(Algorithm, make):
    options = {"batch": 50} if issubclass(Algorithm, Annealer) else {}
    algorithm = Algorithm(**options).setup(make(), termination=("n_eval", 400), seed=1)
    algorithm.next()
    algorithm.next()
    twin = pickle.loads(pickle.dumps(algorithm))
    assert twin.run().X.tolist() == algorithm.run().X.tolist()


@every_algorithm
def test_callbacks_follow_the_run_to_its_end(Algorithm):
    spent = []
    budget = 45_000 if issubclass(Algorithm, Annealer) else 450
    solve(mill(), Algorithm(), budget, callback=lambda run: spent.append(run.evaluator.n_eval))
    assert spent == sorted(set(spent))
    assert len(spent) > 1
    assert spent[-1] == budget


@every_algorithm
def test_a_misspelt_parameter_is_refused(Algorithm):
    with pytest.raises(InputError, match="did you mean 'mutation'"):
        Algorithm(mutatoin=None)


@every_annealer
@pytest.mark.parametrize("seed", range(4))
def test_compiled_and_interpreted_are_the_same_search(Algorithm, seed):
    """Interpreted, each schedule is evaluated afresh; compiled, from its first change on."""
    objectives = ALL_OBJECTIVES[seed : seed + 2 + seed // 2]
    problem = random_problem(seed, 14, 1 + seed, objectives)
    quick, slow = (solve(problem, Algorithm(compiled=c), 700, seed) for c in (True, False))
    assert (quick.algorithm.compiled, slow.algorithm.compiled) == (True, False)
    assert quick.X.tolist() == slow.X.tolist()
    assert quick.F.tolist() == slow.F.tolist()


@every_annealer
def test_the_batch_has_no_effect_on_the_search(Algorithm):
    small, large = (solve(mill(), Algorithm(batch=batch), 5000) for batch in (7, 5000))
    assert small.X.tolist() == large.X.tolist()


@every_annealer
def test_a_long_compiled_run_reports_true_values(Algorithm):
    problem = random_problem(2, 40, 4, ALL_OBJECTIVES[:4])
    result = solve(problem, Algorithm(), 60_000)
    assert problem.evaluate(result.X).tolist() == result.F.tolist()
    assert non_dominated(result.F).tolist() == result.F.tolist()
