"""A study with several budgets holds, for each, what a study of that budget alone would."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

from mobench import InputError, Study, load
from mobench.store.records import each_budget
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests.studies import MILL, ZDT1, keys, run, stored_runs, write_study

pytestmark = pytest.mark.usefixtures("csv_only")

STOCK = {"name": "pymoo.algorithms.moo.nsga2.NSGA2", "label": "ga", "params": {"pop_size": 10}}


def study(budget, **changes):
    return keys([STOCK], [ZDT1], budget=budget) | changes


def fronts(record):
    return {(its.key, its.seed, its.evaluations): its.front.tolist() for its in record.runs}


def points(front, reference):
    return len(front)


def test_each_budget_has_the_runs_of_a_study_of_its_own(tmp_path):
    out, own = tmp_path / "out", {"indicators": [points]}
    short = run(tmp_path, study({"evaluations": 20}, **own)).record
    both = study({"evaluations": [90, 20]}, **own)
    assert Study(**both).dry_run(out).splitlines() == [
        "4 runs: 2 stored, 2 to run.",
        "  ga on zdt1 at 90 evaluations: 2 runs (new)",
    ]
    run(tmp_path, both)
    first, last = each_budget(load(out).record)
    assert (first.budget, last.budget) == ("20 evaluations", "90 evaluations")
    assert fronts(first) == fronts(short)
    assert fronts(last) == fronts(run(tmp_path, study({"evaluations": 90})).record)
    assert stored_runs(out) == 4
    for part in (first, last):
        assert part.own_values["points"] == {its.key: len(its.front) for its in part.runs}
    assert "0 stored, 4 to run" in Study(**both).dry_run(out, force="ga")


def test_a_baseline_is_made_once_and_options_reach_every_budget(tmp_path):
    out = tmp_path / "out"
    both = study({"evaluations": [10, 20]}, problems=[MILL], baselines=[{"name": "edd"}], runs=1)
    Study.from_file(write_study(tmp_path, both)).run(out, jobs=1)
    assert stored_runs(out) == 3
    write_study(tmp_path, both | {"alpha": 0.01})
    with closing(sqlite3.connect(out / "study.sqlite")) as db, db:
        db.execute("UPDATE plan SET result = NULL WHERE budget = 0")
    last = rebuild(out, Messages(quiet=True)).record
    (first,) = last.other_budgets
    assert (first.alpha, last.alpha) == (0.01, 0.01)
    assert [its.algorithm for its in first.runs] == ["edd"]
    assert sorted(its.algorithm for its in last.runs) == ["edd", "ga"]
    assert all("1 of its 3 runs are missing" in " ".join(its.notes) for its in (first, last))


def test_budgets_are_sorted_and_run_1_of_each_comes_first():
    mixed = [{"seconds": (2, 0.5)}, {"evaluations": np.array([300, 20])}]
    slots = Study(**study(mixed))._design.slots
    words = ["20 evaluations", "300 evaluations", "0.5 seconds", "2 seconds"]
    assert [(its.run, str(its.task.budget)) for its in slots] == [
        (number, budget) for number in (1, 2) for budget in words
    ]


@pytest.mark.parametrize(
    ("budget", "changes", "message"),
    [
        ({"evaluations": [50, 5e1]}, {}, "budget: 50 evaluations stands twice"),
        ({"evaluations": []}, {}, "budget: evaluations lists no budget"),
        ([], {}, r"budget is \[\]; write budget = "),
        ([10, 20], {}, "budget is 10; write budget = "),
        ({"evaluations": [10, 0]}, {}, "budget, evaluations is 0"),
        ({"evaluation": [10, 20]}, {}, "did you mean 'evaluations'"),
        ({"evaluations": [10], "seconds": [1]}, {}, "to have both, write"),
        ({"seconds": [1, 5]}, {"timeout": 2}, "would stop every run of 5 seconds"),
        (
            {"evaluations": [10, 20]},
            {"problems": [ZDT1 | {"budget": {"evaluations": 5}}]},
            "problems, entry 1: budget: with several budgets",
        ),
    ],
)
def test_a_mistake_in_the_budgets_is_named(budget, changes, message):
    with pytest.raises(InputError, match=message):
        Study(**study(budget, **changes))
