"""Whole studies with tuning, of an algorithm whose best setting is known."""

import math
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from mobench import Study, load
from mobench.store.records import each_budget
from mobench.store.training import TrainingStore
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests.studies import ZDT1, run, stored_runs

pytestmark = pytest.mark.usefixtures("csv_only")

AIMED = '''
import pathlib
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population

class Aimed(Algorithm):
    """Samples the line on which all variables but the first are `level`. ZDT's best is 0."""

    ranges = {"level": {"low": 0, "high": 1}, "mood": ["calm", "crash"]}

    def __init__(self, level=0.9, mood="calm", **options):
        super().__init__(**options)
        assert mood != "refuse", "not in that mood"
        self.level, self.mood = level, mood

    def _initialize_infill(self):
        if self.mood == "crash" or pathlib.Path(__file__).with_name("broken").exists():
            raise ZeroDivisionError("no luck")
        X = self.random_state.random((10, self.problem.n_var))
        X[:, 1:] = self.level
        return Population.new(X=X)

    _infill = _initialize_infill
'''
TRAINING = [ZDT1 | {"label": f"train-{size}", "params": {"n_var": size}} for size in (2, 3)]
LEVEL = {"level": {"low": 0, "high": 1}}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "aimed.py").write_text(AIMED)
    return tmp_path


def aimed(label, **keys):
    return {"name": "aimed.py:Aimed", "label": label, **keys}


def study(*algorithms, runs=16, **changes):
    return {
        "runs": 2,
        "budget": {"evaluations": 10},
        "problems": [ZDT1],
        "algorithms": list(algorithms),
        "tuning": {"runs": runs, "problems": TRAINING},
    } | changes


def rows(folder, query):
    with closing(sqlite3.connect(folder / "out" / "study.sqlite")) as db:
        return db.execute(query).fetchall()


def untimed(record):
    return {its.label: replace(its, seconds=0) for its in record.tuning.algorithms}


def test_the_best_setting_enters_the_study_and_all_spend_alike(folder, monkeypatch, capfd):
    moody = LEVEL | {"mood": ["calm", "crash", "refuse"]}
    keys = study(aimed("own", tune=True), aimed("moody", tune=moody), aimed("plain"), runs=31)
    results = run(folder, keys)
    own, moody = results.record.tuning.algorithms
    assert own.defaults == {"level": 0.9, "mood": "calm"}
    assert own.chosen["level"] < 0.9
    assert (own.gain > 0, own.wins) == (True, own.pairs)
    assert (own.runs, own.evaluations <= 310, moody.runs) == (31, True, 31)
    assert rows(folder, "SELECT count(*) FROM training GROUP BY algorithm") == [(31,), (31,)]
    assert not rows(folder, "SELECT seed FROM training INTERSECT SELECT seed FROM runs")
    refused = [trial for trial in moody.trials if trial.values["mood"] == "refuse"]
    assert {(its.status, its.runs, its.error) for its in refused} == {
        ("failed", 0, "AssertionError: not in that mood (aimed.py, line 13)")
    }
    assert any("settings of moody failed or were refused" in its for its in results.record.notes)
    assert (len(results.runs), set(results.runs.problem)) == (6, {"zdt1"})
    assert "[I " not in capfd.readouterr().err

    out = folder / "out"
    assert Study(folder, **keys).dry_run(out).splitlines() == [
        "Tuning, 62 runs: 62 stored, 0 to run.",
        "6 runs: 6 stored, 0 to run.",
    ]
    by_hand = study(aimed("own", params=dict(own.chosen)), tuning=None)
    assert Study(folder, **by_hand).dry_run(out) == "2 runs: 2 stored, 0 to run."
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert load(out).record.tuning == results.record.tuning
    assert rebuild(out, Messages(quiet=True)).record.tuning == results.record.tuning


def test_neither_workers_nor_rivals_nor_a_stop_change_the_tuning(folder, monkeypatch):
    alone = Study(folder, **study(aimed("own", tune=LEVEL))).run(folder / "alone", jobs=1).record
    keys, add = study(aimed("rival", tune=True), aimed("own", tune=LEVEL)), TrainingStore.add

    def add_until_stopped(store, runs):
        add(store, runs)
        if rows(folder, "SELECT count(*) > 10 FROM training") == [(1,)]:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(TrainingStore, "add", add_until_stopped)
        run(folder, keys)
    assert "The tuning of own is unfinished." in load(folder / "out").record.notes
    assert untimed(run(folder, keys, jobs=2).record)["own"] == untimed(alone)["own"]
    assert rows(folder, "SELECT count(*) FROM training") == [(32,)]


