"""The compiled loop on a plain pymoo problem, which it calls back for each evaluation."""

import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.optimize import minimize

from mobench.algorithms import MOSA
from mobench.annealing import Annealer
from mobench.execution.run import search
from mobench.search.budget import Budget


class Logged(Problem):
    """It is constrained, fails in places, and keeps the very arrays that it is given."""

    def __init__(self, raises_at=None, **options):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=1, xl=0, xu=1, **options)
        self.seen, self.raises_at = [], raises_at

    def _evaluate(self, x, out, *args, **kwargs):
        if len(self.seen) == self.raises_at:
            self.raises_at = None
            raise KeyboardInterrupt
        self.seen.append(x)
        self.algorithm = kwargs.get("algorithm")
        second = np.where(x[:, 2] > 0.8, np.inf, 1 - x[:, 0] + x[:, 1])
        out["F"], out["G"], out["sum"] = [x[:, 0], second], 0.2 - x[:, 1], x.sum(axis=1)


def solve(algorithm, problem=None, evaluations=750, **options):
    return minimize(problem or Logged(), algorithm, ("n_eval", evaluations), seed=1, **options)


@pytest.mark.parametrize("sampling", [None, FloatRandomSampling(), [[0.5, 0.5, 0.5], [0, 1, 0]]])
def test_compiled_interpreted_and_step_by_step_are_the_same_search(sampling):
    runs, spent = [], [[], [], []]
    for options, log in zip([{}, {"compiled": False}, {"evaluator": Evaluator()}], spent):  # noqa: B905
        note = lambda run, log=log: log.append((run.evaluator.n_eval, run.off.get("X").tolist()))  # noqa: E731
        runs.append(solve(MOSA(sampling=sampling, **options), callback=note))
    assert [run.algorithm.compiled for run in runs] == [True, False, False]
    assert [count for count, _ in spent[0]] == [1, *range(100, 701, 100), 750]
    assert spent[0] == spent[1] == spent[2]
    for run in runs[1:]:
        np.testing.assert_array_equal(run.problem.seen, runs[0].problem.seen)
        np.testing.assert_array_equal(run.X, runs[0].X)


def test_given_starts_are_taken_in_turn():
    starts = [[0.5, 0.5, 0.5], [0.1, 0.9, 0.1]]  # a move can return to a corner
    seen = np.vstack(solve(MOSA(chains=3, sampling=starts)).problem.seen).tolist()
    assert [x for x in seen if x in starts] == [*starts, starts[0]]


def test_the_result_has_all_that_the_problem_gave():
    result = solve(MOSA(), Logged(requires_kwargs=True))
    assert len(result.problem.seen) == 750
    assert result.problem.algorithm is result.algorithm
    true = Evaluator().eval(Logged(), Population.new(X=result.X))
    np.testing.assert_array_equal(result.G, true.get("G"))
    for key in ("F", "G", "CV", "sum"):
        np.testing.assert_array_equal(result.opt.get(key), true.get(key))


def test_an_interrupted_run_goes_on_as_if_it_had_not_been():
    algorithm = MOSA().setup(Logged(raises_at=333), termination=("n_eval", 750), seed=1)
    with pytest.raises(KeyboardInterrupt):
        algorithm.run()
    assert (algorithm.evaluator.n_eval, len(algorithm.opt) > 0) == (333, True)
    np.testing.assert_array_equal(algorithm.run().problem.seen, solve(MOSA()).problem.seen)


def test_a_study_counts_and_keeps_each_evaluation_once():
    problem = Logged()
    found = search(problem, MOSA(), Budget(evaluations=750), seed=1)
    assert found.evaluations == len(problem.seen) == 750
    assert found.failed_evaluations == (np.vstack(problem.seen)[:, 2] > 0.8).sum() > 0
    np.testing.assert_array_equal(found.solutions, solve(MOSA()).X)


def test_a_time_limit_holds_when_evaluations_turn_slow(monkeypatch):
    problem = Logged()
    monkeypatch.setattr("time.time", lambda: 1 + max(0, len(problem.seen) - 210))
    minimize(problem, MOSA(), ("time", 5), seed=1)
    assert len(problem.seen) == 215


class Chatty(Annealer):
    @staticmethod
    def accept(step, state, rng):
        return "{}".format(step.delta.tolist()).count("-") > 0  # noqa: UP032


class Counting(Annealer):
    def new_state(self, problem, rng):
        return {"asked": 0}

    @staticmethod
    def accept(step, state, rng):
        state["asked"] += 1
        return True


@pytest.mark.parametrize("Rule", [Chatty, Counting])
def test_a_rule_that_does_not_compile_is_interpreted(Rule):
    algorithm = solve(Rule()).algorithm
    assert (algorithm.compiled, algorithm.evaluator.n_eval) == (False, 750)


def test_a_start_is_never_rounded_to_fit():
    problem = Logged()
    problem.encoding = "integer"
    assert solve(MOSA(sampling=[[0.5, 1, 1]]), problem, 3).problem.seen[0].tolist() == [[0.5, 1, 1]]
    problem.seen.clear()
    assert (solve(MOSA(sampling=FloatRandomSampling()), problem, 3).problem.seen[0] % 1).all()
