import os
import pickle
import subprocess
import sys

import cloudpickle
import numba
import pytest

from mobench.compiling.compilation import compiled
from tests import forks
from tests.drafts import DRAFTS

SCRIPT = """
import sys
sys.dont_write_bytecode = True  # an edit within a second would go unseen
import helper
from mobench.compiling.compilation import compiled, kernel

@kernel
def outer(x):
    return helper.inner(x) + 1

function = compiled(outer)
print(function(10), sum(function.dispatcher.stats.cache_hits.values()))
"""
HELPER = """
from mobench.compiling.compilation import kernel

FACTOR = {}

@kernel
def inner(x):
    return FACTOR * x
"""


def run(folder, factor, fresh=False, **settings):
    (folder / "script.py").write_text(SCRIPT)
    (folder / "helper.py").write_text(HELPER.format(factor))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")} | settings
    command = [*([sys.executable] if fresh else forks.python()), "script.py"]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_a_second_process_loads_the_cache_unless_it_is_a_draft_outdated_or_damaged(tmp_path):
    assert run(tmp_path, 2) == ["21", "0"]
    assert run(tmp_path, 2, fresh=True, NUMBA_OPT="3" if DRAFTS else "0") == ["21", "0"]
    assert run(tmp_path, 2, fresh=True) == ["21", "1"]
    assert run(tmp_path, 3) == ["31", "0"]
    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert run(tmp_path, 2) == ["21", "0"]
    assert run(tmp_path, 2) == ["21", "1"]


def cell(text, names=None):
    """Run text as a notebook does: with no file, and in a module that cannot be imported."""
    names = {"__name__": "__main__"} if names is None else names
    exec(PRELUDE + text, names)
    return names


PRELUDE = """
import enum, types, numba, numpy as np
from typing import NamedTuple
from numba.extending import overload, register_jitable
from mobench.compiling.compilation import compiled, jitable
"""
OUTER = "\n@jitable\ndef outer(x): return inner(x) + 1"
EDITS = {
    "jitable": "K = {}\n@jitable\ndef inner(x): return K * x",
    "register_jitable": "K = {}\n@register_jitable\ndef inner(x): return K * x",
    "njit": "K = {}\n@numba.njit\ndef inner(x): return K * x",
    "typed": "K = {}\n@numba.njit('i8(i8)')\ndef inner(x): return K * x",
    "recursive": "K = {}\n@numba.njit\ndef inner(x): return 0 if x == 0 else K + inner(x - 1)",
    "vectorize": "@numba.vectorize\ndef inner(x): return {} * x",
    "typed vectorize": "K = {}\n@numba.vectorize(['i8(i8)'])\ndef inner(x): return K * x",
    "guvectorize": (
        "@numba.guvectorize(['(i8[:], i8[:])'], '(n)->(n)')\ndef g(x, y): y[0] = {} * x[0]\n"
        "@jitable\ndef inner(x):\n y = np.zeros(1, np.int64); g(y + x, y); return y[0]"
    ),
    "cfunc": "K = {}\n@numba.cfunc('i8(i8)')\ndef inner(x): return K * x",
    "enum": "class E(enum.IntEnum): K = {}\n@jitable\ndef inner(x): return E.K.value * x",
    "slice": "@jitable\ndef inner(x): return len(np.zeros(9)[:{}]) * x",
    "default": "@jitable\ndef inner(x, k={}): return k * x",
    "field": "class P(NamedTuple): k: int\nQ = P({})\n@jitable\ndef inner(x): return Q.k * x",
    "module": "m = types.ModuleType('m'); m.K = {}\n@jitable\ndef inner(x): return m.K * x",
    "overload": "def inner(x): pass\n@overload(inner)\ndef _(x): return lambda x: {} * x",
}


@pytest.mark.parametrize("text", EDITS.values(), ids=EDITS)
def test_an_edit_counts_and_a_repetition_does_not(text):
    first, again, edited = (compiled(cell(text.format(k) + OUTER)["outer"]) for k in (2, 2, 3))
    assert [first(10), again(10), edited(10)] == [21, 21, 31]
    assert first.dispatcher is again.dispatcher


@pytest.mark.parametrize("kind", ["jitable", "njit", "typed vectorize", "register_jitable"])
def test_a_global_that_a_helper_reads_is_never_stale(kind):
    names = cell(EDITS[kind].format(4) + OUTER)
    function = compiled(names["outer"])
    assert function(10) == 41
    names["K"] = 5
    assert function(10) == 51


def test_a_table_that_is_changed_in_place_is_never_stale():
    names = cell("T = np.array([2])\n@jitable\ndef inner(x): return T[0] * x" + OUTER)
    function = compiled(names["outer"])
    assert function(10) == 21
    names["T"][0] = 3
    assert function(10) == 31


def test_what_the_digest_cannot_vouch_for_stays_off_the_disk():
    for kind, cached in [("jitable", True), ("overload", False)]:
        function = compiled(cell(EDITS[kind].format(2) + OUTER)["outer"])
        function(10)
        assert (function.dispatcher.stats.cache_path is not None) is cached


def test_numba_itself_can_call_a_pickled_copy():
    inner = pickle.loads(cloudpickle.dumps(cell(EDITS["jitable"].format(2))["inner"]))
    assert numba.njit(lambda x: inner(x))(10) == 20


ANNEALER = """
from mobench.annealing import Annealer, metropolis

class State(NamedTuple):
    asked: np.ndarray

HEAT = 0.5

@jitable
def cost(step):
    return step.delta[0] + step.delta[1]

class Mine(Annealer):
    def new_state(self, problem, rng):
        return State(np.zeros(1))

    @staticmethod
    def accept(step, state, rng):
        state.asked[0] = HEAT
        return metropolis(cost(step), HEAT, rng)
"""
WORKER = """
import pickle, sys
from pymoo.optimize import minimize
from mobench.problems.knapsack import Knapsack
from mobench.compiling.compilation import _DISPATCHERS

for content in pickle.load(sys.stdin.buffer):
    done = minimize(Knapsack(), pickle.loads(content)(), ("n_eval", 300), seed=1).algorithm
    loops = [one for one in _DISPATCHERS.values() if one.py_func.__qualname__.startswith("run_")]
    print(done.compiled, done.state.asked[0], len(loops))
"""


def test_a_notebooks_annealer_compiles_once_in_a_worker_and_again_after_an_edit():
    names = cell(ANNEALER)
    first = cloudpickle.dumps(names["Mine"])
    names["HEAT"] = 0.25
    runs = pickle.dumps([first, first, cloudpickle.dumps(names["Mine"]), first])
    lines = subprocess.check_output([*forks.python(), "-c", WORKER], input=runs).decode()
    assert lines.splitlines() == ["True 0.5 1", "True 0.5 1", "True 0.25 2", "True 0.5 2"]
