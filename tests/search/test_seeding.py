# ruff: noqa: NPY002
import importlib
import os
import random
import secrets
import sys
import tempfile
import time
import uuid

import numba
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

from mobench.search.seeding import seeded


@numba.njit
def compiled_draw():
    return np.random.random() + random.random()


DRAWS = {
    "default_rng": lambda: np.random.default_rng().random(),
    "RandomState": lambda: np.random.RandomState().rand(),
    "Random": lambda: random.Random().random(),
    "random.seed": lambda: random.seed() or random.random(),
    "np.random.seed": lambda: np.random.seed(None) or np.random.rand(),
    "numba": compiled_draw,
}


def within(seed, function):
    with seeded(seed) as draws:
        return function(), function(), draws.unrepeatable


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_an_unseeded_generator_follows_the_seed(draw):
    first, second, unrepeatable = within(1, draw)
    assert within(1, draw) == (first, second, None) == (first, second, unrepeatable)
    own = np.random.default_rng(1).random()
    assert len({first, second, within(2, draw)[0], own, draw(), draw()}) == 6


def test_the_global_generators_are_seeded_and_put_back():
    random.seed(5)
    np.random.seed(5)
    with seeded(1):
        assert random.random() == random.Random(1).random()
        assert np.random.rand() == np.random.RandomState(1).rand()
    with seeded(1, globals_too=False):
        assert random.random() == random.Random(5).random()
        assert np.random.rand() == np.random.RandomState(5).rand()


def test_numba_still_knows_the_seeding_functions():
    def draw():
        np.random.seed(3)
        random.seed(3)
        return np.random.random()

    with seeded(1):
        assert numba.njit(draw)() == np.random.RandomState(3).rand()


class PassOrFail(Problem):
    def __init__(self):
        super().__init__(n_var=5, n_obj=2, xl=0.0, xu=1.0, n_ieq_constr=1)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"], out["G"] = X[:, [0, 2]], (X[:, 1] > 0.3).astype(float)


class OldStyle(NSGA2):
    def _initialize_infill(self):
        return self.initialization.do(self.problem, self.pop_size, algorithm=self)


@pytest.mark.parametrize(
    "make",
    [lambda: OldStyle(12), lambda: NSGA3(get_reference_directions("uniform", 2, n_points=12))],
)
def test_operators_called_without_a_generator_repeat(make):
    def run():
        with seeded(1):
            return minimize(PassOrFail(), make(), ("n_gen", 4), seed=1).pop.get("X")

    assert np.array_equal(run(), run())


def by_way_of_a_variable():
    moment = time.time_ns()
    start = moment % 2**32
    np.random.default_rng(start)


def timed_with_a_fixed_seed():
    began = time.time()
    np.random.default_rng(3)
    with tempfile.TemporaryDirectory():
        return time.time() - began


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (lambda: os.urandom(4), "os.urandom"),
        (lambda: secrets.randbelow(4), "secrets"),
        (lambda: random.SystemRandom().random(), "SystemRandom"),
        (lambda: uuid.uuid4(), "uuid4"),
        (lambda: random.seed(time.time()), "clock"),
        (lambda: random.Random(os.getpid()), "clock"),
        (lambda: np.random.seed(int(time.time())), "clock"),
        (lambda: np.random.RandomState(int(time.time())), "clock"),
        (by_way_of_a_variable, "clock"),
    ],
)
def test_entropy_that_no_seed_governs_is_named(function, reason):
    assert reason in within(1, function)[2]


def test_timing_and_temporary_files_are_no_cause_for_doubt():
    assert within(1, timed_with_a_fixed_seed)[2] is None
    assert within(1, tempfile.mktemp) != within(1, tempfile.mktemp)


PLUG_IN = """
import random
import numpy as np

TABLE = np.random.rand(), np.random.default_rng().random()
np.random.seed(42)
rng, legacy, fixed = np.random.default_rng(), np.random.RandomState(), np.random.RandomState(7)

class Operator:
    rng = random.Random()

def draw():
    return rng.random(), legacy.rand(), Operator.rng.random(), np.random.rand()
"""


def test_a_run_is_the_same_whether_or_not_it_imports_the_plug_in(tmp_path, monkeypatch):
    (tmp_path / "drawing_plug_in.py").write_text(PLUG_IN)
    monkeypatch.syspath_prepend(tmp_path)

    def worker(seeds):
        found = {}
        for seed in seeds:
            with seeded(seed):
                module = importlib.import_module("drawing_plug_in")
                found[seed] = module.TABLE, module.draw()
        assert module.fixed.rand() == np.random.RandomState(7).rand()
        del sys.modules["drawing_plug_in"]
        return found

    found = worker([1, 2])
    assert found == worker([2, 1])
    assert len({*found[1][1], *found[2][1]}) == 8
