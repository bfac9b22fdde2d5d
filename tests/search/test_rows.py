import copy
import pickle
from types import SimpleNamespace

import moocore
import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench.execution.domain import InvalidSolution
from mobench.execution.meter import BudgetSpent, Meter
from mobench.search.archive import Archive
from mobench.search.budget import Budget
from mobench.search.evaluation import QuickEvaluator, takes_rows
from mobench.search.result import archive_result


class Wedge(Problem):
    """It fails near a bound, and spoils the variables that it is given."""

    def __init__(self, own_violation=False):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=2, n_eq_constr=1, xl=0, xu=1)
        self.own_violation = own_violation

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = np.column_stack(
            [x[:, 0], np.where(x[:, 2] > 0.9, np.nan, 1 - x[:, 0] * x[:, 1])]
        )
        out["G"] = np.column_stack([x[:, 1] - 0.8, np.where(x[:, 2] < 0.05, np.nan, -1)])
        out["H"], out["sum"] = 2e-4 * x[:, 2], x.sum(axis=1)
        if self.own_violation:
            out["CV"] = x[:, 1:2].copy()
        x[:] = -1


def sample(rows):
    return np.random.default_rng(0).random((rows, 3))


@pytest.mark.parametrize("own_violation", [False, True])
def test_rows_get_the_values_of_pymoos_evaluator(own_violation):
    problem, X, evaluator = Wedge(own_violation), sample(200), QuickEvaluator()
    points, violations, outputs = evaluator.eval_rows(problem, X)
    F, CV, G = Evaluator().eval(problem, Population.new(X=X)).get("F", "CV", "G")
    failed = np.isnan(F).any(axis=1) | np.isnan(CV[:, 0])
    np.testing.assert_array_equal(points, F)
    np.testing.assert_array_equal(violations, np.where(failed, np.inf, CV[:, 0]))
    np.testing.assert_array_equal(outputs["G"], G)
    assert evaluator.n_eval == 200
    assert (sample(200) == X).all()


def test_a_users_evaluator_must_see_individuals():
    class Own(QuickEvaluator):
        pass

    assert takes_rows(QuickEvaluator())
    assert not any(map(takes_rows, [Evaluator(), Own(), QuickEvaluator(callback=print)]))


@pytest.mark.parametrize("size", [1, 7])
def test_a_meter_measures_rows_as_it_does_individuals(size):
    problem, X = Wedge(), sample(1400)
    by_rows, by_individuals = (Meter(Budget(evaluations=1300), problem) for _ in range(2))
    with pytest.raises(BudgetSpent):
        [by_rows.eval_rows(problem, part) for part in np.split(X, len(X) // size)]
    with pytest.raises(BudgetSpent):
        by_individuals.eval(problem, Population.new(X=X))
    one, other = (
        (
            meter.front().tolist(),
            np.array(meter.archive.variables()).tolist(),
            [(spent, front.tolist()) for spent, _, front in meter.checkpoints],
            (meter.spent, meter.failed, meter.took_on_trust),
        )
        for meter in (by_rows, by_individuals)
    )
    assert one == other


@pytest.mark.parametrize("size", [1, 7])
def test_a_meter_refuses_rows_outside_the_bounds(size):
    with pytest.raises(InvalidSolution):
        Meter(Budget(evaluations=10), Wedge()).eval_rows(Wedge(), sample(size) + 1)


def test_a_result_has_the_outputs_of_its_members_from_a_bounded_ledger():
    problem, X = Wedge(), sample(5000)
    archive = Archive(2, problem)
    for first in range(0, len(X), 50):
        points, violations, outputs = QuickEvaluator().eval_rows(problem, X[first : first + 50])
        archive.add_rows(X[first : first + 50], points, violations, first)
        archive.outputs.note(first, outputs)
        archive.outputs.keep([3])
        assert len(archive.outputs) < 500
        assert (archive.population().get("F") == archive.points()).all()
    assert archive.outputs.of(3)["sum"] == X[3].sum()
    unused = dict.fromkeys(["archive", "data", "history", "pop", "return_least_infeasible"])
    result = archive_result(SimpleNamespace(problem=problem, start_time=0, **unused), archive)
    F, CV = Evaluator().eval(problem, Population.new(X=X)).get("F", "CV")
    best = moocore.filter_dominated(F[CV[:, 0] <= 0])
    assert result.F.tolist() == sorted(best.tolist())
    true = Evaluator().eval(problem, Population.new(X=result.X))
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result), result):
        for key in ("X", "F", "G", "H", "CV", "sum"):
            np.testing.assert_array_equal(twin.opt.get(key), true.get(key))
            np.testing.assert_array_equal(getattr(twin, key, true.get(key)), true.get(key))
