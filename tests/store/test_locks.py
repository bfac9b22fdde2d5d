"""A file system without locks is named as such, and no other fault is taken for one."""

import errno
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from mobench.errors import InputError, Interruption
from mobench.store import database
from tests.studies import keys, mobench, write_study

fcntl = pytest.importorskip("fcntl")

NO_LOCKS = [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP]
CAUSE_AND_REMEDY = r"file system without working locks.*local disk.*--out.*mounted with locks"

# The shim reads the environment at each call, so one process can meet every case.
ATTEMPTS = """
import json, os, sys
from pathlib import Path
from mobench.store import database

def outcome(opening, folder, before, meanwhile):
    os.environ.update(before)
    try:
        with opening(folder) as connection:
            os.environ.update(meanwhile)
            connection.execute("DELETE FROM outputs")
        return "done"
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    finally:
        for name in before | meanwhile:
            del os.environ[name]

old, new, faults = Path(sys.argv[1]), Path(sys.argv[2]), json.loads(sys.argv[3])
outcomes = {
    "new": outcome(database.writing, new, faults, {}),
    "old": outcome(database.writing, old, faults, {}),
    "read": outcome(database.reading, old, faults, {}),
}
database._PATIENCE = 0
if "NO_FLOCK" not in faults:
    outcomes["midway"] = outcome(database.writing, old, {}, faults)
print(json.dumps(outcomes))
"""


@pytest.fixture
def folder(tmp_path):
    with database.writing(tmp_path / "old"):
        return tmp_path / "old"


@pytest.fixture(scope="module")
def shim(tmp_path_factory):
    """An environment in which the system's own lock calls can be made to fail."""
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    library = tmp_path_factory.mktemp("shim") / "no_locks.so"
    source = Path(__file__).with_name("no_locks.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    return os.environ | {"LD_PRELOAD": str(library)}


def failing(number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number))

    return fail


def enter(opening, folder):
    with opening(folder) as connection:
        return connection.execute("SELECT count(*) FROM runs").fetchone()[0]


def fail_inside(opening, folder, name):
    error = sqlite3.OperationalError("disk I/O error")
    error.sqlite_errorname = name
    with opening(folder):
        raise error


@pytest.mark.parametrize("number", NO_LOCKS, ids=errno.errorcode.get)
@pytest.mark.parametrize("calls", ["NO_FLOCK", "NO_FCNTL", "NO_FLOCK NO_FCNTL"])
def test_failing_system_calls_are_named_wherever_they_are_needed(shim, folder, calls, number):
    new, before = folder.with_name("new"), (folder / database.STORE).read_bytes()
    faults = json.dumps(dict.fromkeys(calls.split(), str(number)))
    command = [sys.executable, "-c", ATTEMPTS, folder, new, faults]
    done = subprocess.run(command, env=shim, capture_output=True, text=True, check=True)
    outcomes = json.loads(done.stdout)
    if calls == "NO_FLOCK":
        assert outcomes.pop("read") == "done"
    for outcome in outcomes.values():
        assert outcome.startswith("InputError")
        assert "without working locks" in outcome
    assert os.strerror(number) in outcomes["old"]
    assert not done.stderr
    assert not (new / database.STORE).exists()
    assert (folder / database.STORE).read_bytes() == before


def test_the_command_does_not_advise_trying_again(shim, tmp_path):
    write_study(tmp_path, keys())
    faults = dict.fromkeys(["NO_FLOCK", "NO_FCNTL"], str(errno.ENOLCK))
    done = mobench(tmp_path, "run", "study.toml", "--out", "out", env=shim | faults, fresh=True)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: out is on a file system without working locks")
    assert "same command" not in done.stderr


@pytest.mark.parametrize("number", NO_LOCKS, ids=errno.errorcode.get)
@pytest.mark.parametrize(
    ("opening", "call"),
    [(database.writing, "flock"), (database.writing, "lockf"), (database.reading, "lockf")],
)
def test_a_missing_lock_gives_its_cause_and_a_remedy(folder, monkeypatch, opening, call, number):
    monkeypatch.setattr(fcntl, call, failing(number))
    with pytest.raises(InputError, match=CAUSE_AND_REMEDY):
        enter(opening, folder)


def test_a_read_only_folder_is_read_or_else_its_missing_locks_are_named(folder, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", failing(errno.EROFS))
    assert enter(database.reading, folder) == 0
    monkeypatch.setattr(fcntl, "lockf", failing(errno.ENOLCK))
    with pytest.raises(InputError, match=CAUSE_AND_REMEDY):
        enter(database.reading, folder)


def test_a_full_disk_can_still_be_read(folder, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", failing(errno.ENOSPC))
    assert enter(database.reading, folder) == 0


@pytest.mark.parametrize("opening", [database.writing, database.reading])
@pytest.mark.parametrize("step", ["LOCK", "RDLOCK", "UNLOCK", "CHECKRESERVEDLOCK"])
def test_sqlites_lock_errors_are_not_blamed_on_a_full_disk(folder, opening, step):
    with pytest.raises(InputError, match=CAUSE_AND_REMEDY):
        fail_inside(opening, folder, f"SQLITE_IOERR_{step}")


@pytest.mark.parametrize(
    ("name", "ending"), [("SQLITE_IOERR_WRITE", r"disk full\?\)$"), ("SQLITE_NOLFS", "error$")]
)
def test_sqlites_other_errors_are_not_blamed_on_locks(folder, name, ending):
    with pytest.raises(Interruption, match=ending):
        fail_inside(database.writing, folder, name)


def test_a_second_writer_hears_that_the_folder_is_busy(folder):
    with database.writing(folder), pytest.raises(InputError, match="is busy"):
        enter(database.writing, folder)


def test_a_held_lock_is_neither_called_missing_nor_freed(folder, monkeypatch):
    monkeypatch.setattr(database, "_PATIENCE", 0)
    store = folder / database.STORE
    rival = (
        "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN IMMEDIATE')"
    )
    with closing(sqlite3.connect(store, isolation_level=None)) as holder:
        holder.execute("BEGIN EXCLUSIVE")
        with pytest.raises(Interruption, match="database is locked"):
            enter(database.reading, folder)
        done = subprocess.run([sys.executable, "-c", rival, store], capture_output=True, text=True)
    assert "database is locked" in done.stderr


def test_reading_leaves_no_file_behind(folder):
    before = sorted(folder.rglob("*"))
    enter(database.reading, folder)
    assert sorted(folder.rglob("*")) == before
