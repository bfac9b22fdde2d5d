import numpy as np
import pytest
from pymoo.algorithms.moo import nsga2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from mobench import InputError
from mobench.algorithms import NSGA2
from mobench.compiling.compilation import compiled
from mobench.evolution import Members, Pool, contestants, jitable
from tests.scheduling import mill

select, survive = compiled(jitable(NSGA2.select)), compiled(jitable(NSGA2.survive))


def survivors(points, places, seed=0):
    size = len(points)
    pool = Pool(points, np.zeros(size), 0, places, np.zeros((size, 2)), np.arange(size))
    rows = survive(pool, False, np.random.default_rng(seed))
    return rows, pool.fitness[rows]


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 8])
@pytest.mark.parametrize("levels", [1, 4, 30, 10**6])
def test_it_keeps_the_survivors_that_pymoos_would(objectives, levels):
    """Few levels give equal points. Among equally crowded ones, either may stay."""
    rng, problem = np.random.default_rng(levels), Problem(n_obj=objectives)
    for size, places in [(1, 1), (2, 1), (3, 2), (20, 20), (120, 20), (300, 150), (60, 30)]:
        points = rng.integers(0, levels, (size, objectives)).astype(float)
        if size == 60:
            points[:, 0] = 7
        pop = Population.new(F=points)
        theirs = RankAndCrowding().do(problem, pop, n_survive=places, random_state=rng)
        rows, fitness = survivors(points, places)
        assert len(set(rows)) == places
        np.testing.assert_allclose(fitness, np.column_stack(pop[rows].get("rank", "crowding")))
        for column, name in enumerate(NSGA2.fitness_names):
            np.testing.assert_allclose(np.sort(fitness[:, column]), np.sort(theirs.get(name)))


def test_ties_in_crowding_fall_by_lot():
    points = np.column_stack([np.arange(5.0), -np.arange(5.0)])
    kept = np.concatenate([survivors(points, 3, seed)[0] for seed in range(300)])
    assert np.bincount(kept) == pytest.approx([300, 100, 100, 100, 300], abs=30)


@pytest.mark.parametrize("kind", ["comp_by_dom_and_crowding", "comp_by_rank_and_crowding"])
def test_the_tournament_picks_whom_pymoos_would(kind):
    """Where pymoo's tosses a coin, either will do."""
    rng, algorithm = np.random.default_rng(0), NSGA2()
    algorithm.tournament_type, algorithm.random_state = kind, rng
    points, fitness = rng.integers(0, 4, (2, 40, 2)).astype(float)
    members = Members(points, rng.choice([0, 0, 0, 0, 1, 2, np.inf], 40), fitness)
    pop = Population.new(F=points, CV=members.violations[:, None])
    pop.set(rank=fitness[:, 0], crowding=fitness[:, 1])
    parents = np.empty((100, 2), dtype=np.int64)
    select(members, parents, algorithm.new_state(None, rng), np.random.default_rng(1))
    pairs = contestants(40, 400, np.random.default_rng(1)).reshape(-1, 2)
    theirs = np.hstack([nsga2.binary_tournament(pop, pairs, algorithm) for _ in range(20)])
    assert (parents.reshape(-1, 1) == theirs).any(axis=1).all()


def test_the_kind_of_tournament_can_be_set_before_a_run_or_within_it():
    def population(before=None, within=None):
        algorithm = NSGA2(100)
        algorithm.tournament_type = before or algorithm.tournament_type
        algorithm.setup(mill(), termination=("n_eval", 300), seed=1).next()
        algorithm.tournament_type = within or algorithm.tournament_type
        return algorithm.run().pop.get("X").tolist()

    by_rank = "comp_by_rank_and_crowding"
    assert population(before=by_rank) == population(within=by_rank) != population()
    with pytest.raises(InputError, match=r"tournament_type must be .* not 'rank'"):
        population(before="rank")
