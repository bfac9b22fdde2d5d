"""A loop that cannot be stored still works, but compiles again in every process."""

import json
import os
from pathlib import Path

from tests.studies import python

SURVEY = """
import json
from pathlib import Path

from pymoo.problems import get_problem

from mobench import algorithms
from mobench.compiling import compilation
from mobench.discovery import module_names
from mobench.problems import DTLZ2, WFG4, ZDT1
from mobench.problems.flow_shop import FlowShop
from mobench.problems.knapsack import Knapsack
from mobench.registry.names import ALGORITHMS
from tests.algorithms.test_contract import LeadingOnesTrailingZeros, tour
from tests.scheduling import mill


class Met(BaseException):
    pass


def survey(function, reach, arguments):
    if not (reach.storable and all(map(compilation._has_importable_type, arguments))):
        unstorable.append([name, type(problem).__name__, function.__name__])
    if function.__name__ == "run":
        raise Met
    is_archive = function.__module__.startswith("mobench.search")
    return build(function, reach, arguments) if is_archive else function


build, compilation._dispatcher, unstorable, loops = compilation._dispatcher, survey, [], 0
whole = get_problem("zdt1")
whole.vtype = int
plain = [get_problem("tnk"), whole, tour(), LeadingOnesTrailingZeros()]
names = module_names(algorithms)
for problem in [mill(), FlowShop(jobs=5), Knapsack(items=5), ZDT1(), DTLZ2(), WFG4(8, 3), *plain]:
    for name in names:
        try:
            ALGORITHMS.find(name, Path())().setup(problem, termination=("n_eval", 200)).run()
        except Met:
            loops += 1
    names = ["psa", "nsga2"]  # each rule with one problem, and each problem with both loops
print(json.dumps([loops, unstorable]))
"""


def test_every_bundled_loop_can_be_stored():
    ended = python(Path(__file__).parents[2], "-c", SURVEY)
    assert ended.returncode == 0, ended.stderr
    loops, unstorable = json.loads(ended.stdout)
    assert unstorable == []
    assert loops >= 13 + 9 * 2


USERS = """
import sys
sys.dont_write_bytecode = True
import numpy as np
from mobench import InputError
from mobench.compiling import compilation
from mobench.modelling import FunctionProblem

class Mine(FunctionProblem):
    encoding = "real"

    @staticmethod
    def function(x, data):
        return np.full(2 if x[0] < 0.9 else 3, {factor} * x[0])

problem = Mine(n_var=1, n_obj=2, xl=0, xu=1)
print(problem.evaluate(np.array([0.5]))[0])
print(min(sum(one.stats.cache_hits.values()) for one in compilation._DISPATCHERS.values()))
try:
    problem.evaluate(np.array([1.0]))
except InputError:
    print("refused")
"""


def test_a_users_function_is_stored_with_its_errors_until_it_is_edited(tmp_path):
    def run(factor):
        (tmp_path / "mine.py").write_text(USERS.format(factor=factor))
        cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return python(tmp_path, "mine.py", env=cache, check=True).stdout.split()

    assert run(2) == ["1.0", "0", "refused"]
    assert run(2) == ["1.0", "1", "refused"]
    assert run(4) == ["2.0", "0", "refused"]
