"""With NUMBA_DISABLE_JIT=1, as for a debugger, the kernels run under NumPy's rules for integers."""

import json
import os
import subprocess
import sys
from pathlib import Path

from pymoo.optimize import minimize

from mobench.algorithms import MOSA, NSGA2
from mobench.problems import FlowShop, Knapsack
from mobench.problems.parallel_machines.exact import exact_front
from tests.problems.parallel_machines.exact.cases import random_problem


def fronts():
    shop = random_problem(3, 7, 2, unit=12345.678)
    problems = [Knapsack(items=9), FlowShop(jobs=6), shop]
    runs = [(problem, MOSA()) for problem in problems] + [(shop, NSGA2(pop_size=10))]
    found = [minimize(*run, ("n_eval", 400), seed=1).F for run in runs]
    return [front.tolist() for front in (*found, exact_front(shop, "dp").points)]


def test_searches_and_exact_fronts_are_those_of_the_compiled_code():
    script = "from tests.compiling.test_without_compiler import fronts; print(fronts())"
    printed = subprocess.check_output(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", script],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
    )
    assert json.loads(printed) == fronts()
