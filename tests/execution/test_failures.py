"""Evaluations that fail or are penalised, and solutions that a problem does not have."""

import copy
import pickle
import pkgutil
from multiprocessing.pool import ThreadPool

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.core.individual import Individual
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.parallelization import StarmapParallelization
from pymoo.problems.single.flowshop_scheduling import create_random_flowshop_problem

from mobench.algorithms import MOSA, NSGA2
from mobench.compiling.compilation import kernel
from mobench.execution.algorithm_builder import build_algorithm
from mobench.execution.domain import Domain, InvalidSolution
from mobench.execution.failures import Failures
from mobench.execution.meter import BudgetError, Guard, Meter
from mobench.execution.pacing import Pace
from mobench.execution.run import search
from mobench.modelling.kernels import Kernels
from mobench.search.budget import Budget
from tests.scheduling import non_dominated

GENETIC = ["mobench.algorithms:NSGA2", "mobench.algorithms:SPEA2"] + [
    f"pymoo.algorithms.moo.{name}"
    for name in ("nsga2:NSGA2", "spea2:SPEA2", "sms:SMSEMOA", "gde3:GDE3")
]
OTHERS = ["mobench.algorithms:MOSA", "mobench.algorithms:AMOSA", "pymoo.algorithms.moo.moead:MOEAD"]


class Diverging(Problem):
    """ZDT1, on which a fifth of all designs fail."""

    def __init__(self, failed, columns=slice(None), first=0, **options):
        super().__init__(n_var=5, n_obj=2, xl=0.0, xu=1.0, **options)
        self.failed, self.columns, self.first = failed, columns, first
        self.good, self.bad = [], 0

    def _evaluate(self, X, out, *args, **kwargs):
        g = 1 + 9 * X[:, 1:].mean(axis=1)
        F = out["F"] = np.column_stack([X[:, 0], g * (1 - np.sqrt(X[:, 0] / g))])
        fails = ((X[:, 2] * 37) % 1 < 0.2) | (self.bad < self.first)
        self.good += F[~fails].tolist()
        self.bad += int(fails.sum())
        if self.n_ieq_constr:
            out["G"] = np.where(fails, self.failed, -1.0)
        else:
            F[fails, self.columns] = self.failed


def run(name, problem, evaluations=300, seed=1):
    params = {"pop_size": 20} if name in GENETIC else {}
    algorithm = build_algorithm(pkgutil.resolve_name(name), params, problem)
    return search(problem, algorithm, Budget(evaluations), seed)


@pytest.mark.parametrize("name", GENETIC + OTHERS)
def test_a_failure_is_counted_and_unscored_whatever_its_value(name):
    fronts = []
    for problem in (Diverging(np.nan), Diverging(np.inf), Diverging(-np.inf, columns=0)):
        found = run(name, problem)
        assert found.failed_evaluations == problem.bad > 0
        assert found.front.tolist() == non_dominated(problem.good).tolist()
        fronts.append(found.front.tolist())
    assert fronts[0] == fronts[1] == fronts[2]


@pytest.mark.parametrize("name", [*GENETIC, OTHERS[0]])
@pytest.mark.parametrize("options", [{"n_ieq_constr": 1}, {"first": 45}], ids=str)
def test_a_run_outlives_nan_constraints_and_a_start_that_only_fails(name, options):
    problem = Diverging(np.nan, **options)
    found = run(name, problem)
    assert found.failed_evaluations == problem.bad
    assert found.front.tolist() == non_dominated(problem.good).tolist()


def test_a_failure_stays_behind_worse_values_that_come_later():
    failures, failed = Failures(2), Individual(F=np.array([np.nan, 0.0]))
    failures.mark([failed], constrained=False)
    failures.mark([Individual(F=np.array(F)) for F in ([1.0, 5.0], [3.0, 4.0])], constrained=False)
    assert (failed.F.tolist(), failed.CV.tolist()) == ([5, 6], [np.inf])


