"""Mixed variables, objects, failed evaluations and starting solutions, under every algorithm."""

import copy
import json
import time
from dataclasses import dataclass

import numpy as np
import pytest
from pymoo.algorithms.moo import moead, nsga2, sms
from pymoo.core.crossover import Crossover
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableDuplicateElimination, MixedVariableMating
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.sampling import Sampling
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.optimize import minimize

from mobench import algorithms
from mobench.algorithms import MOSA, NSGA2, SPEA2, RandomSearch
from mobench.annealing.annealer import Annealer
from mobench.errors import InputError
from mobench.evolution.duplicates import PreferNew
from mobench.evolution.genetic import Genetic
from mobench.execution.algorithm_builder import build_algorithm
from mobench.execution.run import search
from mobench.execution.solution_text import as_text
from mobench.modelling.operators import encoding_of, guessed_encoding, operators_for
from mobench.search.archive import Archive
from mobench.search.budget import Budget
from mobench.search.front import offer
from mobench.search.solutions import boxed, key

ALL = [
    getattr(algorithms, name)
    for name in (
        "AMOSA",
        "MOSA",
        "MOSARTS",
        "MOSARTSPlus",
        "NSGA2",
        "NamPark",
        "PSA",
        "RandomSearch",
        "SMOSA",
        "SPEA2",
        "Serafini",
    )
]


def small(kind, **options):
    return kind(pop_size=10, **options) if issubclass(kind, Genetic) else kind(**options)


class Wood:
    def __init__(self, name):
        self.name = name


OAK, ASH = Wood("oak"), Wood("ash")
ODD = [1, "1", None, (2, 3), [4], abs]


class Beam(ElementwiseProblem):
    def __init__(self):
        variables = {
            "width": Real(bounds=(0, 1)),
            "bolts": Integer(bounds=(-1, 2)),
            "painted": Binary(),
            "wood": Choice(options=[OAK, ASH]),
            "odd": Choice(options=ODD),
            "fixed": Integer(bounds=(3, 3)),
        }
        super().__init__(vars=variables, n_obj=2)

    def _evaluate(self, x, out, *args, **kwargs):
        assert 0 <= x["width"] <= 1
        assert isinstance(x["bolts"], int | np.integer)
        assert (x["bolts"], x["fixed"]) in [(-1, 3), (0, 3), (1, 3), (2, 3)]
        assert x["odd"] in ODD
        waste = {OAK: 1, ASH: 0}[x["wood"]] + abs(x["bolts"]) + x["painted"]
        out["F"] = [x["width"] + waste, 1 - x["width"] + waste]


@dataclass
class Recipe:
    steps: list


class Start(Sampling):
    def _do(self, problem, count, random_state=None, **kwargs):
        return boxed([Recipe([int(random_state.integers(9))]) for _ in range(count)])[:, None]


class EditInPlace(Mutation):
    def _do(self, problem, X, random_state=None, **kwargs):
        for recipe in X[:, 0]:
            if len(recipe.steps) > 1 and random_state.random() < 0.5:
                recipe.steps.pop(random_state.integers(len(recipe.steps)))
            else:
                recipe.steps.append(int(random_state.integers(9)))
        return X


class Keep(Crossover):
    def _do(self, problem, X, **kwargs):
        return X


class Cooking(ElementwiseProblem):
    def __init__(self):
        super().__init__(n_var=1, n_obj=2)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = [len(x[0].steps), -sum(x[0].steps)]


class EquippedCooking(Cooking):
    def operators(self):
        return Start(), EditInPlace(), Keep(2, 2)


def given_operators(kind):
    crossover = {"crossover": Keep(2, 2)} if issubclass(kind, Genetic) else {}
    return {"sampling": Start(), "mutation": EditInPlace(), **crossover}


def solve(problem, algorithm, evaluations=300, **options):
    return minimize(problem, algorithm, ("n_eval", evaluations), seed=1, **options)


@pytest.mark.parametrize("kind", ALL)
@pytest.mark.parametrize("problem", [Beam(), EquippedCooking()], ids=["mixed", "objects"])
def test_solutions_have_their_objectives_and_repeat_with_the_seed(kind, problem):
    result = solve(problem, small(kind), 130)
    assert np.array_equal(problem.evaluate(result.X), result.F)
    assert np.array_equal(problem.evaluate(result.pop.get("X")), result.pop.get("F"))
    found = search(problem, small(kind), Budget(evaluations=130), seed=1)
    assert np.array_equal(found.front, result.F)
    assert as_text(problem, found.solutions) == as_text(problem, result.X)


