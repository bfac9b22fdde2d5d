"""Stored results, opened with no study."""

import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from mobench import InputError, Study, load
from mobench.report.file_names import CSV_FRAMES
from mobench.results.frames import Results
from mobench.store import database
from mobench.study.comparison import Reading, comparison_record
from mobench.study.messages import Messages
from mobench.study.outputs import write_comparison
from tests.store.test_store import STORES, restore
from tests.studies import ZDT1

pytestmark = pytest.mark.usefixtures("csv_only")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def assert_same(loaded, made):
    assert isinstance(loaded, Results)
    for name in CSV_FRAMES:
        pd.testing.assert_frame_equal(getattr(loaded, name), getattr(made, name))
    assert loaded._repr_html_() == made._repr_html_()


def test_load_gives_what_run_gave_and_writes_nothing(tmp_path, monkeypatch):
    names = {"problems": [ZDT1], "algorithms": [{"name": "nsga2"}]}
    study = Study(runs=2, budget={"evaluations": 200}, **names)
    made = study.run(tmp_path / "out", jobs=1, quiet=True)
    before = contents(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    assert_same(load("~/out"), made)
    assert contents(tmp_path) == before


def test_a_comparison_loads(tmp_path):
    (file := tmp_path / "p.csv").write_text("algorithm,run,f1,f2\na,1,1,2\na,1,2,1\nb,1,3,3\n")
    record = comparison_record("others", [file], Reading(), {})
    made = write_comparison(record, tmp_path / "out", Messages(quiet=True))
    assert_same(load(tmp_path / "out"), made)


def test_an_old_store_loads_from_a_read_only_folder_and_is_not_upgraded(tmp_path):
    before = contents(folder := restore(tmp_path / "old", 1))
    (folder / "study.sqlite").chmod(0o444)
    folder.chmod(0o555)
    runs = load(folder).runs
    folder.chmod(0o755)
    assert list(runs.seed) == list(pd.read_csv(STORES / "1.runs.csv").seed)
    assert runs.failed_evaluations.isna().all()
    assert contents(folder) == before


def test_a_running_study_gives_the_runs_that_have_ended(tmp_path):
    total = len(load(restore(tmp_path, 1)).runs)
    with database.writing(tmp_path) as connection:
        connection.execute(
            "UPDATE plan SET result = NULL WHERE result = (SELECT min(result) FROM plan)"
        )
        with database.transaction(connection):
            connection.execute("UPDATE plan SET result = NULL")
            results = load(tmp_path)
        assert "No run has finished" in repr(load(tmp_path))
    assert len(results.runs) == total - 1
    assert "The study is unfinished: 1 of" in repr(results)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("missing", "no such folder"),
        (".", r"has no study.sqlite.*such as \S*good"),
        ("good/study.sqlite", r"is a file.*such as \S*good$"),
        ("other/text", "is not a mobench store"),
        ("other/database", "is not a mobench store"),
        ("other/blank", "holds no study yet"),
    ],
)
def test_a_folder_without_results_is_refused(tmp_path, name, message):
    restore(tmp_path / "good", 1)
    for kind, text in (("text", "words " * 50), ("blank", ""), ("database", "")):
        (tmp_path / "other" / kind).mkdir(parents=True)
        (tmp_path / "other" / kind / "study.sqlite").write_text(text)
    with closing(sqlite3.connect(tmp_path / "other/database/study.sqlite")) as connection:
        connection.execute("CREATE TABLE things (name)")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=message):
        load(tmp_path / name)
    assert contents(tmp_path) == before
    assert not (tmp_path / "missing").exists()


def test_what_is_no_path_is_refused():
    with pytest.raises(InputError, match="not NoneType"):
        load(None)
