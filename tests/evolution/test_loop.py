"""The generation loop, under a rule that is simple enough to follow by hand."""

import pickle

import numpy as np
import pytest
from pymoo.core.evaluator import Evaluator
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.optimize import minimize

from mobench import InputError
from mobench.algorithms import NSGA2
from mobench.evolution import Genetic
from mobench.execution.run import search
from mobench.search.budget import Budget
from tests.scheduling import mill


class Logged(Problem):
    """Feasible where x[1] >= 0.3, and failing where x[2] > `fails_above`."""

    def __init__(self, fails_above=1.0, constrained=True):
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=int(constrained), xl=0.0, xu=1.0)
        self.requires_kwargs = True
        self.fails_above, self.batches, self.generations = fails_above, [], []

    def _evaluate(self, X, out, *args, algorithm=None, **kwargs):
        self.batches.append(X.copy())
        self.generations.append(algorithm.n_gen if algorithm else None)
        out["F"] = np.where(X[:, 2:] > self.fails_above, np.nan, objectives(X))
        out["twice"] = 2 * X[:, 0]
        if self.n_ieq_constr:
            out["G"] = 0.3 - X[:, 1:2]


def objectives(X):
    return np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1] + X[:, 2]])


def brute_force_front(F):
    F = np.unique(F, axis=0)
    return F[(F[:, None] <= F).all(axis=2).sum(axis=0) == 1]


def run(problem, algorithm, evaluations=333, **options):
    return minimize(problem, algorithm, ("n_eval", evaluations), seed=1, **options)


@pytest.mark.parametrize("options", [{}, {"crossover": SBX()}, {"compiled": False}])
@pytest.mark.parametrize("fails_above", [1.0, 0.5])
def test_the_result_is_the_front_of_all_that_was_evaluated(options, fails_above):
    problem = Logged(fails_above)
    result = run(problem, NSGA2(20, **options))
    X = np.concatenate(problem.batches)
    sound = (X[:, 1] >= 0.3) & (X[:, 2] <= fails_above)
    assert result.algorithm.compiled == (not options)
    assert result.F.tolist() == brute_force_front(objectives(X[sound])).tolist()
    assert [len(batch) for batch in problem.batches] == [20] * 16 + [13]
    assert problem.generations == list(range(1, 18))
    for members in (result.opt, result.pop):
        X = members.get("X")
        assert members.get("F").tolist() == objectives(X).tolist()
        assert members.get("G")[:, 0].tolist() == (0.3 - X[:, 1]).tolist()
        born = zip(X.tolist(), members.get("n_gen"), strict=True)
        assert all(x in problem.batches[generation - 1].tolist() for x, generation in born)
        assert members.get("twice").tolist() == (2 * X[:, 0]).tolist()


def test_no_child_is_a_copy_of_a_member_or_of_a_sibling():
    def watch(algorithm):
        children = {x.tobytes() for x in algorithm.off.get("X")}
        assert len(children) == len(algorithm.off)
        assert not children & members
        members.clear()
        members.update(x.tobytes() for x in algorithm.pop.get("X"))

    for problem in (Logged(), mill()):
        members = set()
        assert run(problem, NSGA2(10), 2000, callback=watch).algorithm.compiled


def test_without_crossover_and_mutation_nothing_new_is_made():
    problem = Logged()
    run(problem, NSGA2(10, crossover_probability=0, mutation_probability=0))
    assert len(np.unique(np.concatenate(problem.batches), axis=0)) == 10


@pytest.mark.parametrize("make", [Logged, mill])
def test_watching_asking_and_pickling_do_not_change_the_search(make):
    expected, generations = run(make(), NSGA2(), 1234), []
    watched = run(make(), NSGA2(), 1234, callback=lambda it: generations.append(it.pop[0].X))
    counted = run(make(), NSGA2(), 1234, evaluator=Evaluator())
    algorithm = NSGA2().setup(make(), termination=("n_eval", 1234), seed=1)
    while algorithm.has_next():
        children = algorithm.ask()
        algorithm, children = pickle.loads(pickle.dumps((algorithm, children)))
        algorithm.tell(algorithm.evaluator.eval(algorithm.problem, children))
    assert len(generations) == expected.algorithm.n_gen - 1 == algorithm.n_gen - 1
    assert algorithm.compiled
    for result in (watched, counted, algorithm.result()):
        assert result.F.tolist() == expected.F.tolist()
        assert result.pop.get("F").tolist() == expected.pop.get("F").tolist()


@pytest.mark.parametrize("generations", [1, 2, 37])
def test_a_limit_on_generations_is_exact(generations):
    result = minimize(Logged(), NSGA2(10), ("n_gen", generations), seed=1)
    assert result.algorithm.evaluator.n_eval == 10 * generations


def test_history_holds_each_generation():
    result = run(Logged(), NSGA2(10), 50, save_history=True)
    assert [past.evaluator.n_eval for past in result.history] == [10, 20, 30, 40, 50]
    assert [max(past.pop.get("n_gen")) for past in result.history] == [1, 2, 3, 4, 5]


