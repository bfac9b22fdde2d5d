"""Writes an offer into a folder, and never over a file that it did not write as it stands."""

import hashlib
import json
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from mobench import writing
from mobench.errors import InputError

WORKBOOK, PAGE, CHARTS = "schedules.xlsx", "schedules.html", "gantt"

_RECORD = ".mobench-solve.json"
_REMEDY = "choose another folder with --out"
_CHART = re.compile(r"(schedule-[0-9]+|plan)\.svg")


def prepare(folder: Path) -> None:
    """Refuse now what would be refused after the search."""
    with writing.explained(folder, _REMEDY):
        ours = _recorded(folder)
        for path in _present(folder):
            if path.is_symlink() or not path.is_file() or _digest(path.read_bytes()) not in ours:
                raise InputError(
                    f"{path} was edited, or not written by mobench, and would be overwritten; "
                    "move it, or choose another folder with --out"
                )
        (folder / CHARTS).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


def publish(folder: Path, render: Callable[[], Mapping[str, bytes]]) -> None:
    """Replace the last offer by this one. Nothing changes until all its files are ready."""
    prepare(folder)
    with (
        writing.explained(folder, _REMEDY),
        tempfile.TemporaryDirectory(prefix=".", dir=folder) as staging,
    ):
        files = render()  # making a workbook writes temporary files
        digests = set(map(_digest, files.values()))
        records = {"both": _record(digests | _recorded(folder)), "new": _record(digests)}
        drafts = writing.stage({**files, **records}.items(), Path(staging))
        # Recorded first, so that after a crash both the old and the new files count as ours.
        writing.put(drafts["both"], folder / _RECORD)
        for name in files:
            writing.put(drafts[name], folder / name)
        for path in set(_present(folder)) - {folder / name for name in files}:
            path.unlink()
        writing.put(drafts["new"], folder / _RECORD)


def _present(folder: Path) -> list[Path]:
    charts = (path for path in (folder / CHARTS).glob("*") if _CHART.fullmatch(path.name))
    paths = (folder / WORKBOOK, folder / PAGE, *charts)
    return [path for path in paths if path.is_symlink() or path.exists()]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _record(digests: Iterable[str]) -> bytes:
    return json.dumps(sorted(digests)).encode()


def _recorded(folder: Path) -> set[str]:
    try:
        return set(json.loads((folder / _RECORD).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError, RecursionError):
        return set()
