"""A notebook that defines a problem, two algorithms and an operator."""

CELLS = {
    "imports": """
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from mobench import Study, load
from mobench.annealing import Annealer
""",
    "data": "PRICES = np.array([3.0, 1.0, 2.0])",
    "helper": "def miss(X):\n    return ((X - 0.8) ** 2).sum(axis=1)",
    "problem": """
class Blend(Problem):
    def __init__(self):
        super().__init__(n_var=3, n_obj=2, xl=0.0, xu=1.0)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.column_stack([X @ PRICES, miss(X)])
""",
    "operator": """
class Nudge(Mutation):
    def __init__(self, size):
        super().__init__()
        self.size = size

    def _do(self, problem, X, random_state=None, **kwargs):
        return np.clip(X + self.size(X) * random_state.normal(size=X.shape), 0, 1)

nudge = Nudge(lambda X: 0.1)
""",
    "algorithm": """
class Mine(NSGA2):
    children = 5

    def _infill(self):
        self.n_offsprings = self.children
        return super()._infill()
""",
    "rule": """
class Lenient(Annealer):
    @staticmethod
    def accept(step, state, rng):
        return step.delta.sum() < 0.25
""",
    "study": """
def study():
    mine = Mine(pop_size=10, mutation=nudge)
    return Study(
        runs=1, budget={"evaluations": 150}, indicators=["hypervolume"], problems=[Blend()],
        algorithms={"mine": mine, "rule": Lenient, "NSGA-II": "nsga2", "MOSARTS": "mosarts"},
    )
""",
}
