"""The keys that need no new runs, and imported fronts as an algorithm."""

import pandas as pd
import pytest

from mobench import InputError, Study
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests.studies import MILL, ZDT1, keys, run, stored_runs, write_study

pytestmark = pytest.mark.usefixtures("csv_only")

IMPORTED = [{"fronts": "A.dat", "label": "A"}, {"fronts": "B.dat", "label": "B"}]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "A.dat").write_text("0 0\n\n" * 4)
    (tmp_path / "B.dat").write_text("10 20\n\n" * 4)
    return tmp_path


def reported(folder, **changes):
    write_study(folder, keys(IMPORTED, **changes))
    return rebuild(folder / "out", Messages(quiet=True))


@pytest.fixture
def started(folder):
    Study.from_file(write_study(folder, keys(IMPORTED))).run(folder / "out", jobs=1)
    return folder


def test_report_applies_the_files_keys_with_no_new_runs(started):
    results = reported(started, indicators=["EP", "spread"], alpha=0.01, control="B")
    tests = pd.read_csv(started / "out/tests.csv")
    assert tests[["indicator", "verdict"]].to_numpy().tolist() == [
        ["epsilon", "undecided"],
        ["spread", "undecided"],
    ]
    assert (results.record.control, stored_runs(started / "out")) == ("B", 8)
    assert reported(started).tests.verdict[0] == "better"


@pytest.mark.parametrize(
    ("point", "volumes"),
    [(2, [4, 1]), ([2, 3], [6, 2]), ({"total_tardiness": 60, "makespan": 20}, [6, 2])],
)
def test_the_reference_point_is_scaled_or_in_the_objectives_own_units(started, point, volumes):
    summary = reported(started, reference_point=point, indicators=["HV"], scaling="all").summary
    assert summary["median"].tolist() == pytest.approx(volumes)


def test_without_its_file_a_study_keeps_its_last_options(started):
    reported(started, alpha=0.01)
    moved = (started / "study.toml").rename(started / "moved.toml")
    assert rebuild(started / "out", Messages(quiet=True)).record.alpha == 0.01
    moved.write_text("alpha = 0.1")
    assert rebuild(started / "out", Messages(quiet=True), moved).record.alpha == 0.1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"indicators": ["hypervolum"]}, "indicators: .*did you mean 'hypervolume'"),
        ({"indicators": ["nhv"]}, "indicators: unknown"),
        ({"alpha": 5}, "alpha"),
        ({"alfa": 0.1}, "alfa"),
        ({"control": "b"}, "control: .*did you mean 'B'"),
        ({"reference_point": [2000, 900]}, "own units"),
        ({"reference_point": {"makespan": 9}}, "total_tardiness is missing"),
    ],
)
def test_a_bad_key_is_refused_and_changes_nothing(started, changes, message):
    before = (started / "out/tests.csv").read_bytes()
    with pytest.raises(InputError, match=message):
        reported(started, **changes)
    with pytest.raises(InputError, match=message):
        Study.from_file(started / "study.toml")
    assert (started / "out/tests.csv").read_bytes() == before


def test_imported_fronts_are_scored_beside_the_studys_own_runs(folder):
    study = keys(["nsga2", IMPORTED[0]], [ZDT1], runs=4)
    results = run(folder, study)
    assert results.tests.verdict[0] == "worse"
    assert results.runs.evaluations.isna().tolist() == [False] * 4 + [True] * 4
    assert results.record.notes[-1].startswith("The runs of A were imported")
    run(folder, study)
    assert stored_runs(folder / "out") == 8
    (folder / "A.dat").write_text("9 9\n\n" * 5)
    assert run(folder, study).tests.verdict[0] == "better"
    assert stored_runs(folder / "out") == 13


@pytest.mark.parametrize(
    "entry",
    [
        {"fronts": "d/X/{problem}", "label": "X"},
        {"fronts": "d", "name": "X"},
        {"fronts": {"p": "d/X/p/FUN*", "q": "d/X/q"}, "label": "X"},
    ],
)
def test_each_problem_gets_its_own_runs(folder, entry):
    for number, name in enumerate(("X/p", "X/q", "Y/p")):
        (folder / "d" / name).mkdir(parents=True)
        (folder / "d" / name / "FUN.0.tsv").write_text(f"{number} 1 \n")
    fronts = run(folder, keys([entry], [MILL | {"label": "p"}, MILL | {"label": "q"}])).fronts
    assert fronts[["problem", "run", "f1"]].to_numpy().tolist() == [["p", 1, 0], ["q", 1, 1]]


def test_imported_fronts_have_the_problems_natural_signs(folder):
    (folder / "sack.in").write_text("2 2\n5\n3 1 2\n4 2 1\n")
    results = run(folder, keys(IMPORTED, [{"name": "knapsack", "file": "sack.in"}]))
    assert results.tests.verdict[0] == "worse"
    assert results.fronts.f2.max() == 20


@pytest.mark.parametrize(
    ("entry", "problems", "message"),
    [
        ({"fronts": "none.dat"}, [MILL], "none.dat"),
        ({"fronts": "A.dat"}, [MILL, ZDT1], "does not say which problem"),
        ({"fronts": "A.dat"}, [{"name": "dtlz2"}], "has 3 objectives"),
        ({"fronts": {"mill": "A.dat"}}, [MILL], "unknown problem 'mill'"),
        ({"fronts": "*.dat"}, [MILL], "several algorithms"),
        ({"fronts": "A.dat", "params": {"w1": 1}}, [MILL], "leave out params"),
    ],
)
def test_fronts_that_do_not_fit_the_study_are_refused(folder, entry, problems, message):
    with pytest.raises(InputError, match=message):
        Study(folder, **keys([entry | {"label": "X"}], problems))
