"""The files that `mobench new` writes. `{file}` and `{name}` stand for the file and its class."""

ANNEALER = '''\
"""An annealer for mobench. In a study: name = "{file}:{name}"."""

from mobench.annealing import Annealer, metropolis, temperature


class {name}(Annealer):
    """Anneals the mean change in the objectives."""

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
