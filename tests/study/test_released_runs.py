"""`keep` accepts the runs that the first release made of a user's own code and operators."""

import numpy as np
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.repair.rounding import RoundingRepair

from mobench import Study
from tests.store.test_store import restore

OWN = """
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem

np.random.seed(3)
PRICES = np.array([3.0, 1.0, 2.0])


class Model(Problem):
    def __init__(self, size=3):
        super().__init__(n_var=size, n_obj=2, xl=0.0, xu=1.0)
        self.target, self.shape = np.random.random(size), lambda miss: miss**2
        self.rng, self.names = np.random.default_rng(1), {"b": {1, 2}, "a": [0.5]}

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = np.column_stack([X @ PRICES, self.shape(X - self.target).sum(axis=1)])


class Mine(NSGA2):
    pass
"""


def test_keep_accepts_every_run_of_a_released_store(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    operators = {"crossover": SBX(eta=5), "repair": RoundingRepair()}
    study = Study(
        tmp_path,
        runs=1,
        budget={"evaluations": 8},
        problems=[{"name": "own.py:Model"}, {"name": "dtlz2", "params": {"n_var": 3, "n_obj": 2}}],
        algorithms=[
            {"name": "mosarts", "grid": {"w1": [0.2, 1]}},
            {"name": "own.py:Mine", "params": {"pop_size": 4, **operators}},
            {"name": "nsga2", "params": {"pop_size": 4, "sampling": np.eye(4, 3)}},
            {"name": "pymoo.algorithms.moo.nsga3.NSGA3", "params": {"ref_dirs": [[0, 1], [1, 0]]}},
        ],
    )
    out = restore(tmp_path / "out", "1.own-code")
    assert study.dry_run(out, keep=True).startswith("10 runs: 10 stored, 0 to run.")
    assert study.dry_run(out).count("(code changed: ") == 10
