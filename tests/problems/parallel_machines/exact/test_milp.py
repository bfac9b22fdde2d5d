import copy
import pickle

import numpy as np
import pytest

from mobench.problems.parallel_machines import Instance, ParallelMachines
from mobench.problems.parallel_machines.exact import exact_front, highs, milp
from tests.problems.parallel_machines.exact.cases import (
    assert_schedules_match,
    brute_force,
    conflicting_problem,
    random_problem,
    supported,
)

MILP_METHODS = ["epsilon-constraint", "weighted-sum"]


class Lasting(highs.Solver):
    """One process for all tests, which solves each model once. A test may alter its answers."""

    def __init__(self):
        super().__init__()
        self.solved = {}

    def __exit__(self, *error):
        pass

    def solve(self, arguments, watch):
        if (model := pickle.dumps(arguments)) not in self.solved:
            self.solved[model] = super().solve(arguments, watch)
        return self.alter(copy.deepcopy(self.solved[model]), arguments)


@pytest.fixture(scope="module")
def process():
    solver = Lasting()
    yield solver
    solver.close()


@pytest.fixture(autouse=True)
def solver(process, monkeypatch):
    process.alter = lambda result, arguments: result
    monkeypatch.setattr(milp, "Solver", lambda: process)
    return process


def assert_finds(problem, method, expected):
    front = exact_front(problem, method)
    np.testing.assert_allclose(front.points, expected, atol=1e-9)
    assert_schedules_match(problem, front)
    assert front.finished
    assert front.proven.all()
    assert not front.gaps.any()
    return front


@pytest.mark.parametrize("seed", range(9))
def test_epsilon_constraint_equals_brute_force(seed):
    problem, expected = conflicting_problem(seed, 4 + (seed < 3), 1 + seed % 3)
    assert assert_finds(problem, "epsilon-constraint", expected).complete


@pytest.mark.parametrize(
    "objectives",
    [
        ("weighted_tardiness", "makespan"),
        ("max_tardiness", "total_setup"),
        ("tardy_jobs", "total_completion"),
        ("makespan", "total_tardiness", "total_setup"),
    ],
)
def test_epsilon_constraint_takes_any_objectives(objectives):
    problem, expected = conflicting_problem(1, 4, 2, objectives)
    assert assert_finds(problem, "epsilon-constraint", expected).complete


@pytest.mark.parametrize("method", MILP_METHODS)
@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (1, 3), (2, 4), (4, 2)])
def test_one_objective_gives_its_optimum(method, jobs, machines):
    problem = random_problem(jobs, jobs, machines, ["makespan"])
    assert assert_finds(problem, method, brute_force(problem)).complete


@pytest.mark.parametrize("seed", range(6))
def test_weighted_sum_finds_just_the_supported_points(seed):
    problem, whole = conflicting_problem(seed, 4, 1 + seed % 2, ("makespan", "weighted_tardiness"))
    front = assert_finds(problem, "weighted-sum", supported(whole))
    assert not front.complete or len(front.points) == len(whole)


@pytest.mark.parametrize(("middle", "count"), [(4, 3), (5, 3), (6, 2)])
def test_weighted_sum_finds_a_point_on_the_line_but_none_above(middle, count):
    """One job, three machines: (setup, end) is (0, 18), (2, 10 + middle) or (4, 12)."""
    instance = Instance(
        machines=3, processing=[[18], [middle + 8], [8]], initial_setup=[[0], [2], [4]]
    )
    front = exact_front(ParallelMachines(instance, ["total_setup", "makespan"]), "weighted-sum")
    assert len(front.points) == count
    assert count == 3 or not front.complete


def test_jobs_of_no_length_cannot_form_a_cycle_to_escape_their_setup():
    instance = Instance(machines=1, processing=[0, 0, 0], initial_setup=[9, 9, 9], due=[0, 0, 0])
    assert_finds(ParallelMachines(instance, ["total_setup"]), "epsilon-constraint", [[9]])


@pytest.mark.parametrize("unit", [np.pi, 12345.678])
def test_times_without_a_usable_tick_give_a_front_that_is_not_called_complete(unit):
    problem, _ = conflicting_problem(2, 4, 2, unit=unit)
    problem.instance.release[0] += 1234.567
    problem = ParallelMachines(problem.instance)
    expected = brute_force(problem)
    assert not assert_finds(problem, "epsilon-constraint", expected).complete


@pytest.mark.parametrize("method", MILP_METHODS)
@pytest.mark.parametrize("models", [1, 2, 3, 4, 5])
def test_proofs_and_gaps_hold_whenever_the_method_is_stopped(method, models, solver):
    problem, truth = conflicting_problem(3, 4, 2, points=4)
    answers = []

    def stop(result, arguments):
        if len(answers) == models:
            raise milp.Stopped
        answers.append(result)
        return result

    solver.alter = stop
    front = exact_front(problem, method)
    assert len(front.points)
    assert not front.complete
    assert not front.finished
    for point, proven, gap in zip(front.points, front.proven, front.gaps, strict=True):
        better = truth[(truth <= point + 1e-9).all(axis=1)]
        assert (better >= point * (1 - gap) - 1e-9).all()
        assert proven == (gap == 0)


def test_the_gap_comes_from_the_solvers_bound(solver):
    """The only schedule ends at 10, and the solver is made to have proved no more than 8."""
    answers = iter([{"status": 1, "mip_dual_bound": 8.0}])

    def weaken(result, arguments):
        for change in answers:
            return result | change
        raise milp.Stopped

    solver.alter = weaken
    instance = Instance(machines=1, processing=[3, 7])
    front = exact_front(ParallelMachines(instance, ["makespan"]), "epsilon-constraint")
    assert front.gaps.tolist() == [0.2]
    assert not front.proven.any()


def test_a_value_that_the_solver_understates_never_reaches_the_front(solver):
    def understate(result, arguments):
        if result["x"] is None or answers:
            return result
        answers.append(result)
        return result | {"fun": result["fun"] - 3, "mip_dual_bound": result["fun"] - 3}

    answers, solver.alter = [], understate
    problem, expected = conflicting_problem(3, 4, 2)
    assert assert_finds(problem, "epsilon-constraint", expected).complete


@pytest.mark.parametrize("claim", [{"status": 2, "x": None}, {"mip_dual_bound": 1e5}])
def test_a_claim_that_a_schedule_refutes_is_not_believed(claim, solver):
    claims = [claim]
    solver.alter = lambda result, arguments: result | (claims.pop() if claims else {})
    problem, expected = conflicting_problem(3, 4, 2)
    assert assert_finds(problem, "epsilon-constraint", expected).complete


def test_a_false_optimum_is_asked_for_again_once_a_better_schedule_turns_up(solver, monkeypatch):
    problem, expected = conflicting_problem(3, 4, 2)
    everything_on_one = [[[0, 1, 2, 3], []]]
    read = milp.Model.schedule

    def misread(model, arcs):
        return everything_on_one.pop() if everything_on_one else read(model, arcs)

    def overstate(result, arguments):
        return result | ({"fun": 1e5, "mip_dual_bound": 1e5} if everything_on_one else {})

    monkeypatch.setattr(milp.Model, "schedule", misread)
    solver.alter = overstate
    assert assert_finds(problem, "epsilon-constraint", expected).complete


def test_a_solver_that_keeps_dying_gives_an_unfinished_front(solver):
    def die(result, arguments):
        raise highs.SolverDied

    solver.alter = die
    front = exact_front(random_problem(0, 3, 2), "epsilon-constraint")
    assert front.points.shape == (0, 2)
    assert not front.finished
    assert not front.complete
