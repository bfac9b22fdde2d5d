"""What a pymoo user may do to an algorithm or a problem holds under the compiled loops too."""

import time

import numpy as np
import pytest
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench import InputError
from mobench.algorithms import MOSA, NSGA2
from mobench.evolution.generations import model_of
from mobench.execution.run import search
from mobench.search.budget import Budget
from tests.scheduling import mill

both = pytest.mark.parametrize("kind", [NSGA2, MOSA])


class Hooked(Problem):
    def __init__(self, hook=lambda X, out, algorithm: None, **options):
        super().__init__(n_var=2, n_obj=2, xl=0.0, xu=1.0, requires_kwargs=True, **options)
        self.hook, self.batches = hook, []

    def _evaluate(self, X, out, *args, algorithm=None, **kwargs):
        self.batches.append(X.copy())
        out["F"] = objectives(X)
        self.hook(X, out, algorithm)


def objectives(X):
    return np.column_stack([-X[:, 0], X[:, 0] - X[:, 1]])


def are_true(members):
    return all(objectives(one.X[None])[0].tolist() == one.F.tolist() for one in members)


def run(problem, algorithm, evaluations=1000, **options):
    return minimize(problem, algorithm, ("n_eval", evaluations), seed=1, **options)


def started(algorithm, problem):
    return algorithm.setup(problem, termination=("n_eval", 1000), seed=1)


@both
def test_a_problem_may_repair_its_variables(kind):
    def repair(X, out, algorithm):
        out["X"] = X.round(1)
        out["F"] = objectives(out["X"])

    result, found = run(Hooked(repair), kind()), search(Hooked(repair), kind(), Budget(500), 1)
    assert objectives(result.X).tolist() == result.F.tolist()
    assert objectives(np.array(found.solutions)).tolist() == found.front.tolist()
    assert are_true(result.pop)


def test_a_repair_that_leaves_the_bounds_is_refused():
    with pytest.raises(InputError, match="outside its bounds"):
        run(Hooked(lambda X, out, algorithm: out.update(X=X + 1)), NSGA2())


@both
def test_a_result_stays_as_it_was_when_the_run_goes_on(kind):
    algorithm = started(kind(), Hooked())
    algorithm.next()
    result, then = algorithm.result(), algorithm.pop.get("F")
    algorithm.run()
    assert result.pop.get("F").tolist() == then.tolist()


@both
def test_children_are_not_shown_with_the_values_of_earlier_ones(kind):
    def look(X, out, algorithm):
        assert algorithm.off is None or are_true(algorithm.off)
        if algorithm.evaluator.n_eval == 300 and not stops:
            stops.append(algorithm.n_gen)
            raise KeyboardInterrupt

    algorithm, stops = started(kind(), Hooked(look)), []
    with pytest.raises(KeyboardInterrupt):
        algorithm.run()
    assert are_true([*algorithm.off, *algorithm.pop, *algorithm.run().pop])
    assert algorithm.evaluator.n_eval == 1000


@both
def test_a_callback_may_move_the_bounds(kind):
    assert run(Hooked(), kind(), callback=lambda it: it.problem.xu.fill(2)).X.max() > 1


@both
def test_a_subclass_may_choose_its_optimum(kind):
    class Brief(kind):
        def _set_optimum(self):
            super()._set_optimum()
            self.opt = self.opt[:1]

    assert len(run(Hooked(), Brief(), 200).F) == 1


@both
def test_a_subclass_may_end_its_run(kind):
    class Brief(kind):
        def has_next(self):
            return self.evaluator.n_eval < 250

    assert run(Hooked(), Brief()).algorithm.evaluator.n_eval == {NSGA2: 300, MOSA: 250}[kind]


@both
def test_a_subclass_may_choose_its_start(kind):
    class Central(kind):
        def _initialize_infill(self):
            starts = super()._initialize_infill()
            starts[0].X = np.full(2, 0.5)
            return starts

    assert run(Hooked(), Central(), 100).problem.batches[0][0].tolist() == [0.5, 0.5]


def test_starts_may_be_given_after_the_setup():
    algorithm = started(NSGA2(), Hooked())
    algorithm.initialization.sampling = np.full((1, 2), 0.5)
    algorithm.next()
    assert algorithm.problem.batches[0].tolist() == [[0.5, 0.5]]


def test_a_callback_may_change_the_fitness_that_selection_reads():
    def favour(algorithm):
        algorithm.pop[0].set("crowding", -1.0)

    assert not run(Hooked(), NSGA2(), 200, callback=favour).algorithm.compiled


def test_a_setting_that_would_do_nothing_is_refused():
    with pytest.raises(InputError, match="no `func_comp`"):
        NSGA2().mating.selection.func_comp = min
    with pytest.raises(InputError, match="1 or 2, not 3"):
        type("Triplets", (NSGA2,), {"children_per_mating": 3})()


def test_an_index_of_crossover_for_reals_leaves_integers_their_own():
    whole = Problem(n_var=3, n_obj=2, xl=1, xu=9, vtype=int)
    assert model_of(whole, None, 20).work.space.crossover_eta == 3
    assert model_of(Hooked(), None, 20).work.space.crossover_eta == 20


def test_a_first_generation_that_time_cuts_short_is_the_last_population():
    class Slow(ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            time.sleep(0.01)
            out["F"] = objectives(x[None])[0]

    found = search(Slow(n_var=2, n_obj=2, xl=0.0, xu=1.0), NSGA2(), Budget(seconds=0.05), 1)
    assert found.population.front.tolist() == found.front.tolist() != []


@both
def test_a_problem_may_be_wrapped_by_pymoo(kind):
    problem = ConstraintsAsObjective(get_problem("bnh"))
    result = run(problem, kind(), 200)
    assert np.allclose(problem.do(result.X, ["F", "G", "H"])["F"], result.F)


@pytest.mark.parametrize(
    ("kind", "members", "message"),
    [
        (NSGA2, {"survive": lambda self, pool, state, rng: None}, "survive.*staticmethod"),
        (NSGA2, {"select": staticmethod(lambda members: None)}, "members, parents, state, rng"),
        (NSGA2, {"new_state": lambda *_: {"kappa": 1}}, "new_state gave {'kappa'"),
        (MOSA, {"accept": lambda self, step, state, rng: True}, "accept.*staticmethod"),
    ],
)
def test_a_rule_of_the_wrong_form_is_told_the_right_one(kind, members, message):
    with pytest.raises(InputError, match=message):
        started(type("Mine", (kind,), members)(), mill())
