"""SciPy has one status for an infeasible model and a rejected one; only the first is a proof."""

import numpy as np
import pytest
import scipy.optimize

from mobench import InputError
from mobench.problems.parallel_machines.exact import exact_front, highs, milp
from tests.problems.parallel_machines.exact.cases import assert_schedules_match, conflicting_problem

METHODS = ["epsilon-constraint", "weighted-sum"]


def two_binaries(least):
    """Minimise x + y, subject to x + y >= least."""
    rows = (np.ones((1, 2)), np.array([least]), np.array([np.inf]))
    return {"c": [1, 1], "integrality": [1, 1], "bounds": (0, 1), "constraints": rows}


def magnified(arguments):
    """The same solutions, but with coefficients above the 1e15 that HiGHS takes."""
    return arguments | {"constraints": tuple(part * 1e16 for part in arguments["constraints"])}


class Spoiling(highs.Solver):
    """One process for all tests, which magnifies the models whose number `spoils` accepts."""

    def __exit__(self, *error):
        pass

    def solve(self, arguments, watch=lambda memory: None):
        self.models += 1
        return super().solve(magnified(arguments) if self.spoils(self.models) else arguments, watch)


@pytest.fixture(scope="module")
def process():
    solver = Spoiling()
    yield solver
    solver.close()


@pytest.fixture
def solver(process, monkeypatch):
    process.models, process.spoils = 0, lambda number: False
    monkeypatch.setattr(milp, "Solver", lambda: process)
    return process


def test_a_feasible_model_that_highs_rejects_is_not_called_infeasible(solver):
    assert solver.solve(two_binaries(2))["fun"] == pytest.approx(2)
    assert scipy.optimize.milp(**magnified(two_binaries(2))).x is None
    with pytest.raises(highs.ModelRejected, match="Model error"):
        solver.solve(magnified(two_binaries(2)))


@pytest.mark.parametrize("presolve", [True, False])
def test_an_infeasible_model_is_called_so(solver, presolve):
    result = solver.solve(two_binaries(3) | {"options": {"presolve": presolve}})
    assert result["status"] == highs.INFEASIBLE


@pytest.mark.parametrize("message", ["", "Status 2", "Model error: infeasible bounds"])
def test_an_unknown_wording_is_no_proof(solver, monkeypatch, message):
    solver.start()
    wait = solver._wait
    monkeypatch.setattr(solver, "_wait", lambda watch: wait(watch) | {"message": message})
    with pytest.raises(highs.ModelRejected):
        solver.solve(two_binaries(3))


@pytest.mark.parametrize("method", METHODS)
def test_rejections_without_any_schedule_are_an_error_that_names_them(solver, method):
    solver.spoils = lambda number: True
    problem, _ = conflicting_problem(3, 4, 2, points=4)
    with pytest.raises(InputError, match=r"rejected the model \(.*Model error\)"):
        exact_front(problem, method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("taken", [1, 2, 3])
def test_rejected_models_prove_nothing(solver, method, taken):
    solver.spoils = lambda number: number > taken
    problem, truth = conflicting_problem(3, 4, 2, points=4)
    front = exact_front(problem, method)
    assert 0 < len(front.points) < len(truth)
    assert_schedules_match(problem, front)
    assert not front.complete
    assert not front.finished
    assert "Model error" in front.rejection
    for point, gap in zip(front.points, front.gaps, strict=True):
        better = truth[(truth <= point + 1e-9).all(axis=1)]
        assert (better >= point * (1 - gap) - 1e-9).all()


def test_a_model_that_is_taken_at_the_second_attempt_leaves_no_trace(solver):
    solver.spoils = lambda number: number == 3
    problem, truth = conflicting_problem(3, 4, 2, points=4)
    front = exact_front(problem, "epsilon-constraint")
    np.testing.assert_allclose(front.points, truth, atol=1e-9)
    assert front.complete
    assert front.rejection is None
