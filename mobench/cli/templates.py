"""The files that `mobench new` writes. `{file}` and `{name}` stand for the file and its class."""

ANNEALER = '''\
"""An annealer for mobench. In a study: name = "{file}:{name}"."""

from mobench.annealing import Annealer, metropolis, temperature


class {name}(Annealer):
    """Anneals the mean change in the objectives."""

    # What tune = true searches. Add any parameter that you give __init__.
    ranges = dict(
        initial_temperature=dict(low=1e-5, high=1.0, log=True),
        final_temperature=dict(low=1e-4, high=1.0, log=True, times="initial_temperature"),
    )

    @staticmethod
    def accept(step, state, rng):
        """Whether to move to the candidate. numba compiles this: keep to numbers and loops.

        step.delta has the change in each objective, in typical moves; positive is worse.
        step.progress goes from 0 to 1 over the budget.
        """
        cost = 0.0
        for change in step.delta:
            cost += change / len(step.delta)
        return metropolis(cost, temperature(step, step.progress), rng)
'''

GENETIC = '''\
"""A genetic algorithm for mobench. In a study: name = "{file}:{name}"."""

import numpy as np

from mobench.evolution import Genetic, order, ranks


class {name}(Genetic):
    """Keeps the best fronts, and within a front those farthest from their nearest neighbour."""

    # What tune = true searches. Add any parameter that you give __init__.
    ranges = dict(
        pop_size=dict(low=10, high=300, log=True),
        crossover_probability=dict(low=0.0, high=1.0),
    )

    @staticmethod
    def survive(pool, state, rng):
        """The rows of the next population. numba compiles this: keep to numbers and loops.

        pool.points has the objectives of the feasible parents and children, a row each.
        Parents win tournaments by the lower pool.fitness, which is written here.
        """
        points, rank = pool.points, ranks(pool.points)
        size, objectives = points.shape
        spans = [points[:, k].max() - points[:, k].min() + 1e-12 for k in range(objectives)]
        for row in range(size):
            nearest = np.inf
            for other in range(size):
                if other != row and rank[other] == rank[row]:
                    distance = 0.0
                    for k in range(objectives):
                        distance += abs(points[row, k] - points[other, k]) / spans[k]
                    nearest = min(nearest, distance)
            pool.fitness[row, 0] = rank[row] + 1 / (2 + nearest)
        return order(pool.fitness[:, 0])[: pool.places]
'''

PROBLEM = '''\
"""A problem for mobench. In a study: name = "{file}:{name}"."""

import numpy as np

from mobench.modelling import FunctionProblem


class {name}(FunctionProblem):
    """Be near two places at once, with variables that sum to no more than a limit."""

    encoding = "real"  # or "integer", "binary" or "permutation"

    def __init__(self, size=5, limit=3.0):
        places = np.array([np.zeros(size), np.ones(size)])
        super().__init__(n_var=size, n_obj=2, n_ieq_constr=1, xl=0, xu=1, data=(places, limit))

    @staticmethod
    def function(x, data):
        """The objectives, to be minimised, then the constraints, which hold at 0 or below.

        numba compiles this: keep to numbers, arrays and loops, and change neither x nor data.
        """
        places, limit = data
        first = second = 0.0
        for i in range(len(x)):
            first += (x[i] - places[0, i]) ** 2
            second += (x[i] - places[1, i]) ** 2
        return first, second, x.sum() - limit
'''
