"""What it takes to call a genetic algorithm's `select` and `survive` as plain functions."""

import numpy as np
from pymoo.core.problem import Problem

from mobench.evolution import Members, Pool


def prepared(algorithm, n_obj):
    algorithm.compiles_rule = False
    return algorithm.setup(Problem(n_var=2, n_obj=n_obj, xl=0.0, xu=1.0), seed=1)


def cloud(size, n_obj, rng):
    """Points in a few fronts, with objectives of unlike scales."""
    points = rng.dirichlet(np.ones(n_obj), size) + rng.random((size, 1)) ** 3
    return points * rng.uniform(1, 50, n_obj)


def pool_of(points, places, parents=0, violations=None):
    points, size = np.array(points, dtype=float), len(points)
    violations = np.zeros(size) if violations is None else np.array(violations, dtype=float)
    return Pool(points, violations, parents, places, np.zeros((size, 0)), np.arange(size) - parents)


def members_of(points, violations=None):
    pool = pool_of(points, 1, violations=violations)
    return Members(pool.points, pool.violations, pool.fitness)
