"""Stores of every released format, kept as SQL with the outputs that they gave."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from mobench import InputError, load
from mobench.store import schema
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests.studies import keys, run, stored_runs

STORES = Path(__file__).parent / "stores"

pytestmark = pytest.mark.usefixtures("csv_only")


def restore(folder, version, more=""):
    folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / "study.sqlite")) as connection:
        connection.executescript((STORES / f"{version}.sql").read_text(encoding="utf-8") + more)
    return folder


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_a_store_of_every_version_opens_whole(tmp_path, version):
    results = rebuild(restore(tmp_path, version), Messages(quiet=True))
    for name in ("runs", "fronts"):
        expected = pd.read_csv(STORES / f"{version}.{name}.csv")
        pd.testing.assert_frame_equal(
            pd.read_csv(tmp_path / f"{name}.csv")[expected.columns], expected
        )
    assert [len(problem.reference) for problem in results.record.problems] == [5]
    assert all(record.checkpoints for record in results.record.runs if record.error is None)
    assert "no luck" in results.provenance.traceback.iloc[-1]


def test_a_store_of_the_third_version_keeps_its_budgets_and_its_tuning(tmp_path):
    last = load(restore(tmp_path, 3)).record
    (first,) = last.other_budgets
    assert (first.evaluations, last.evaluations, first.tuning) == (8, 12, last.tuning)
    (tuned,) = last.tuning.algorithms
    assert (tuned.runs, tuned.defaults, tuned.chosen) == (16, {"pop_size": 100}, {"pop_size": 4})


def test_keep_goes_on_from_a_store_of_the_first_version(tmp_path):
    """Its identities must still match, whatever has happened to the code since."""
    before = stored_runs(restore(tmp_path / "out", 1))
    study = keys([{"name": "mosa", "params": {"chains": 3}}, "nsga2"], runs=3)
    assert len(run(tmp_path, study, keep=True).runs) == 6
    assert stored_runs(tmp_path / "out") == before + 2


def test_a_newer_store_is_refused_and_left_alone(tmp_path):
    store = restore(tmp_path, 1, "PRAGMA user_version = 999;") / "study.sqlite"
    before = store.read_bytes()
    with pytest.raises(InputError, match=r"version 999, from a newer mobench"):
        rebuild(tmp_path, Messages(quiet=True))
    assert store.read_bytes() == before


def test_a_truncated_store_is_refused(tmp_path):
    store = restore(tmp_path, 1) / "study.sqlite"
    store.write_bytes(store.read_bytes()[:9000])
    with pytest.raises(InputError, match="damaged"):
        rebuild(tmp_path, Messages(quiet=True))


def test_a_folder_without_a_store_is_named(tmp_path):
    with pytest.raises(InputError, match=r"has no study\.sqlite"):
        rebuild(tmp_path, Messages(quiet=True))
    assert list(tmp_path.iterdir()) == []
