import json
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.core.algorithm import Algorithm
from pymoo.core.duplicate import DefaultDuplicateElimination
from pymoo.core.mixed import MixedVariableDuplicateElimination, MixedVariableMating
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.repair import Repair
from pymoo.core.variable import Choice, Integer, Real
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.lhs import LHS
from pymoo.operators.sampling.rnd import FloatRandomSampling, IntegerRandomSampling
from pymoo.optimize import minimize
from pymoo.problems.multi import ZDT1

from mobench import algorithms
from mobench.errors import InputError
from mobench.evolution.duplicates import PreferNew
from mobench.execution.algorithm_builder import build_algorithm, default_slots, encoding_used, equip
from mobench.execution.provenance import resolved_parameters
from mobench.execution.run import search
from mobench.search.budget import Budget


class Whole(Problem):
    def __init__(self, encoding="integer"):
        super().__init__(n_var=3, n_obj=2, xl=0, xu=4, vtype=int)
        self.encoding = encoding

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.column_stack([X @ [1, 2, 3], (10 / (1 + X)) @ [1, 2, 4]])


class Opinionated(ZDT1):
    def operators(self):
        return LHS(), PM(eta=7), SBX(eta=8)


class Mixed(ElementwiseProblem):
    def __init__(self):
        kinds = {"w": Real(bounds=(0, 1)), "n": Integer(bounds=(1, 5))}
        super().__init__(vars=kinds | {"wood": Choice(options=["oak", "ash"])}, n_obj=2)

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = [x["w"] + x["n"], 1 / x["n"] - x["w"] + (x["wood"] == "oak")]


class InBody(NSGA2):
    def __init__(self, **options):
        super().__init__(crossover=SBX(eta=2), **options)


class InSignature(NSGA2):
    def __init__(self, crossover=SBX(eta=4), **options):  # noqa: B008
        super().__init__(crossover=crossover, **options)


class Adjusting(NSGA2):
    def __init__(self):
        super().__init__()
        self.mating.crossover.eta.value = 99


class Locked(Repair):
    def __init__(self, pool=None):
        super().__init__()
        self.lock, self.pool, self.calls = threading.Lock(), pool, []

    def _do(self, problem, X, **kwargs):
        self.calls.append(len(X))
        return X


def run(problem, algorithm, evaluations=60):
    return search(problem, algorithm, Budget(evaluations), seed=1)


def etas(algorithm):
    return algorithm.mating.crossover.eta.value, algorithm.mating.mutation.eta.value


@pytest.mark.parametrize("problem", [ZDT1(3), Opinionated(3), Whole()])
def test_a_given_operator_stays(problem):
    params = {"crossover": SBX(eta=2), "mutation": PM(eta=90)}
    assert etas(build_algorithm(NSGA2, params, problem)) == (2, 90)


@pytest.mark.parametrize(
    ("factory", "on_real", "on_own_operators", "on_integers"),
    [
        (NSGA3, (30, 20), (8, 7), (3, 3)),
        (InBody, (2, 20), (2, 7), (2, 3)),
        (InSignature, (4, 20), (4, 7), (3, 3)),
    ],
)
def test_origin_decides_what_gives_way(factory, on_real, on_own_operators, on_integers):
    found = [etas(build_algorithm(factory, {}, one)) for one in (ZDT1(), Opinionated(), Whole())]
    assert found == [on_real, on_own_operators, on_integers]


@pytest.mark.parametrize("factory", [NSGA2, GDE3])
def test_a_stock_algorithm_on_real_variables_runs_as_in_pymoo(factory):
    built = build_algorithm(factory, {"pop_size": 10}, ZDT1(4))
    ours, theirs = (
        minimize(ZDT1(4), one, ("n_gen", 5), seed=3).X for one in (built, factory(pop_size=10))
    )
    assert np.array_equal(ours, theirs)


@pytest.mark.parametrize("factory", [NSGA2, InSignature, algorithms.NSGA2])
@pytest.mark.parametrize("problem", [ZDT1(3), Opinionated(3), Whole("permutation"), Mixed()])
def test_an_instance_runs_as_its_class_does(factory, problem):
    original = factory(pop_size=6)
    before = pickle.dumps(original)
    equipped = equip(pickle.loads(before), problem, default_slots(original))
    built = build_algorithm(factory, {"pop_size": 6}, problem)
    assert np.array_equal(run(problem, equipped, 30).front, run(problem, built, 30).front)
    assert pickle.dumps(original) == before


