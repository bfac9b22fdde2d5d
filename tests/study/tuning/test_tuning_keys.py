"""What `tune`, `ranges` and `tuning` accept, before any run."""

import shutil
import sys
from itertools import product
from pathlib import Path
from typing import ClassVar

import pytest
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem

from mobench import InputError, Study
from mobench.algorithms import MOSA, NSGA2
from mobench.registry.names import ALGORITHMS
from tests.studies import MILL, ZDT1

TRAINING = {"runs": 16, "problems": [ZDT1 | {"params": {"n_var": 9}}]}
SBX = {"name": "pymoo.operators.crossover.sbx.SBX", "params": {"eta": 3}}
ETA = {"crossover.eta": {"low": 1, "high": 9}}


def study(algorithm, problems=(ZDT1,), **changes):
    keys = {"budget": {"evaluations": 9}, "runs": 1, "tuning": TRAINING} | changes
    return Study(problems=problems, algorithms=[algorithm], **keys)


def space(algorithm, **changes):
    return study(algorithm, **changes)._design.training.algorithms[0].space


def mosa(**tune):
    return {"name": "mosa", "tune": tune or True}


@pytest.mark.parametrize(
    ("algorithm", "changes", "message"),
    [
        (mosa(), {"tuning": None}, "entry 1, tune: the study has no tuning"),
        ("mosa", {}, "tuning: no algorithm has tune"),
        (mosa(), {"tuning": TRAINING | {"runs": 15}}, "tuning, runs: .* at least 16"),
        (mosa(), {"tuning": {"runs": 20}}, "tuning, problems is missing; add tuning = "),
        (mosa(), {"tuning": TRAINING | {"run": 1}}, "did you mean 'runs'"),
        (mosa(), {"tuning": TRAINING | {"problems": ["zdt0"]}}, "tuning: problems, entry 1: name"),
        (mosa(), {"tuning": TRAINING | {"budget": {"seconds": 9}}, "timeout": 5}, "timeout"),
        ({"name": MOSA(), "tune": True}, {}, "tune: this MOSA is built already"),
        ({"label": "a", "fronts": "a.csv", "tune": True}, {}, "cannot be tuned"),
        ({"name": "random", "tune": True}, {}, "RandomSearch declares no ranges"),
        ({"name": "mosa", "tune": {}}, {}, "must be true or a table of ranges"),
        (mosa(chain=[1, 2]), {}, "did you mean 'chains'"),
        (mosa(seed=[1, 2]), {}, "the study sets seed"),
        (mosa(chains=3), {}, "chains: 3 is one value"),
        (mosa(chains=[]), {}, "the list is empty"),
        (mosa(chains=[2, 2]), {}, "2 stands twice"),
        (mosa(chains={"low": 2}), {}, "high is missing"),
        (mosa(chains={"low": 2, "hihg": 3}), {}, "did you mean 'high'"),
        (mosa(chains={"low": 2, "high": "3"}), {}, "high must be a finite number"),
        (mosa(chains={"low": 2, "high": 2}), {}, "low must be the less"),
        (mosa(chains={"low": 0, "high": 2, "log": True}), {}, "must be above 0"),
        (mosa(chains={"low": 1, "high": 2, "times": "units"}), {}, "units needs a number"),
        (mosa(chains=[1, 2]) | {"params": {"chains": 3}}, {}, "chains: params or grid fixes it"),
        ({"name": "nsga2", "tune": ETA}, {}, "name the operator's class in params"),
        ({"name": "nsga2", "tune": ETA, "params": {"crossover": SBX}}, {}, "fixes it too"),
    ],
)
def test_a_mistake_is_named(algorithm, changes, message):
    with pytest.raises(InputError, match=message):
        study(algorithm, **changes)


def test_without_optuna_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(InputError, match=r'pip install "\.\[tuning\]" .* pip install optuna'):
        study(mosa())


