import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench import Study
from mobench.algorithms import MOSA
from mobench.problems import ParallelMachines
from mobench.registry.known_fronts import known_front
from mobench.study.bundled import bundled_studies
from tests.scheduling import INSTANCES, mill
from tests.studies import CSV_ONLY, MILL, ZDT1, keys, mobench, run, write_study

FIVE = ("mosarts", "mosa", "serafini", "nsga2", "spea2")

pytestmark = pytest.mark.usefixtures("csv_only")


def test_the_command_runs_a_study_and_writes_its_folder(tmp_path):
    reference = {"reference_front": str(INSTANCES / "mill-12-a.front.csv")}
    write_study(tmp_path, keys(FIVE, [MILL | reference], name="first try"))
    done = mobench(tmp_path, "run", "study.toml")
    assert done.returncode == 0, done.stderr
    assert "hypervolume" in done.stdout
    assert "10/10 runs" in done.stderr

    out = tmp_path / "results" / "first-try"
    runs, fronts = pd.read_csv(out / "runs.csv"), pd.read_csv(out / "fronts.csv")
    assert runs.algorithm.tolist() == [name for name in FIVE for _ in range(2)]
    assert (set(runs.status), set(runs.evaluations), runs.seed.nunique()) == ({"ok"}, {301}, 10)
    schedules = np.array([mill().parse_solution(text) for text in fronts.solution])
    assert mill().evaluate(schedules).tolist() == fronts[["f1", "f2"]].to_numpy().tolist()
    assert len(pd.read_csv(out / "metrics.csv")) == 10 * 8
    assert len(pd.read_csv(out / "tests.csv")) == 10 * 8
    assert (out / "figures" / "mill-12-a-fronts.png").exists()


def test_a_script_needs_no_main_guard(tmp_path):
    write_study(tmp_path, keys(["mosa"]))
    script = "from mobench import Study; print(len(Study.from_file('study.toml').run('out').runs))"
    (tmp_path / "script.py").write_text(CSV_ONLY + script)
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path).split() == [b"2"]


def test_the_published_instance_runs_compiled(tmp_path, shared_data):
    path = shared_data / "public" / "lin_hsieh" / "lin-hsieh-100x10.json"
    objectives = ["makespan", "weighted_tardiness"]
    results = run(tmp_path, keys(FIVE, [{"file": path, "objectives": objectives}], runs=1))
    problem = ParallelMachines.from_file(path, objectives)
    schedules = np.array([problem.parse_solution(text) for text in results.fronts.solution])
    assert problem.evaluate(schedules).tolist() == results.fronts[["f1", "f2"]].to_numpy().tolist()
    assert results.provenance.compiled.tolist() == [True] * 5


def test_a_runs_seed_repeats_it_outside_the_study(tmp_path):
    results = run(tmp_path, keys([{"name": "mosa", "params": {"chains": 3}}], runs=1))
    alone = minimize(mill(), MOSA(chains=3), ("n_eval", 301), seed=results.runs.seed[0])
    assert results.fronts[["f1", "f2"]].to_numpy().tolist() == alone.F.tolist()


def test_a_run_does_not_depend_on_the_rest_of_the_study(tmp_path):
    small = run(tmp_path / "small", keys(["spea2"], runs=1)).fronts
    large = run(tmp_path / "large", keys(["mosa", "spea2"], [ZDT1, MILL]), jobs=2).fronts
    same = large.query("problem == 'mill-12-a' and algorithm == 'spea2' and run == 1")
    assert same.to_numpy().tolist() == small.to_numpy().tolist()


def test_provenance_has_the_parameters_that_were_really_used(tmp_path):
    row = run(tmp_path, keys([{"name": "nsga2", "params": {"pop_size": 20}}])).provenance.iloc[0]
    parameters = json.loads(row.parameters)
    assert (parameters["pop_size"], parameters["n_offsprings"]) == (20, 20)
    assert parameters["mutation"].startswith("ScheduleMutation")
    assert (row.numpy, row.code) == (np.__version__, "current")
    assert row.cpu_seconds > 0


def test_a_grid_gives_one_labelled_variant_a_combination(tmp_path):
    entry = {"name": "mosa", "label": "M", "grid": {"chains": [1, 4], "units": ["raw", "auto"]}}
    provenance = run(tmp_path, keys([entry], runs=1)).provenance
    used = [json.loads(text) for text in provenance.parameters]
    assert provenance.algorithm.tolist() == [
        f"M chains={p['chains']} units={p['units']}" for p in used
    ]
    assert provenance.algorithm.nunique() == 4


def test_a_glob_gives_each_instance_its_own_reference(tmp_path):
    folder = shutil.copytree(INSTANCES, tmp_path / "a [b]")
    entry = {"file": "mill-1*.json", "reference_front": "{stem}.front.csv"}
    problems = run(folder, keys(["mosa"], [entry], runs=1)).record.problems
    assert [(p.label, len(p.reference)) for p in problems] == [("mill-12-a", 5), ("mill-16-a", 16)]


def test_a_pymoo_problem_brings_its_known_front(tmp_path):
    sphere = {"name": "dtlz2", "params": {"n_var": 6, "n_obj": 4}}
    results = run(tmp_path, keys(["nsga2"], [ZDT1, sphere], runs=1))
    line, ball = (problem.reference for problem in results.record.problems)
    assert line[:, 1] == pytest.approx(1 - np.sqrt(line[:, 0]))
    assert np.linalg.norm(ball, axis=1) == pytest.approx(1)
    first = results.fronts.iloc[0]
    variables = np.array(json.loads(first.solution))
    assert get_problem("zdt1", n_var=4).evaluate(variables) == pytest.approx([first.f1, first.f2])


def test_a_sampled_known_front_is_the_same_every_time():
    entry = {"name": "wfg4", "params": {"n_var": 6, "n_obj": 2}}
    one, two = (Study(**keys(problems=[entry]))._record.problems[0].reference for _ in range(2))
    assert one.tolist() == two.tolist()


def test_a_time_budget_says_when_compiled_code_meets_interpreted(tmp_path):
    stock = "pymoo.algorithms.moo.nsga2.NSGA2"
    results = run(tmp_path, keys(["mosa", stock], runs=1, budget={"seconds": 0.2}))
    assert set(results.runs.status) == {"ok"}
    assert "compiled code (mosa) against interpreted" in results.record.notes[0]
    notes = run(tmp_path, keys(["mosa"], runs=1, budget={"seconds": 0.2})).record.notes
    assert [note for note in notes if not note.startswith("Overran")] == []  # on a busy machine


def test_checkpoints_come_back_from_the_store(tmp_path):
    (record,) = run(tmp_path, keys(["mosa"], runs=1, budget={"evaluations": 10**4})).record.runs
    assert [mark.evaluations for mark in record.checkpoints][::4] == [10, 100, 1000]
    assert all(mark.front.shape[1] == 2 for mark in record.checkpoints)


@pytest.mark.parametrize("name", bundled_studies())
def test_a_bundled_study_is_valid_and_a_dry_run_writes_nothing(tmp_path, name, monkeypatch):
    monkeypatch.setattr(  # pymoo takes seconds to sample WFG's fronts for the scaling "all"
        "mobench.study.problem_records.known_front",
        lambda problem, first: known_front(problem, first=False),
    )
    assert " 0 stored" in Study.from_file(name).dry_run(tmp_path / "out")
    assert list(tmp_path.iterdir()) == []
