import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mobench import writing

resource = pytest.importorskip("resource")


@pytest.mark.parametrize(
    "command",
    [
        "generate --jobs 300 --machines 2 --out book.json",
        "generate --jobs 300 --machines 2 --out book.xlsx",
        "new algorithm mine",
    ],
)
def test_a_failed_write_leaves_nothing(tmp_path, command):
    done = subprocess.run(
        [sys.executable, "-B", "-m", "mobench", *command.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert done.returncode == 2
    assert "cannot be written" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_overwriting_keeps_links_and_permissions(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_bytes(b"old")
    file.chmod(0o640)
    link.symlink_to(file)
    writing.overwrite(link, b"new")
    assert link.is_symlink()
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_pipe_is_written_to():
    source, sink = os.pipe()
    with os.fdopen(source, "rb") as reader, os.fdopen(sink, "wb"):
        writing.overwrite(Path(f"/dev/fd/{sink}"), b"new")
        assert reader.read(3) == b"new"


def test_a_new_file_needs_no_links_and_replaces_nothing(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "no links here")

    monkeypatch.setattr(os, "link", refuse)
    writing.create(tmp_path / "file", b"first")
    with pytest.raises(FileExistsError):
        writing.create(tmp_path / "file", b"second")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]