@pytest.mark.parametrize("kind", [MOSA, NSGA2, SPEA2])
def test_the_front_of_mixed_variables_is_reached(kind):
    assert solve(Beam(), small(kind), 600).F.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("kind", [MOSA, algorithms.PSA, NSGA2, SPEA2])
def test_operators_may_come_with_the_algorithm(kind):
    given = solve(Cooking(), small(kind, **given_operators(kind)))
    assert np.array_equal(Cooking().evaluate(given.X), given.F)


def test_random_search_needs_only_a_sampling():
    assert solve(Cooking(), RandomSearch(sampling=Start())).F.tolist() == [[1, -8]]


def test_objects_without_operators_are_refused_with_the_remedy():
    with pytest.raises(InputError, match=r"operators\(\)"):
        solve(Cooking(), MOSA())


@pytest.mark.parametrize("kind", [nsga2.NSGA2, sms.SMSEMOA, moead.MOEAD])
def test_stock_algorithms_take_the_mixed_operators(kind):
    options = {"pop_size": 10, "eliminate_duplicates": PreferNew()}
    if kind is moead.MOEAD:
        options = {"ref_dirs": np.linspace([0, 1], [1, 0], 10), "n_neighbors": 4}
    result = solve(Beam(), kind(**operators_for(Beam())._asdict(), **options), 500)
    assert result.F.sum(axis=1).min() == pytest.approx(1)


@pytest.mark.parametrize("kind", [nsga2.NSGA2, sms.SMSEMOA])
def test_a_mutation_in_place_does_not_reach_a_stock_algorithms_parents(kind):
    problem = EquippedCooking()
    algorithm = build_algorithm(kind, {"pop_size": 6}, problem)
    search(problem, algorithm, Budget(evaluations=120), seed=1)
    assert np.array_equal(problem.evaluate(algorithm.pop.get("X")), algorithm.pop.get("F"))


def test_pymoos_own_mixed_mating_stays():
    class Plain(ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = [x["a"], x["b"] - x["a"]]

    problem = Plain(vars={"a": Real(bounds=(0, 1)), "b": Integer(bounds=(0, 3))}, n_obj=2)
    mating = MixedVariableMating(eliminate_duplicates=MixedVariableDuplicateElimination())
    result = solve(problem, NSGA2(10, mating=mating))
    assert type(result.algorithm.mating) is MixedVariableMating
    assert result.F.sum(axis=1).min() == pytest.approx(0)


def test_a_mixed_mutation_always_moves_and_reaches_every_option():
    problem, rng = Beam(), np.random.default_rng(0)
    start = {"width": 0.0, "bolts": 2, "painted": False, "wood": OAK, "odd": 1, "fixed": 3}
    moved = operators_for(problem).mutation(
        problem, Population.new(X=[start] * 500), random_state=rng
    )
    assert all(start != one.X for one in moved)
    assert all(any(one.X["odd"] is option for one in moved) for option in ODD)
    assert encoding_of(problem) == "mixed"


@pytest.mark.parametrize(
    "variable", [Real(), Real(bounds=(1, 0)), Integer(bounds=(0.5, 2)), Choice(options=[]), (0, 1)]
)
def test_a_variable_that_cannot_be_drawn_is_named(variable):
    with pytest.raises(InputError, match="variable 'depth'"):
        operators_for(Problem(vars={"depth": variable}, n_obj=2))


def test_copies_are_known_by_content():
    loop = [1]
    loop.append(loop)
    values = [Recipe([1]), Recipe([2]), Wood("a"), Wood("b"), "ab", {1, 2}, loop, {"a": [1]}]
    rows = [boxed([value]) for value in values]
    assert len({key(row) for row in rows}) == len(values)
    pop = Population.new(X=[*rows, *copy.deepcopy(rows)])
    assert PreferNew().do(pop, return_indices=True)[1] == list(range(len(values)))


def test_the_archive_keeps_an_object_as_it_was_evaluated():
    recipe, archive = Recipe([1]), Archive(2)
    archive.add(Population.new(X=[boxed([recipe])], F=np.zeros((1, 2))))
    recipe.steps.append(2)
    assert archive.population()[0].X[0] == Recipe([1])


class Fragile(Problem):
    def __init__(self, value, limit=0.4):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=1)
        self.value, self.limit = value, limit

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]])
        out["F"][X[:, 1] > self.limit, 0] = self.value


class Marking(Evaluator):
    """Marks a failure by `CV` alone, and gives it objectives that would dominate all others."""

    def _eval(self, problem, pop, *args, **kwargs):
        super()._eval(problem, pop, *args, **kwargs)
        for one in pop:
            if np.isnan(one.F).any():
                one.F, one.CV = np.full(2, -9.0), np.full(1, np.inf)