def test_a_mixed_mating_stays():
    twins = MixedVariableDuplicateElimination()
    mating = MixedVariableMating(eliminate_duplicates=twins)
    params = {"pop_size": 6, "mating": mating, "eliminate_duplicates": twins}
    built = build_algorithm(NSGA2, params, Mixed())
    assert isinstance(built.mating.crossover[Real], SBX)
    assert run(Mixed(), built, 18).evaluations == 18


def test_a_class_of_another_family_is_supplied_through_its_constructor():
    class Renaming(Algorithm):
        def __init__(self, sampling=None, mutation=None, crossover=None):
            super().__init__()
            self.start, self.move, self.crossover = sampling, mutation or PM(eta=5), crossover

    class Demanding(Algorithm):
        def __init__(self, mutation, crossover=None):
            super().__init__()
            self.move, self.parents = mutation, crossover.n_parents

    built = build_algorithm(Renaming, {}, Whole())
    assert isinstance(built.start, IntegerRandomSampling)
    assert (built.move.eta.value, built.crossover.eta.value) == (5, 3)
    assert build_algorithm(Demanding, {}, Whole()).parents == 2


def test_duplicate_elimination_changes_only_where_it_is_plain_and_an_operator_was_supplied():
    def kind(problem, **params):
        return type(build_algorithm(NSGA2, params, problem).mating.eliminate_duplicates)

    coarse = DefaultDuplicateElimination(epsilon=0.1)
    assert kind(Whole()) is PreferNew
    assert kind(ZDT1()) is kind(Whole(), eliminate_duplicates=coarse) is type(coarse)


def test_bounds_are_needed_only_for_a_missing_operator():
    unbounded = Problem(n_var=2, n_obj=2)
    given = {"sampling": FloatRandomSampling(), "crossover": SBX()}
    build_algorithm(NSGA2, given | {"mutation": PM()}, unbounded)
    with pytest.raises(InputError, match="has no bounds"):
        build_algorithm(NSGA2, given, unbounded)


def test_no_state_passes_through_shared_defaults():
    run(ZDT1(3), build_algorithm(SPEA2, {"pop_size": 6}, ZDT1(3)), 18)
    assert SPEA2().survival.norm is None
    assert etas(build_algorithm(Adjusting, {}, ZDT1()))[0] == 99
    assert etas(NSGA2())[0] == 15


def test_parameters_are_copied_around_what_has_no_copy():
    with ThreadPoolExecutor(1) as pool:
        repair = Locked(pool)
        built = build_algorithm(NSGA2, {"pop_size": 6, "repair": repair}, ZDT1(3))
        run(ZDT1(3), built, 12)
    assert built.repair.calls
    assert (repair.calls, built.repair.pool) == ([], pool)


@pytest.mark.parametrize(
    ("factory", "params", "message"),
    [
        (NSGA2, {"crossover": PM()}, "pymoo operator of the kind Crossover, but PM is a Mutation"),
        (algorithms.MOSA, {"mutation": SBX()}, "SBX is a Crossover"),
        (NSGA2, {"selection": SBX()}, "kind Selection"),
        (NSGA2, {"crossover": SBX}, r"write SBX\(\)"),
        (NSGA2, {"selection": {"name": "Tournament"}}, "module.Class"),
        (GDE3, {"mutation": PM()}, "GDE3 would ignore mutation"),
    ],
)
def test_a_misplaced_operator_is_refused(factory, params, message):
    with pytest.raises(InputError, match=message):
        build_algorithm(factory, params, ZDT1())


def test_the_encoding_used_is_that_of_the_operators():
    def used(factory, problem, **params):
        return encoding_used(build_algorithm(factory, params, problem), problem)

    rounded = {"vtype": float, "repair": RoundingRepair()}
    assert used(NSGA2, Whole()) == used(algorithms.MOSA, Whole()) == "integer"
    assert used(GDE3, Whole()) == used(NSGA2, Whole(), mutation=PM()) == "real"
    assert used(NSGA2, ZDT1(), mutation=PM(**rounded), crossover=SBX(**rounded)) == "integer"