def test_stale_training_runs_are_not_reused(folder):
    keys, out = study(aimed("own", tune=LEVEL)), folder / "out"
    (folder / "broken").touch()
    assert set(run(folder, keys).runs.status) == {"failed"}
    (folder / "broken").unlink()
    assert run(folder, keys).record.tuning.algorithms[0].failed == 0

    def stored(changes=None, **options):
        said = Study(folder, **keys | (changes or {})).dry_run(out, **options)
        return int(said.split()[3])

    other = [its | {"params": {"n_var": 7}} for its in TRAINING]
    assert stored() == stored({"runs": 5}) == stored(force="zdt1") == 16
    assert stored(force=True) == stored(force="own") == 0
    assert stored({"budget": {"evaluations": 20}}) == stored({"seed": 2}) == 0
    assert stored({"front_size": 3}) == stored({"scored": "population"}) == 0
    assert stored({"tuning": {"runs": 16, "problems": other}}) == 0
    narrow = aimed("own", tune={"level": {"low": 0.001, "high": 0.002}})
    assert stored({"algorithms": [narrow]}) == 1  # the first run of the defaults
    (folder / "aimed.py").write_text(AIMED.replace("= self.level\n", "= self.level / 2\n"))
    assert "16 to run (forced)" in Study(folder, **keys).dry_run(out, force=True)
    assert "(code changed; --keep" in Study(folder, **keys).dry_run(out)
    assert (stored(), stored(keep=True)) == (0, 16)
    kept = run(folder, keys, keep=True).record
    assert "own was tuned by runs that older code made." in kept.notes


def test_each_budget_is_tuned_by_itself_unless_tuning_has_a_budget(folder):
    keys = study(aimed("own", tune=LEVEL), budget={"evaluations": [10, 30]})
    spent = [its.tuning.algorithms[0].evaluations for its in each_budget(run(folder, keys).record)]
    assert spent == [160, 480]
    keys["tuning"] |= {"budget": {"evaluations": 10}}
    first, last = each_budget(run(folder, keys).record)
    assert (first.tuning, last.tuning.budget) == (last.tuning, "10 evaluations")
    assert rows(folder, "SELECT count(*) FROM training") == [(32,)]
    assert stored_runs(folder / "out") <= 6


WALLED = """
from pymoo.problems.multi.zdt import ZDT1

class Walled(ZDT1):
    def __init__(self):
        super().__init__(n_var=2)
        self.n_ieq_constr = 1

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out)
        out["G"] = 1 + x[:, 1]
"""


def test_where_nothing_is_feasible_the_least_violation_wins(folder):
    (folder / "walled.py").write_text(WALLED)
    keys = study(aimed("own", tune=LEVEL), tuning={"runs": 16, "problems": ["walled.py:Walled"]})
    (tuned,) = run(folder, keys).record.tuning.algorithms
    assert tuned.chosen["level"] == min(its.values["level"] for its in tuned.trials) < 0.9
    assert tuned.default_score == pytest.approx(-2 + 1 / (1 + math.log(2.9)))


def test_an_operator_is_chosen_from_tables_or_has_its_own_parameter_tuned(tmp_path):
    sbx, pm = "pymoo.operators.crossover.sbx.SBX", "pymoo.operators.mutation.pm.PM"
    stock = {
        "name": "pymoo.algorithms.moo.nsga2.NSGA2",
        "label": "ga",
        "params": {"pop_size": 5, "crossover": {"name": sbx, "params": {"prob": 0.5}}},
        "tune": {
            "crossover": {"eta": {"low": 2, "high": 9}},
            "mutation": [{"name": pm, "params": {"eta": eta}} for eta in (3, 7)],
        },
    }
    results = run(tmp_path, study(stock, budget={"evaluations": 50}, scored="population"))
    assert rows(tmp_path, "SELECT max(length(front)) <= 5 * 2 * 8 FROM training") == [(1,)]
    (tuned,) = results.record.tuning.algorithms
    assert tuned.ranges["mutation"] == ["PM(eta=3)", "PM(eta=7)"]
    assert (tuned.defaults["crossover.eta"], tuned.failed) == (15, 0)
    used = results.provenance.parameters[0]
    assert f"eta={tuned.chosen['crossover.eta']}" in used
    assert "prob=0.5" in used
