import numpy as np
import pytest
from pymoo.algorithms.moo import moead
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.decomposition.asf import ASF
from pymoo.decomposition.pbi import PBI
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.decomposition.weighted_sum import WeightedSum
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.problems import get_problem
from scipy.spatial.distance import pdist

from mobench import InputError
from mobench.algorithms import MOEAD
from mobench.execution.algorithm_builder import build_algorithm
from tests.pools import cloud, members_of, pool_of, prepared

INF = np.inf


@pytest.mark.parametrize("n_obj", [2, 3, 10])
@pytest.mark.parametrize(
    ("given", "decomposition"),
    [
        (None, None),
        ("pbi", PBI()),
        ("tchebicheff", Tchebicheff()),
        ("weighted-sum", WeightedSum()),
        (PBI(theta=0.5, eps=2.0),) * 2,
        (Tchebicheff(eps=3.0),) * 2,
    ],
)
def test_the_survivors_are_pymoos(n_obj, given, decomposition):
    rng = np.random.default_rng(n_obj)
    weights, points = rng.dirichlet(np.ones(n_obj), 12), cloud(12, n_obj, rng)
    state = prepared(MOEAD(weights, 5, given), n_obj).rule_state
    oracle = moead.ParallelMOEAD(weights, n_neighbors=5, decomposition=decomposition)
    oracle.setup(Problem(n_obj=n_obj))
    oracle.pop, oracle.ideal = Population.new(F=points), points.min(axis=0)
    assert MOEAD.survive(pool_of(points, 12), state, rng).tolist() == list(range(12))
    for count in (12, 12, 5):
        MOEAD.select(members_of(points), np.zeros((12, 2), dtype=int), state, rng)
        children, oracle.indices = cloud(count, n_obj, rng), state.served[:count]
        oracle._advance(Population.new(F=children))
        pool = pool_of([*points, *children], 12, parents=12)
        points = pool.points[MOEAD.survive(pool, state, rng)]
        assert points.tolist() == oracle.pop.get("F").tolist()


@pytest.mark.parametrize("locality", [0.0, 0.5, 1.0])
def test_parents_are_two_neighbours_of_the_subproblem_that_their_child_serves(locality):
    state = prepared(MOEAD(40, 4, prob_neighbor_mating=locality), 2).rule_state
    parents = np.zeros((800, 2), dtype=int)
    MOEAD.select(members_of(np.zeros((40, 2))), parents, state, np.random.default_rng(1))
    assert sorted(state.served) == list(range(40))
    assert (parents[:, 0] != parents[:, 1]).all()
    near = [
        set(two) <= set(state.neighbours[state.served[i % 40]]) for i, two in enumerate(parents)
    ]
    assert np.mean(near) == pytest.approx(locality, abs=0.05)


@pytest.mark.parametrize(
    ("child", "violations", "holders"),
    [
        ([9, 9], [2, 0, 1], [2, 1]),
        ([0, 0], [0, 0, 1], [0, 1]),
        ([0, 0], [1, 1, 1], [2, 2]),
        ([9, 9], [1, 1, 1], [0, 1]),
        ([INF, INF], [5, INF, INF], [0, 2]),
    ],
)
def test_less_violation_wins_and_then_the_scalar_value(child, violations, holders):
    state = prepared(MOEAD([[1, 2], [2, 1]]), 2).rule_state
    pool = pool_of([[3, 4], [4, 3], child], 2, 2, violations)
    with np.errstate(invalid="ignore"):
        assert MOEAD.survive(pool, state, None).tolist() == holders


def test_the_ideal_point_forgets_the_infeasible_once_there_are_feasible():
    state = prepared(MOEAD(2), 2).rule_state
    MOEAD.survive(pool_of([[0, 0], [1, 1]], 2, 0, [1, 2]), state, None)
    MOEAD.survive(pool_of([[0, 0], [1, 1], [5, 7], [6, 4]], 2, 2, [1, 2, 0, 0]), state, None)
    assert state.ideal[:2].tolist() == [5, 4]


@pytest.mark.parametrize(
    ("params", "n_obj", "size"),
    [
        ({}, 1, 100),
        ({}, 3, 91),
        ({"ref_dirs": 40}, 3, 36),
        ({"pop_size": 40}, 3, 40),
        ({"pop_size": 40}, 10, 40),
        ({"pop_size": 4}, 10, 4),
    ],
)
def test_there_is_a_member_for_each_weight_vector(params, n_obj, size):
    algorithm = prepared(MOEAD(**params), n_obj)
    assert algorithm.pop_size == algorithm.n_offsprings == len(algorithm.ref_dirs) == size
    assert algorithm.rule_state.neighbours[:, 0].tolist() == list(range(size))
    assert n_obj == 1 or pdist(algorithm.ref_dirs).min() > 0.08


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"ref_dirs": 100, "pop_size": 40}, "91 directions, so pop_size cannot be 40"),
        ({"n_neighbors": 1}, "n_neighbors must be a whole number, at least 2"),
        ({"prob_neighbor_mating": 2}, "prob_neighbor_mating must be a number from 0 to 1"),
        ({"decomposition": "tchebycheff"}, "did you mean 'tchebicheff'"),
        ({"decomposition": ASF()}, "pymoo's Tchebicheff.., PBI.. or WeightedSum"),
        ({"decomposition": PBI}, "pymoo's Tchebicheff.., PBI.. or WeightedSum"),
        ({"decomposition": PBI(theta=-1)}, "theta"),
        ({"selection": RandomSelection()}, "takes no selection"),
    ],
)
def test_bad_parameters_are_refused_before_a_run(params, message):
    with pytest.raises(InputError, match=message):
        build_algorithm(MOEAD, params, get_problem("dtlz2"))
