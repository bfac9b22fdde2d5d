import numpy as np
import pytest
from pymoo.algorithms.moo import sms
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.algorithms import SMSEMOA
from tests.pools import cloud, members_of, pool_of

RNG = np.random.default_rng(0)


@pytest.mark.parametrize("n_obj", [1, 2, 3, 4])
@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize(("size", "children"), [(4, 30), (12, 12), (20, 1)])
def test_the_survivors_are_pymoos(n_obj, normalize, size, children):
    points = cloud(size + children, n_obj, np.random.default_rng(size))
    pop = Population.new(F=points, row=np.arange(len(points)))
    oracle = sms.SMSEMOA(size, normalize=normalize).setup(Problem(n_obj=n_obj), seed=1)
    oracle.pop = pop[:size]
    oracle._advance(pop[size:])
    ours = SMSEMOA.survive(pool_of(points, size, parents=size), normalize, RNG)
    assert sorted(ours) == sorted(oracle.pop.get("row"))


def test_an_objective_in_which_the_population_agrees_is_scaled_by_the_childrens_range():
    """With a range of nothing, both children would lie beyond the reference point."""
    points = [[100, 0], [101, 0], [99, 500], [95, 600]]
    assert sorted(SMSEMOA.survive(pool_of(points, 2, parents=2), True, RNG)) == [0, 3]


@pytest.mark.parametrize(
    ("points", "violations", "winners"),
    [
        ([[1, 1], [0, 1]], [0, 0], {1}),
        ([[1, 0], [0, 1]], [0, 0], {0, 1}),
        ([[1, 1], [0, 0]], [1, 2], {0}),
        ([[1, 1], [0, 0]], [2, 2], {0, 1}),
    ],
)
def test_a_tournament_goes_by_violation_then_dominance_then_a_coin(points, violations, winners):
    parents = np.full((20, 2), -1)
    SMSEMOA.select(members_of(points, violations), parents, True, RNG)
    assert set(parents.flat) == winners


def test_normalize_is_a_flag():
    with pytest.raises(InputError, match="normalize must be true or false"):
        SMSEMOA(normalize="yes")
