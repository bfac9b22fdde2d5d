"""The specialist as its users meet it."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.termination.max_time import TimeBasedTermination

from mobench import InputError
from mobench.execution.run import search
from mobench.problems import ParallelMachines
from mobench.problems.parallel_machines import Instance
from mobench.problems.parallel_machines.specialist import Specialist
from mobench.registry.names import ALGORITHMS
from mobench.search.budget import Budget
from mobench.study.check import check_algorithm
from tests.scheduling import (
    ALL_OBJECTIVES,
    INSTANCES,
    all_schedules,
    by_definition,
    mill,
    non_dominated,
    random_fields,
    random_problem,
)

NAME = "parallel-machines-specialist"


def solve(problem, evaluations, seed=1, **options):
    return minimize(problem, Specialist(), ("n_eval", evaluations), seed=seed, **options)


def some_objectives(seed):
    rng = np.random.default_rng(seed)
    return rng.permutation(ALL_OBJECTIVES)[: rng.choice([2, 2, 3, 7])].tolist()


@pytest.mark.parametrize("budget", [1, 2, 101, 30_001])
@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (2, 5), (30, 1), (30, 3)])
def test_the_budget_is_spent_exactly(budget, jobs, machines):
    result = solve(random_problem(1, jobs, machines), budget)
    assert result.algorithm.evaluator.n_eval == budget
    assert len(result.F)


def test_what_an_evaluator_has_counted_before_is_part_of_the_budget():
    evaluator = Evaluator()
    evaluator.n_eval = 777
    result = solve(random_problem(1, 20, 2), 1000, evaluator=evaluator)
    assert result.algorithm.evaluator.n_eval == 1000


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_many_epochs_on_one_machine_keep_the_budget_and_the_values(objective):
    problem = random_problem(2, 12, 1, [objective])
    result = solve(problem, 200_000)
    assert result.algorithm.evaluator.n_eval == 200_000
    assert np.array_equal(problem.evaluate(result.X), result.F)


@pytest.mark.parametrize("seed", range(12))
def test_objectives_are_those_of_the_definition(seed):
    fields, names = random_fields(seed, 14, 1 + seed % 4), some_objectives(seed)
    result = solve(ParallelMachines(Instance(**fields), names), 5000)
    for variables, point in zip(result.X[:5], result.F, strict=False):
        assert point.tolist() == [by_definition(fields, variables)[name] for name in names]


@pytest.mark.parametrize("seed", range(4))
def test_times_without_a_tick_give_the_problems_values_to_the_last_digit(seed):
    fields = random_fields(seed, 25, 3)
    for key in ("processing", "setup", "release", "weight"):
        fields[key] = np.array(fields[key]) * np.pi
    problem = ParallelMachines(Instance(**fields), ALL_OBJECTIVES)
    result = solve(problem, 50_000)
    assert np.array_equal(problem.evaluate(result.X), result.F)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_optimum_of_each_objective(objective, seed):
    problem = random_problem(seed, 7 - seed, 1 + seed, [objective])
    assert solve(problem, 100_000).F[0] == problem.evaluate(all_schedules(problem)).min()


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_a_small_front_whole(seed):
    problem = random_problem(seed, 5, 2, some_objectives(seed)[:3])
    front = non_dominated(problem.evaluate(all_schedules(problem)))
    assert np.array_equal(solve(problem, 500_000).F, front)


def test_a_book_of_zeros_is_no_trouble():
    instance = Instance(machines=2, processing=[0] * 4, due=[0] * 4, weight=[0] * 4)
    assert solve(ParallelMachines(instance, ALL_OBJECTIVES), 5000).F.tolist() == [[0] * 7]


def test_the_seed_alone_decides_the_result():
    """A study pauses at its checkpoints, and an evaluator of the user's sees individuals."""
    problem = random_problem(1, 40, 3)
    alone, metered = solve(problem, 40_000), search(problem, Specialist(), Budget(40_000), 1)
    assert np.array_equal(alone.F, metered.front)
    assert [mark[0] for mark in metered.checkpoints] == Budget(40_000).marks()
    assert np.array_equal(alone.X, solve(problem, 40_000, evaluator=Evaluator()).X)
    assert not np.array_equal(alone.X, solve(problem, 40_000, seed=2).X)


def test_a_copy_pickled_in_mid_run_ends_alike():
    algorithm = Specialist().setup(random_problem(1, 40, 3), termination=("n_eval", 50_000), seed=1)
    while algorithm.evaluator.n_eval < 20_000:
        algorithm.next()
    twin = pickle.loads(pickle.dumps(algorithm))
    assert np.array_equal(algorithm.run().X, twin.run().X)


def test_a_callback_sees_the_best_so_far():
    class Watch(Callback):
        def notify(self, algorithm):
            self.data.setdefault("best", []).append(algorithm.opt.get("F").min())

    watch = Watch()
    result = solve(mill(objectives=["total_tardiness"]), 20_000, callback=watch)
    best = watch.data["best"]
    assert best == sorted(best, reverse=True)
    assert best[0] > best[-1] == result.F[0]


@pytest.mark.parametrize("termination", [TimeBasedTermination(0.02), ("n_gen", 5), None])
def test_other_terminations_end_it(termination):
    assert len(minimize(mill(), Specialist(horizon=2000), termination, seed=1).F)


def test_it_refuses_another_problem():
    with pytest.raises(InputError, match="for parallel machines alone, not ZDT1"):
        solve(get_problem("zdt1"), 10)


def test_it_refuses_a_subclass_with_its_own_evaluation():
    class Costed(ParallelMachines):
        def _evaluate(self, x, out, *args, **kwargs):
            super()._evaluate(x, out)
            out["F"] *= 2

    with pytest.raises(InputError, match="Costed"):
        solve(Costed(mill().instance), 10)


def test_it_has_a_name_and_is_fit_for_a_study():
    assert ALGORITHMS.find(NAME, Path()) is Specialist
    lines, passed = check_algorithm(NAME, [str(INSTANCES / "mill-12-a.json")])
    assert passed, lines