@pytest.mark.parametrize("kind", ALL)
@pytest.mark.parametrize("limit", [0.05, 0.4])
def test_every_mark_of_failure_gives_the_same_search(kind, limit):
    marked = solve(Fragile(np.nan, limit), small(kind), 200, evaluator=Marking())
    assert marked.X is None or (marked.X[:, 1] <= limit).all()
    for value in (np.nan, np.inf, -np.inf):
        assert np.array_equal(solve(Fragile(value, limit), small(kind), 200).F, marked.F)


@pytest.mark.parametrize("kind", ALL)
def test_a_run_in_which_all_fails_finds_nothing(kind):
    assert solve(Fragile(np.nan, limit=-1), small(kind), 50, verbose=True).F is None


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_compiled_code_archives_no_failure(value):
    archive = Archive(2)
    assert offer(archive.front, np.array([value, 0.0]), 0.0) == -1
    assert offer(archive.front, np.array([1.0, 1.0]), 0.0) >= 0
    assert offer(archive.front, np.array([value, 0.0]), 0.0) == -1
    assert archive.points().tolist() == [[1, 1]]


BEST_BEAM = {"width": 0.5, "bolts": 0, "painted": False, "wood": ASH, "odd": None, "fixed": 3}


@pytest.mark.parametrize("kind", [MOSA, NSGA2, SPEA2])
@pytest.mark.parametrize("form", [list, np.array, lambda X: Population.new(X=X)])
@pytest.mark.parametrize(
    ("problem", "start", "point"),
    [
        (Beam(), BEST_BEAM, [0.5, 0.5]),
        (EquippedCooking(), boxed([Recipe([99])]), [1, -99]),
        (Fragile(0), np.array([0.25, 0]), [0.25, 0.75]),
    ],
)
def test_starting_solutions_are_used_and_left_unchanged(kind, form, problem, start, point):
    before, sampling = key(start), form([start])
    result = solve(problem, small(kind, sampling=sampling), 40, copy_algorithm=False)
    assert point in result.F.tolist()
    assert key(start) == before
    if isinstance(sampling, Population):
        assert (sampling[0].evaluated, sampling[0].data, len(sampling[0].F)) == (set(), {}, 0)


@pytest.mark.parametrize(
    ("problem", "sampling"), [(Beam(), [{"width": 1}]), (Fragile(0), [[1, 2, 3]]), (Beam(), [])]
)
def test_starting_solutions_that_do_not_fit_are_refused(problem, sampling):
    with pytest.raises(InputError, match="sampling"):
        solve(problem, MOSA(sampling=sampling))


@pytest.mark.parametrize("kind", [MOSA, NSGA2])
def test_a_copied_start_gets_the_problems_own_options(kind):
    assert [0.5, 0.5] in solve(Beam(), small(kind, sampling=[BEST_BEAM]), 20).F.tolist()


def test_the_warm_up_ends_at_a_tenth_of_the_time():
    class Counting(Annealer):
        @staticmethod
        def accept(step, state, rng):
            decided.append(step.progress)
            return True

    decided, problem, algorithm = [], Fragile(0), Counting()
    algorithm.setup(problem, termination=("time", 1000), seed=1)
    for _ in range(5):
        algorithm.next()
    algorithm.start_time = time.time() - 101
    for _ in range(5):
        algorithm.next()
    assert len(decided) == 4


def test_only_a_permutation_that_is_read_from_the_bounds_is_a_guess():
    problem = Problem(n_var=6, n_obj=2, xl=0, xu=5, vtype=int)
    assert 'encoding = "integer"' in guessed_encoding(problem)
    problem.encoding = "permutation"
    others = [Beam(), Cooking(), Fragile(0), Problem(n_var=6, xl=0, xu=9, vtype=int)]
    assert not any(map(guessed_encoding, [problem, *others]))


def test_any_solution_is_written_as_json_without_addresses():
    loop = [1]
    loop.append(loop)
    solutions = [
        np.array([1, 2]),
        {"a": np.float64(0.5), "b": np.bool_(True), "wood": OAK, "f": abs},
        boxed([Recipe([np.int64(1)]), {3, 2}, loop, iter([])]),
    ]
    assert [json.loads(text) for text in as_text(Beam(), solutions)] == [
        [1, 2],
        {"a": 0.5, "b": True, "wood": {"Wood": {"name": "oak"}}, "f": "abs"},
        [{"Recipe": {"steps": [1]}}, [2, 3], [1, "..."], {"list_iterator": {}}],
    ]


def test_a_faulty_format_solution_loses_no_run():
    problem = Cooking()
    problem.format_solution = lambda x: x[5]
    (text,) = as_text(problem, [np.array([1])])
    assert text.startswith("[1] (format_solution raised IndexError")
