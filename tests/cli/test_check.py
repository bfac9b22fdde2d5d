import pytest

from mobench.execution.inspection import RULES
from mobench.study.check import check_algorithm
from tests.studies import PLAIN_ZDT1, mobench

BUDGET, REPEATS, TRUTH, PICKLES = RULES
FAULTS = """
import os
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from mobench.evolution import Genetic

class Peeks(NSGA2):
    def _infill(self):
        children = super()._infill()
        self.problem.evaluate(children.get("X"))
        return children

class NeverStops(NSGA2):
    def has_next(self):
        return True

class GivesUp(NSGA2):
    def has_next(self):
        return self.evaluator.n_eval < 200

class Unseeded(NSGA2):
    def _setup(self, problem, **kwargs):
        self.random_state = np.random.default_rng(np.random.randint(2**31))

class Remembers(NSGA2):
    runs = []

    def _setup(self, problem, **kwargs):
        self.random_state.random(len(self.runs))
        self.runs.append(1)

class Flatters(NSGA2):
    def _advance(self, infills=None, **kwargs):
        infills.set("F", infills.get("F") * 0.99)
        super()._advance(infills, **kwargs)

class Strays(NSGA2):
    def _infill(self):
        children = super()._infill()
        return children.set("X", children.get("X") * 1.01)

class HoldsLambda(NSGA2):
    def __init__(self):
        super().__init__()
        self.key = lambda x: x

class GrowsLambda(NSGA2):
    def _advance(self, infills=None, **kwargs):
        self.key = lambda x: x
        super()._advance(infills, **kwargs)

class Overruns(Genetic):
    @staticmethod
    def survive(pool, state, rng):
        pool.fitness[0, 2] = 1.0
        return np.arange(pool.places)

class Dies(NSGA2):
    def _infill(self):
        os._exit(3)
"""


@pytest.fixture(autouse=True)
def _in_a_folder_of_faults(tmp_path, monkeypatch):
    (tmp_path / "faults.py").write_text(FAULTS)
    monkeypatch.setattr("mobench.study.check.EVALUATIONS", 301)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("Peeks", BUDGET),
        ("NeverStops", BUDGET),
        ("GivesUp", BUDGET),
        ("Unseeded", REPEATS),
        ("Remembers", REPEATS),
        ("Flatters", TRUTH),
        ("Strays", TRUTH),
        ("Overruns", TRUTH),
        ("HoldsLambda", PICKLES),
        ("GrowsLambda", PICKLES),
        ("Dies", f"to run on {PLAIN_ZDT1}"),
    ],
)
def test_the_broken_rule_and_no_other_is_named(name, rule):
    lines, passed = check_algorithm(f"faults.py:{name}", [PLAIN_ZDT1])
    assert not passed
    assert [line[8:].partition(":")[0] for line in lines if line.startswith("FAILED")] == [rule]


@pytest.mark.parametrize("name", ["mosarts", "spea2", "pymoo.algorithms.moo.moead.MOEAD"])
def test_a_sound_algorithm_passes(name):
    lines, passed = check_algorithm(name, [])
    assert passed, lines


def test_invalid_schedules_exit_1(tmp_path):
    done = mobench(tmp_path, "check", "faults.py:Strays")
    assert done.returncode == 1
    assert "permutation" in done.stdout
