from collections import Counter

import numpy as np
import pytest
from pymoo.algorithms.moo import nsga3
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.problems import get_problem

from mobench import InputError
from mobench.algorithms import NSGA3
from mobench.execution.algorithm_builder import build_algorithm
from mobench.search.weights import lattice_within
from tests.pools import cloud, pool_of, prepared


def by_pymoo(survival, points, places, rng):
    pop = Population.new(F=points, row=np.arange(len(points)))
    kept = survival.do(Problem(n_obj=points.shape[1]), pop, n_survive=places, random_state=rng)
    return kept.get("row").tolist(), pop


@pytest.mark.filterwarnings("default")  # pymoo switches all warnings off for good
@pytest.mark.parametrize("n_obj", [2, 3, 5, 10])
@pytest.mark.parametrize("places", [6, 25, 50])
def test_the_survivors_are_pymoos_but_for_its_random_choices(n_obj, places):
    rng, directions = np.random.default_rng(places), lattice_within(15, n_obj)
    state = prepared(NSGA3(directions), n_obj).rule_state
    survival = nsga3.ReferenceDirectionSurvival(directions)
    for _ in range(4):  # the normalisation remembers
        points = cloud(60, n_obj, rng)
        ours = NSGA3.survive(pool_of(points, places), state, rng).tolist()
        theirs, pop = by_pymoo(survival, points, places, rng)
        assert len(set(ours)) == places
        assert sorted(pop[ours].get("rank")) == sorted(pop[theirs].get("rank"))
        mine, other = (Counter(pop[rows].get("niche")) for rows in (ours, theirs))
        assert sorted(mine.values()) == sorted(other.values())
        assert all(abs(mine[niche] - other[niche]) <= 1 for niche in mine | other)
        for niche in mine & other:
            if mine[niche] == other[niche] == 1:
                assert {r for r in ours if pop[r].get("niche") == niche} <= set(theirs)


@pytest.mark.filterwarnings("default")
def test_each_point_survives_as_often_as_in_pymoo():
    rng, directions = np.random.default_rng(1), lattice_within(4, 2)
    x = np.array([0, 0.02, 0.05, 0.08, 0.1, 0.3, 0.36, 0.7, 0.95, 1])
    points, ours, theirs = np.column_stack([x, 1 - x]), np.zeros(10), np.zeros(10)
    state = prepared(NSGA3(directions), 2).rule_state
    survival = nsga3.ReferenceDirectionSurvival(directions)
    for _ in range(400):
        ours[NSGA3.survive(pool_of(points, 6), state, rng)] += 1 / 400
        theirs[by_pymoo(survival, points, 6, rng)[0]] += 1 / 400
    assert ours == pytest.approx(theirs, abs=0.1)


@pytest.mark.parametrize(
    ("params", "directions", "size"),
    [
        ({}, 91, 91),
        ({"pop_size": 40}, 36, 40),
        ({"ref_dirs": 20}, 15, 15),
        ({"ref_dirs": 100, "pop_size": 8}, 91, 8),
        ({"ref_dirs": [[1, 0, 0], [0, 2, 2]]}, 2, 2),
    ],
)
def test_directions_and_population_follow_each_other(params, directions, size):
    for algorithm in (NSGA3(**params), build_algorithm(NSGA3, params, get_problem("dtlz2"))):
        prepared(algorithm, 3)
        assert len(algorithm.ref_dirs) == directions
        assert algorithm.pop_size == algorithm.n_offsprings == size


@pytest.mark.parametrize(
    ("ref_dirs", "message"),
    [
        ("many", "whole number"),
        (2, "at least 3"),
        ([], "a count, or rows"),
        ([0.5, 0.5, 0], "a count, or rows"),
        ([[1, 0, 0], [1]], "a count, or rows"),
        ([[1, 0], [0, 1]], "needs 3 numbers"),
        ([[0, 0, 0]], "not all 0"),
        ([[1, -1, 1]], "none negative"),
        ([[1, np.nan, 1]], "finite"),
    ],
)
def test_bad_directions_are_refused_before_a_run(ref_dirs, message):
    with pytest.raises(InputError, match=message):
        build_algorithm(NSGA3, {"ref_dirs": ref_dirs}, get_problem("dtlz2"))