@pytest.mark.parametrize("factory", [NSGA2, algorithms.NSGA2, algorithms.MOSA])
@pytest.mark.parametrize(
    ("problem", "start", "objectives"),
    [
        (Whole(), [1.0, 0, 4], [13, 33]),
        (Mixed(), {"wood": "ash", "n": 2, "w": 1}, [3, -0.5]),
    ],
)
def test_a_run_begins_with_the_starting_solutions(factory, problem, start, objectives):
    built = build_algorithm(factory, {"sampling": [start]}, problem)
    original = factory(sampling=[start])
    equipped = equip(pickle.loads(pickle.dumps(original)), problem, default_slots(original))
    for algorithm in (built, equipped):
        assert run(problem, algorithm, 1).front.tolist() == [objectives]
    assert run(problem, build_algorithm(factory, {"sampling": [start]}, problem)).evaluations == 60


def test_a_starting_text_is_read_by_the_problem():
    problem = Whole("permutation")
    problem.parse_solution = lambda text: [int(word) for word in text.split()]
    starts = build_algorithm(NSGA2, {"sampling": ["2 0 1", [0.0, 1, 2]]}, problem).initialization
    assert (starts.sampling.tolist(), starts.sampling.dtype) == ([[2, 0, 1], [0, 1, 2]], int)


@pytest.mark.parametrize(
    ("problem", "starts", "message"),
    [
        (Whole(), [], "no starting solution"),
        (Whole(), [[1, 2, 3], [1, 2]], "solution 2: it has 2 values, and the problem 3"),
        (Whole(), [[1, 2, 5]], "value 3 is 5, outside its bounds 0 to 4"),
        (Whole(), [[1, 2, 0.5]], "0.5 is not a whole number"),
        (Whole(), [[1, 2, "a"]], "finite numbers"),
        (ZDT1(2), [[0, np.nan]], "finite numbers"),
        (Whole("permutation"), [[0, 1, 1]], "no permutation of 0 to 2"),
        (Whole(), ["1 2 3"], "no parse_solution"),
        (Mixed(), [{"w": 0, "n": 1}], "no value for wood"),
        (Mixed(), [{"w": 0, "n": 1, "wood": "elm"}], "wood must be one of"),
        (Mixed(), [{"w": 0, "n": 1.5, "wood": "oak"}], "n must be a whole number from 1 to 5"),
    ],
)
def test_an_invalid_start_is_refused(problem, starts, message):
    with pytest.raises(InputError, match=message):
        build_algorithm(NSGA2, {"sampling": starts}, problem)


def test_the_record_shows_the_operators_that_ran():
    params = {"crossover": SBX(eta=2, n_offsprings=1, repair=RoundingRepair())}
    recorded = json.loads(resolved_parameters(build_algorithm(NSGA2, params, ZDT1()), params))
    for setting in ("eta=2,", "n_offsprings=1", "repair=RoundingRepair()"):
        assert setting in recorded["crossover"]
    assert "crossover" not in json.loads(resolved_parameters(GDE3(), {}))


def test_the_record_of_an_instance_claims_no_default():
    algorithm = GDE3(pop_size=8, variant="DE/best/1/exp", CR=0.2)
    recorded = json.loads(resolved_parameters(algorithm, None))
    assert (recorded["pop_size"], recorded["CR"], "variant" in recorded) == (8, 0.2, False)


def test_starts_take_the_type_that_the_problems_own_sampling_gives():
    start = build_algorithm(NSGA2, {"sampling": [0, 1]}, Opinionated(2)).initialization.sampling
    assert (start.tolist(), start.dtype) == ([[0, 1]], float)


def test_differential_evolution_is_refused_on_mixed_variables():
    with pytest.raises(InputError, match="GDE3 searches only real variables"):
        build_algorithm(GDE3, {}, Mixed())


def test_an_earlier_run_in_the_users_process_reaches_no_instance():
    survival = SPEA2Survival(normalize=True)
    used = SPEA2(pop_size=6, survival=survival)
    run(ZDT1(3), used, 12)
    with pytest.raises(InputError, match="has already run"):
        equip(used, ZDT1(3), frozenset())
    assert survival.norm is not None
    assert equip(SPEA2(survival=survival), ZDT1(3), frozenset()).survival.norm is None
