"""A second run on a folder does what is missing, and says why."""

import json
import shutil
from pathlib import Path

import pytest

from mobench import Study
from mobench.registry import sources
from tests.studies import (
    MILL,
    ZDT1,
    assert_same_results,
    keys,
    mobench,
    run,
    stored_runs,
    without_report,
)

pytestmark = pytest.mark.usefixtures("csv_only")

MINE = """
from mobench.algorithms import NSGA2
from sizes import SIZE

class Mine(NSGA2):
    def __init__(self):
        super().__init__(pop_size=SIZE)
"""
BOOK = {"file": "book.json"}
STUDY = keys(["mosa", "nsga2", {"name": "mine.py:Mine", "label": "mine"}], [BOOK, ZDT1])


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    shutil.copy(MILL["file"], folder / "book.json")
    (folder / "mine.py").write_text(MINE)
    (folder / "sizes.py").write_text("SIZE = 20")
    with without_report():
        run(folder, STUDY)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    """A copy, so every test here also shows that a study's folder can move."""
    return shutil.copytree(finished, tmp_path / "moved")


def waiting(folder, study=STUDY, **options):
    lines = Study(folder, **study).dry_run(folder / "out", **options).splitlines()
    return [line.strip() for line in lines if line.startswith(" ")]


def on_both(algorithm, reason):
    return [f"{algorithm} on {problem}: 2 runs ({reason})" for problem in ("mill-12-a", "zdt1")]


def with_mosa(**entry):
    return STUDY | {"algorithms": [{"name": "mosa", **entry}, *STUDY["algorithms"][1:]]}


def test_nothing_is_run_twice(folder, finished):
    run(folder, STUDY)
    assert stored_runs(folder / "out") == 12
    assert (folder / "out/runs.csv").read_text() == (finished / "out/runs.csv").read_text()


def test_a_study_that_grew_equals_one_run_at_once(folder):
    grown = STUDY | {"runs": 3, "algorithms": [{"name": "serafini"}, *STUDY["algorithms"]]}
    run(folder, grown)
    assert stored_runs(folder / "out") == 24
    Study(folder, **grown).run(folder / "at once", jobs=2)
    assert_same_results(folder / "out", folder / "at once")


def test_a_parameter_affects_only_its_algorithm(folder):
    assert waiting(folder, with_mosa(params={"chains": 3})) == on_both("mosa", "parameters changed")


def test_spelling_out_a_default_changes_nothing(folder):
    assert waiting(folder, with_mosa(params={"units": "auto", "horizon": 1e5})) == []


def test_another_algorithm_under_the_same_label_is_run_anew(folder):
    other = with_mosa(name="serafini", label="mosa")
    assert waiting(folder, other, keep=True) == on_both("mosa", "algorithm changed")


@pytest.mark.parametrize(
    ("change", "reason", "count"),
    [
        ({"seed": 2}, "seed changed", 6),
        ({"budget": {"evaluations": 302}}, "budget changed", 6),
        ({"problems": [BOOK | {"objectives": ["makespan"]}, ZDT1]}, "objectives changed", 3),
        ({"problems": [BOOK, ZDT1 | {"params": {"n_var": 5}}]}, "instance changed", 3),
    ],
)
def test_each_part_of_the_identity_counts(folder, change, reason, count):
    assert [line.partition("(")[2] for line in waiting(folder, STUDY | change)] == [
        f"{reason})"
    ] * count


def test_an_instance_counts_by_its_content_not_its_layout(folder):
    fields = json.loads((folder / "book.json").read_text())
    (folder / "book.json").write_text(json.dumps(fields, indent=4, sort_keys=True))
    assert waiting(folder) == []
    fields["due"][3] += 1
    (folder / "book.json").write_text(json.dumps(fields))
    assert waiting(folder) == [
        f"{name} on mill-12-a: 2 runs (instance changed)" for name in ("mosa", "nsga2", "mine")
    ]


def test_a_comment_is_no_change_of_code(folder):
    (folder / "mine.py").write_text(f'"""Now with a docstring."""\n# and a comment\n{MINE}')
    assert waiting(folder) == []


def test_a_file_that_a_plugin_imports_is_part_of_its_code(folder):
    (folder / "sizes.py").write_text("SIZE = 300")
    assert waiting(folder) == on_both("mine", "code changed: sizes")
    assert '"pop_size": 300' in run(folder, STUDY).provenance.parameters.iloc[-1]


@pytest.mark.parametrize(
    ("module", "affected"),
    [
        ("mobench.algorithms.mosa", {"mosa on mill-12-a", "mosa on zdt1"}),
        ("mobench.annealing.loop", {"mosa on mill-12-a", "mosa on zdt1"}),
        (
            "mobench.problems.parallel_machines.compiled.moves",
            {"mosa on mill-12-a", "nsga2 on mill-12-a", "mine on mill-12-a"},
        ),
        ("mobench.problems.parallel_machines.formats.json_file", set()),
        ("mobench.algorithms.serafini", set()),
        ("mobench.results.scoring", set()),
    ],
)
def test_an_edit_to_mobench_affects_the_runs_that_use_it(folder, monkeypatch, module, affected):
    def edited(name, original=sources.source_of):
        source = original(name)
        return (
            sources.Source(name, source.file, source.text + "X = 1") if name == module else source
        )

    monkeypatch.setattr(sources, "source_of", edited)
    assert {line.partition(":")[0] for line in waiting(folder)} == affected


def test_pymoos_version_is_part_of_the_code(folder, monkeypatch):
    monkeypatch.setattr("mobench.study.plan.version", lambda name: "9.9")
    assert [line.partition("(")[2] for line in waiting(folder)] == ["code changed: pymoo)"] * 6


def test_keep_accepts_older_code_and_marks_its_runs(folder):
    (folder / "sizes.py").write_text("SIZE = 300")
    results = run(folder, STUDY | {"runs": 3}, keep=True)
    older = results.provenance.query("code == 'older'")
    assert (set(older.algorithm), set(older.run)) == ({"mine"}, {1, 2})
    assert results.record.notes == ("Made by older code and kept: 4 runs of mine.",)
    assert len(waiting(folder)) == 2


def test_superseded_runs_stay_stored_and_out_of_the_tables(folder, finished):
    changed = run(folder, STUDY | {"budget": {"evaluations": 150}, "runs": 1})
    assert changed.runs.evaluations.tolist() == [150] * 6
    run(folder, STUDY)
    assert stored_runs(folder / "out") == 18
    assert_same_results(folder / "out", finished / "out")


def test_report_rebuilds_everything_from_the_store_alone(finished, tmp_path):
    shutil.copy(finished / "out" / "study.sqlite", tmp_path)
    done = mobench(tmp_path, "report", ".")
    assert done.returncode == 0, done.stderr
    assert_same_results(tmp_path, finished / "out")
    assert Path(tmp_path, "figures", "zdt1-fronts.png").exists()