def test_what_a_callback_notes_on_a_member_stays_with_it():
    def age(algorithm):
        for member in algorithm.pop:
            member.set("age", (member.get("age") or 0) + 1)

    result = run(Logged(), NSGA2(10), 100, callback=age)
    assert result.algorithm.compiled
    assert (result.pop.get("age") + result.pop.get("n_gen") == 11).all()


def test_a_callback_may_change_an_operator():
    def freeze(algorithm):
        if algorithm.n_gen == 3:
            algorithm.mating.crossover.prob.value = algorithm.mating.mutation.prob.value = 0.0

    problem = Logged()
    assert run(problem, NSGA2(10), callback=freeze).algorithm.evaluator.n_eval == 333
    assert len(np.unique(np.concatenate(problem.batches), axis=0)) == 30


def test_a_callback_may_change_the_population():
    def clone(algorithm):
        if algorithm.n_gen == 2:
            algorithm.pop = algorithm.pop[[0]]

    problem = Logged()
    algorithm = NSGA2(10, mutation_probability=0, eliminate_duplicates=False)
    run(problem, algorithm, 30, callback=clone)
    assert len(np.unique(problem.batches[2], axis=0)) == 1


def test_a_subclass_keeps_its_own_pymoo_steps():
    class Counting(NSGA2):
        steps = 0

        def _advance(self, infills=None, **kwargs):
            self.steps += 1
            return super()._advance(infills, **kwargs)

    assert run(Logged(), Counting(10), 50).algorithm.steps == 4


def test_a_subclass_in_pymoos_style_may_use_the_names_of_a_rule():
    class Own(NSGA2):
        def __init__(self):
            super().__init__(10)
            self.state, self.defaults, self.select = {"steps": 0}, {}, "best"

        def survive(self, infills):
            self.state["steps"] += 1
            return super()._advance(infills)

        def _advance(self, infills=None, **kwargs):
            return self.survive(infills)

    assert run(Logged(), Own(), 50).algorithm.state == {"steps": 4}


@pytest.mark.parametrize("count", [1, 4, 25])
def test_given_starts_are_the_first_generation(count):
    problem, starts = Logged(), np.random.default_rng(0).random((count, 3))
    result = run(problem, NSGA2(10, sampling=starts))
    assert problem.batches[0].tolist() == starts.tolist()
    assert result.algorithm.compiled
    assert len(result.pop) == 10


def test_children_may_be_changed_between_ask_and_tell():
    algorithm = NSGA2(10).setup(Logged(), termination=("n_gen", 9), seed=1)
    while algorithm.has_next():
        children = algorithm.ask()[:7]
        children.set("X", children.get("X").round(1))
        algorithm.tell(algorithm.evaluator.eval(algorithm.problem, children))
    X = algorithm.pop.get("X")
    assert X.tolist() == X.round(1).tolist()


def test_an_error_in_the_problem_reaches_the_caller():
    class Breaks(Logged):
        def _evaluate(self, X, out, *args, **kwargs):
            if len(self.batches) == 9:
                raise KeyError("no such order")
            super()._evaluate(X, out, *args, **kwargs)

    with pytest.raises(KeyError, match="no such order"):
        run(Breaks(), NSGA2(10))


def test_a_checkpoint_within_a_compiled_generation_has_just_the_children_before_it():
    found, evaluated = search(mill(), NSGA2(), Budget(5000), seed=1), []
    run(mill(), NSGA2(), 5000, callback=lambda algorithm: evaluated.extend(algorithm.off.get("F")))
    assert [spent for spent, _, _ in found.checkpoints] == Budget(5000).marks()
    for spent, _, front in found.checkpoints:
        assert front.tolist() == brute_force_front(np.array(evaluated[:spent])).tolist()


class Answers(Genetic):
    def __init__(self, rows):
        super().__init__(4, compiled=False)
        self.rows = rows

    def new_state(self, problem, rng):
        return np.array(self.rows, dtype=int)

    @staticmethod
    def survive(pool, state, rng):
        return state


@pytest.mark.parametrize("rows", [[], [0, 1, 2, 3, 0], [4], [-1]])
def test_survivors_that_are_not_of_the_pool_are_refused(rows):
    with pytest.raises((ValueError, IndexError), match="survive"):
        run(Logged(constrained=False), Answers(rows))


def test_a_rule_that_cannot_be_compiled_is_named():
    class Sloppy(Genetic):
        @staticmethod
        def survive(pool, state, rng):
            return pool.points.get("F")

    with pytest.raises(InputError, match=r'(?s)Sloppy.*points\.get\("F"\)'):
        run(Logged(), Sloppy())


def test_a_class_without_a_survival_is_refused():
    with pytest.raises(InputError, match="no `survive`"):
        run(Logged(), Genetic())