def test_params_and_grid_are_never_tuned():
    entry = mosa() | {"params": {"initial_temperature": 2.0}, "grid": {"chains": [2, 3]}}
    variants = study(entry)._design.training.algorithms
    assert [list(its.space.ranges) for its in variants] == [["final_temperature"]] * 2
    built = variants[1].space
    params = built.tunable.recipe(built.setting({"final_temperature": 0.25})).params
    assert params == {"initial_temperature": 2.0, "chains": 3, "final_temperature": 0.5}


class Narrow(NSGA2):
    def __init__(self, pop_size=8):
        super().__init__(pop_size)


class Fixed(NSGA2):
    def __init__(self, **options):
        super().__init__(n_offsprings=8, **options)


class Needy(NSGA2):
    ranges: ClassVar = {"rate": {"low": 0, "high": 1}}

    def __init__(self, rate: float):
        super().__init__()


def test_a_subclass_is_tuned_in_the_ranges_that_it_can_take():
    assert list(space({"name": Narrow, "tune": True}).ranges) == ["pop_size"]
    assert "of Fixed: n_offsprings (" in study({"name": Fixed, "tune": True}).dry_run("nowhere")
    assert space({"name": Needy, "tune": True}).defaults == {"rate": 0.5}
    with pytest.raises(InputError, match="none of the ranges of Narrow is left"):
        study({"name": Narrow, "tune": True, "params": {"pop_size": 4}})


def test_choices_that_differ_only_in_code_are_different_settings():
    its = space({"name": Needy, "tune": {"rate": [lambda x: x, lambda x: -x]}})
    assert its.changed({"rate": 0}) != its.changed({"rate": 1})


TUNABLE = [name for name in ALGORITHMS.names() if name != "random" and "specialist" not in name]


@pytest.mark.parametrize("name", TUNABLE)
def test_every_corner_of_a_bundled_algorithms_ranges_can_be_built(name):
    factory = ALGORITHMS.find(name, Path())
    its = space({"name": factory, "tune": True}, problems=[MILL, "dtlz2"])
    assert list(its.ranges) == list(factory.ranges)
    for corner in product(*(one.samples[-2:] for one in its.ranges.values())):
        assert its.refusal(its.setting(dict(zip(its.ranges, corner, strict=True)))) is None
    for problem in its.problems:
        built = its.tunable.recipe({}).build(problem)
        usual = built.defaults(problem)._asdict() if hasattr(built, "defaults") else {}
        values = {key: getattr(built, key) or usual.get(key) for key in its.ranges}
        held = its.values(its.setting(its.draw_near(values)))
        for key in (key for key in values if values[key] is not None):
            assert held[key] == values[key] or held[key] == pytest.approx(values[key], rel=0.01)


def line(slope):
    return FunctionalProblem(2, [lambda x: x[0], slope], xl=0, xu=1)


def overlap(trained, tested):
    tuning = {"runs": 16, "problems": trained, "allow_test_problems": True}
    return study(mosa(), tested, tuning=tuning)._record.tuning.test_problems


def test_a_test_problem_is_known_by_its_content(tmp_path):
    copy = shutil.copy(MILL["file"], tmp_path / "other.json")
    assert overlap([{"file": str(tmp_path / "*.json"), "label": "a"}], {"b": MILL}) == ("b",)
    assert overlap([copy], [{"file": copy, "label": "c", "objectives": ["makespan"]}]) == ("c",)
    forms = {
        "instance": get_problem("zdt1"),
        "spelt out": {"name": "zdt1", "params": {"n_var": 30}},
        "smaller": {"name": "zdt1", "params": {"n_var": 5}},
    }
    assert overlap(["zdt"], forms) == ("instance", "spelt out")
    lines = {"same": line(lambda x: 1 - x[1]), "other": line(lambda x: 2 - x[1])}
    assert overlap([line(lambda x: 1 - x[1])], lines) == ("same",)
    with pytest.raises(InputError, match=r"tests on a \(as zdt1\).* allow_test_problems = true"):
        study(mosa(), tuning={"runs": 16, "problems": [ZDT1 | {"label": "a"}]})
