import json
import shutil

import pandas as pd
import pytest

from mobench import InputError, Study
from mobench.problems import ParallelMachines
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests.scheduling import all_schedules, non_dominated
from tests.studies import MILL, ZDT1, keys, run, stored_runs

BOOK = {
    "machines": 2,
    "processing": [4, 3, 5, 2, 6],
    "due": [4, 9, 6, 3, 12],
    "family": [0, 1, 0, 1, 1],
    "setup": [[0, 3], [4, 0]],
}
EXACT = {"file": "book.json", "reference_front": "exact"}
BASELINES = [
    {"name": "schedule", "label": "ours", "params": {"file": "{stem}.plan.csv"}},
    {"name": "edd"},
    {"name": "atcs"},
    {"name": "epsilon-constraint", "params": {"seconds": 600}},
]
CONTESTS = [{"title": "<b>Duel/..", "algorithms": ["edd", "mosa"]}]
STUDY = keys(
    ["mosa", "random"], [EXACT], baselines=BASELINES, contests=CONTESTS, notes=["Made up."]
)


def write_book(folder, **changes):
    (folder / "book.json").write_text(json.dumps(BOOK | changes))
    (folder / "book.plan.csv").write_text("machine,job\nA,0\nA,1\nB,2\nB,3\nB,4\n")
    problem = ParallelMachines.from_file(folder / "book.json")
    return non_dominated(problem.evaluate(all_schedules(problem))).tolist()


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("baselines")
    return folder, write_book(folder), run(folder, STUDY)


def points(results, algorithm):
    return results.fronts.query("algorithm == @algorithm")[["f1", "f2"]].to_numpy().tolist()


def test_each_baseline_has_one_true_front(done):
    """The plan ends jobs at 4, 10 | 5, 10, 16. The rule makes 3 1 4 | 0 2, at 2, 5, 11 | 4, 9."""
    _, truth, results = done
    assert points(results, "ours") == [[16, 0 + 1 + 0 + 7 + 4]]
    assert points(results, "edd") == [[11, 3]]
    assert points(results, "epsilon-constraint") == truth
    assert results.runs.algorithm.value_counts()[["mosa", "atcs"]].tolist() == [2, 1]


def test_baselines_are_scored_but_never_tested(done):
    folder, _, results = done
    ratios = results.metrics.query("indicator == 'hypervolume_ratio'").set_index("algorithm").value
    assert ratios["epsilon-constraint"] == pytest.approx(1)
    assert {*results.tests.algorithm, *results.tests.other} == {"mosa", "random"}
    assert set(results.ranks.algorithm) == {"mosa", "random"}
    assert results.record.notes == ("Made up.",)
    assert "ours (baseline)" in (folder / "out/report.html").read_text()


def test_a_contest_has_its_own_table_and_figure(done):
    folder, _, _ = done
    table = (folder / "out/tables/contests/b-Duel.md").read_text()
    assert "times best" in table
    assert "random" not in table
    assert (folder / "out/figures/contests/b-Duel/book-best.png").stat().st_size
    assert "<b>Duel" not in (folder / "out/report.html").read_text()


def test_the_exact_reference_is_computed_once_and_stored(done, tmp_path, csv_only):
    folder, truth, results = done
    folder = shutil.copytree(folder, tmp_path / "copy")
    assert results.record.problems[0].reference.tolist() == truth
    assert stored_runs(folder / "out") == 4 + 4 + 1
    assert Study(folder, **STUDY).dry_run(folder / "out") == "8 runs: 8 stored, 0 to run."
    again = run(folder, STUDY)
    assert stored_runs(folder / "out") == 9
    for results in (again, rebuild(folder / "out", Messages(quiet=True))):
        assert results.record.problems[0].reference.tolist() == truth
        assert results.record.contests == (("<b>Duel/..", ("edd", "mosa")),)


def test_a_changed_instance_gets_a_new_reference(tmp_path, csv_only):
    study = keys(["mosa"], [EXACT], runs=1)
    write_book(tmp_path)
    run(tmp_path, study)
    truth = write_book(tmp_path, due=[1, 1, 1, 1, 1])
    assert "exact front of book is to be computed (instance changed)" in Study(
        tmp_path, **study
    ).dry_run(tmp_path / "out")
    assert run(tmp_path, study).record.problems[0].reference.tolist() == truth


def test_a_method_that_ran_out_of_time_says_so(tmp_path, csv_only):
    hurried = {"name": "epsilon-constraint", "params": {"seconds": 0.01}}
    results = run(tmp_path, keys(["mosa"], runs=1, baselines=[hurried]))
    assert set(results.runs.status) == {"ok"}
    assert "epsilon-constraint is not proved complete" in results.record.notes[0]


def test_a_problem_may_have_its_own_budget(tmp_path):
    short = MILL | {"label": "short", "budget": {"evaluations": 77}}
    results = run(tmp_path, keys(["mosa"], [MILL, short], runs=1))
    assert pd.read_csv(tmp_path / "out/runs.csv").evaluations.tolist() == [301, 77]
    assert results.record.notes == ()
    assert "run: 77 evaluations" in (tmp_path / "out/tables/short.md").read_text()
    assert "301 evaluations or 77 evaluations" in (tmp_path / "out/report.html").read_text()


def baseline(name, **params):
    return {"baselines": [{"name": name, "params": params}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (baseline("eed"), "baselines, entry 1: name: .*did you mean 'edd'"),
        (baseline("atcs", k3=1), "params: unknown parameter 'k3'"),
        (baseline("atcs", k1=-1), "k1 must be a number above 0"),
        (baseline("schedule"), "give either schedule"),
        (baseline("schedule", schedule="0 1 | 2"), "on mill-12-a: .*missing"),
        (baseline("schedule", file="gone.csv"), "gone.csv: no such file"),
        (baseline("dp", memory=0.01), "memory"),
        (baseline("edd") | {"problems": [ZDT1]}, "zdt1 offers none"),
        ({"baselines": [{"name": "edd", "label": "mosa"}]}, "duplicate label"),
        ({"baselines": [{"name": "edd", "parms": {}}]}, "did you mean 'params'"),
        ({"algorithms": [{"name": "edd"}]}, r"put it under \[\[baselines"),
        ({"problems": [ZDT1 | {"reference_front": "exact"}]}, "zdt1 has no exact method"),
        ({"problems": [MILL | {"budget": {"seconds": 1}}]}, "give this one in evaluations too"),
        ({"problems": [MILL | {"budget": {"evaluation": 1}}]}, "did you mean 'evaluations'"),
        ({"contests": [{"title": "x", "algorithms": ["mosa", "nsga"]}]}, "did you mean 'nsga2'"),
        ({"contests": [{"title": "x", "algorithms": ["mosa"]}]}, "one label"),
        ({"contests": [{"title": "x", "algorithms": ["mosa", "mosa"]}]}, "stands twice"),
    ],
)
def test_mistakes_are_refused_before_any_run(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        Study(tmp_path, **keys() | changes)


def test_a_reference_that_would_never_end_is_refused(tmp_path):
    (tmp_path / "book.json").write_text(json.dumps({"machines": 3, "processing": [1] * 30}))
    with pytest.raises(InputError, match="would not end on 30 jobs"):
        Study(tmp_path, **keys(problems=[EXACT | {"objectives": ["makespan"]}]))