def test_failures_of_compiled_kernels_are_counted():
    # The workspace: the current x, the candidate x, and how often it has failed.
    def draw(work, rng):
        work[1] = rng.random()

    def evaluate(work, F):
        F[0], F[1] = work[1], 1 - work[1] if work[1] < 0.7 else np.nan
        work[2] += work[1] >= 0.7
        return 0.0

    def export(work, x):
        x[0] = work[1]

    def commit(work):
        work[0] = work[1]

    def load(work, x):
        work[0] = work[1] = x[0]

    class Compiled(Problem):
        work = np.zeros(3)

        def kernels(self):
            return Kernels(*map(kernel, (draw, draw, evaluate, export, commit, load)))

        def workspace(self):
            return self.work

        def checked(self, X):
            return np.array(X)

        def _evaluate(self, X, out, *args, **kwargs):
            out["F"] = np.column_stack([X, 1 - X])

    found = search(Compiled(n_var=1, n_obj=2, xl=0, xu=1), MOSA(), Budget(300), seed=1)
    assert found.failed_evaluations == Compiled.work[2] == 300 - len(found.front) > 0


def median_hypervolume(name, **options):
    fronts = (run(name, Diverging(**options), 600, seed).front for seed in range(3))
    return np.median([moocore.hypervolume(front, ref=[1, 3]) / 3 for front in fronts])


@pytest.mark.parametrize(
    "options",
    [{"failed": 1e12}, {"failed": 1e6, "columns": 1}, {"failed": 1e30, "first": 80}],
    ids=str,
)
def test_a_penalty_does_not_blind_an_annealer(options):
    """The true front has 0.89, and a blind annealer under 0.4."""
    assert median_hypervolume(OTHERS[0], **options) > 0.55


@pytest.mark.parametrize("name", ["MOSARTSPlus", "AMOSA"])
def test_a_penalised_member_does_not_stretch_the_archives_range(name):
    """The true front has 0.65; with f2 flattened, these reach 0.55 at most."""

    class Cliff(Problem):
        def _evaluate(self, X, out, *args, **kwargs):
            g = 1 + 9 * X[:, 1:].mean(axis=1)
            f2 = np.where(X[:, 0] < 0.1, 1e12, g * (1 - np.sqrt(X[:, 0] / g)))
            out["F"] = np.column_stack([X[:, 0], f2])

    problem = Cliff(n_var=10, n_obj=2, xl=0, xu=1)
    fronts = [run(f"mobench.algorithms:{name}", problem, 2000, seed).front for seed in range(3)]
    assert np.median([moocore.hypervolume(front, ref=[1, 1]) for front in fronts]) > 0.58


class Whole(Problem):
    def __init__(self):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=4, vtype=int)
        self.seen = []

    def _evaluate(self, X, out, *args, **kwargs):
        self.seen += X.ravel().tolist()
        out["F"] = np.column_stack([X.sum(axis=1), (10 / (1 + X)).sum(axis=1)])


def test_fractions_are_never_evaluated_and_the_remedy_works():
    problem = Whole()
    with pytest.raises(InvalidSolution, match=r"x\[\d\] is \d\.\d+; .* repair=RoundingRepair"):
        search(problem, GDE3(pop_size=10), Budget(100), seed=1)
    assert search(problem, GDE3(pop_size=10, repair=RoundingRepair()), Budget(30), 1).solutions
    assert set(problem.seen) <= {0, 1, 2, 3, 4}


def test_an_invalid_solution_that_comes_evaluated_is_not_scored():
    class Smuggling(NSGA2):
        def _infill(self):
            children = super()._infill()
            if self.n_gen == 2:
                children[0].X = np.array([0.5, 0.0])
                children[0].F, children[0].evaluated = np.array([0.5, 50 / 3]), {"F", "G", "H"}
            return children

    with pytest.raises(InvalidSolution, match=r"x\[0\] is 0.5"):
        search(Whole(), Smuggling(pop_size=4), Budget(12), seed=1)


def plain(xl=0, xu=2, vtype=None, **attributes):
    problem = Problem(n_var=3, xl=xl, xu=xu, vtype=vtype)
    vars(problem).update(attributes)
    return problem


def shuffling():
    return PermutationRandomSampling(), None, None


MIXED = Problem(
    vars={
        "r": Real(bounds=(0, 1)),
        "i": Integer(bounds=(1, 5)),
        "b": Binary(),
        "c": Choice(options=["oak", "ash"]),
    }
)
DESIGN = {"r": 0.5, "i": np.int64(5), "b": np.True_, "c": np.str_("ash")}


