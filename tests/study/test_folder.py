"""Nothing that mobench did not write is overwritten or deleted."""

import sqlite3
from contextlib import closing

import pytest

from mobench import InputError
from mobench.store import database
from mobench.store.folder import Folder
from tests.studies import keys, run


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".mobench" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def publish(folder, files):
    said = []
    with database.writing(folder) as connection:
        Folder(folder, connection).publish(
            files.items() if isinstance(files, dict) else files, said.append
        )
    return said


def outputs(folder):
    return {name: data for name, data in contents(folder).items() if "sqlite" not in name}


@pytest.mark.parametrize("name", ["runs.csv", "tables", "study.sqlite", "tables/mill-12-a.md"])
def test_a_file_in_the_way_stops_the_study_before_it_starts(tmp_path, name):
    (tmp_path / "out" / name).parent.mkdir(parents=True)
    (tmp_path / "out" / name).write_text("my notes, which are long enough to be no database")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=name):
        run(tmp_path, keys())
    assert contents(tmp_path) == before


def test_another_programs_database_is_left_alone(tmp_path):
    (tmp_path / "out").mkdir()
    with closing(sqlite3.connect(tmp_path / "out" / "study.sqlite")) as connection:
        connection.execute("CREATE TABLE trials (id)")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="not a mobench store"):
        run(tmp_path, keys())
    assert contents(tmp_path) == before


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(InputError, match="out"):
        run(tmp_path, keys())
    assert contents(tmp_path) == {"out": b"mine"}


def test_an_edited_output_is_set_aside(tmp_path):
    publish(tmp_path, {"a.csv": b"1"})
    (tmp_path / "a.csv").write_text("edited")
    (said,) = publish(tmp_path, {"a.csv": b"2"})
    assert outputs(tmp_path) == {"a.csv": b"2", "a.edited-1.csv": b"edited"}
    assert "a.edited-1.csv" in said


def test_outdated_outputs_go_unless_they_were_edited(tmp_path):
    publish(tmp_path, {"t/old.md": b"1", "t/edited.md": b"1"})
    (tmp_path / "t/edited.md").write_text("edited")
    (tmp_path / "t/mine.md").write_text("mine")
    publish(tmp_path, {"t/new.md": b"2"})
    assert outputs(tmp_path) == {"t/new.md": b"2", "t/edited.md": b"edited", "t/mine.md": b"mine"}


def test_an_interruption_leaves_all_the_earlier_outputs(tmp_path):
    def interrupted():
        yield "a.csv", b"2"
        raise KeyboardInterrupt

    publish(tmp_path, {"a.csv": b"1", "b.csv": b"1"})
    with pytest.raises(KeyboardInterrupt):
        publish(tmp_path, interrupted())
    assert outputs(tmp_path) == {"a.csv": b"1", "b.csv": b"1"}