@pytest.mark.parametrize(
    ("problem", "valid", "invalid", "message"),
    [
        (plain(), [0, 1.5, 2 + 1e-12], [0, 2.001, 1], r"x\[1\] is 2.001, not from 0 to 2"),
        (plain(xu=None), [0, 1, 1e300], [0, 1, -1], r"x\[2\] is -1.0, not from 0 to inf"),
        (plain(None, None), [-9, 0, 9], [0, np.nan, 0], r"x\[1\] is nan"),
        (plain(vtype=int), [1.0, 1.0, 1.0], [1, 1, 1.5], r"whole-number variables: x\[2\] is 1.5"),
        (plain(None, None, bool), [True, False, True], [0, 1, 2], "not from 0 to 1"),
        (plain(encoding="binary"), [0, 1, 1], [0, 0.5, 1], "fractions"),
        (plain(encoding="permutation"), [2, 0, 1], [2, 0, 2], r"x\[2\] is 2 again"),
        (plain(1, 3, encoding="permutation"), [3, 1, 2], [2, 0, 1], "each of 1 to 3"),
        (plain(operators=shuffling), [2, 0, 1], [0, 0, 1], "not a permutation"),
        (create_random_flowshop_problem(1, 3, seed=1), [2, 0, 1], [0, 0, 1], "not a permutation"),
        (MIXED, DESIGN, DESIGN | {"r": 1.5}, "'r' is 1.5, not a number from 0 to 1"),
        (MIXED, DESIGN, DESIGN | {"i": 2.5}, "'i' is 2.5, not a whole number from 1 to 5"),
        (MIXED, DESIGN, DESIGN | {"b": 0.5}, "'b' is 0.5, not True or False"),
        (MIXED, DESIGN, DESIGN | {"c": "elm"}, "'c' is elm, not one of"),
        (MIXED, DESIGN, {"r": 0.5}, "it has no 'i'"),
    ],
)
def test_a_fault_is_named_with_its_variable(problem, valid, invalid, message):
    Domain(problem).check([valid])
    with pytest.raises(InvalidSolution, match=message):
        Domain(problem).check([valid, invalid])


def test_variables_that_are_objects_pass():
    Domain(Problem(n_var=1)).check([np.array([text], dtype=object) for text in ("nan", {1})])


class Slow(ElementwiseProblem):
    def __init__(self, **options):
        super().__init__(n_var=2, n_obj=2, xl=0.0, xu=1.0, **options)
        self.clock = 0.0

    def _evaluate(self, x, out, *args, **kwargs):
        self.clock += 0.03
        out["F"] = [x[0], 1 - x[0] + x[1]]


@pytest.mark.parametrize("Algorithm", [NSGA2, MOSA])
def test_a_time_budget_ends_within_a_generation(Algorithm, monkeypatch):
    problem = Slow()
    for clock in ("perf_counter", "time"):
        monkeypatch.setattr(f"time.{clock}", lambda: problem.clock)
    found = search(problem, Algorithm(), Budget(seconds=0.5), seed=1)
    assert (found.evaluations, found.overrun) == (17, pytest.approx(0.02))


def test_a_chunk_keeps_a_pool_busy():
    with ThreadPool(4) as pool:
        pace = Pace(StarmapParallelization(pool.starmap))
    assert pace.size(100) == 4
    pace.record(4, 1.0)
    assert (pace.size(100), pace.size(0.1)) == (8, 4)


def test_the_width_of_an_unknown_runner_is_learnt():
    pace = Pace(lambda f, X: list(map(f, X)))
    for _ in range(6):
        size = pace.size(1000)
        pace.record(size, np.ceil(size / 8))
    assert pace.size(0.1) == 8


def test_a_guarded_problem_pickles_with_its_own_callback_and_copies_with_the_guard():
    problem = Slow()
    for callback in (None, print):
        problem.callback = Guard(Meter(Budget(10), problem), callback)
        assert pickle.loads(pickle.dumps(problem)).callback is callback
    with pytest.raises(BudgetError):
        copy.deepcopy(problem).evaluate(np.zeros(2))
