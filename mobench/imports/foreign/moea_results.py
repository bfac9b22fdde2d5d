"""MOEA Framework's result files: a header, then entries that each end with a line of `#`.

Entries whose NFE rises are snapshots of one run, and the last is scored. Entries with no NFE, or
all within 10% of the largest, are a run each. Values are read as they stand. Before version 5
maximised objectives were stored negated; from then on the header gives the directions, though the
project's own Kita.pf says Maximize over negated values.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from mobench.errors import InputError
from mobench.imports.blocks import Block
from mobench.imports.foreign.lines import Rows, lines_of
from mobench.imports.foreign.moea_header import Header

_FORMAT = "a MOEA Framework result file"
_KEY = re.compile(r"Version|Problem|(NumberOf)?(Variables|Objectives|Constraints)|.*\.Definition")
# Runs on one budget overshoot it by up to a generation, so their NFEs differ a little.
_SAME_BUDGET = 0.9


@dataclass
class _Entry:
    header: Header
    properties: dict[str, str] = field(default_factory=dict)
    rows: Rows | None = None

    @property
    def evaluations(self) -> int | None:
        said = re.fullmatch(r"([0-9]{1,18})(\.0)?", self.properties.get("nfe", ""))
        return int(said[1]) if said else None


def recognises(path: Path, opening: bytes) -> bool:
    keys = set()
    for _, line in lines_of(opening):
        if not line.startswith("#"):
            if re.match(r"//\s*NFE\s*=", line):
                return True
            break
        key, value = _property(line)
        if value:
            keys.add(key.removeprefix("NumberOf"))
    return {"Variables", "Objectives"} <= keys or {"Version", "Problem", "Variables"} <= keys


def read(path: Path, content: bytes) -> list[Block]:
    entries = list(_entries(path, content))
    if not entries:
        raise InputError(f"{path}: no solutions follow the header; leave the file out")
    finals, remarks = _finals(entries)
    return [
        _block(entry, run if len(finals) > 1 else None, remarks)
        for run, entry in enumerate(finals, start=1)
    ]


def _property(line: str) -> tuple[str, str]:
    key, _, value = line.lstrip("#/").partition("=")
    return key.strip(), value.strip()


def _entries(path: Path, content: bytes) -> Iterator[_Entry]:
    """Files that were joined end to end have a header each."""
    said: dict[str, str] = {}
    header, entry = None, None
    for number, line in lines_of(content):
        if line.startswith("#"):
            if entry:
                yield entry
            entry, (key, value) = None, _property(line)
            if value and _KEY.fullmatch(key):
                said[key] = value
            continue
        if said:
            header, said = Header(path, said), {}
        if header is None:
            raise InputError(
                f"{path}: no header says which columns are variables; begin the file with the "
                "lines '# Variables = N' and '# Objectives = M'"
            )
        entry = entry or _Entry(header)
        _add(entry, number, line)
    if entry:
        raise InputError(
            f"{path}: its last entry does not end with a line of '#', so it may be cut short; "
            "remove that entry, or add the line if it is whole"
        )


def _add(entry: _Entry, number: int, line: str) -> None:
    if line.startswith("//"):
        key, value = _property(line)
        entry.properties[key.lower()] = value
        return
    cells = line.split()
    entry.rows = entry.rows or Rows(entry.header.path, entry.header.columns(number, len(cells)))
    entry.rows.add(number, cells)


def _finals(entries: list[_Entry]) -> tuple[list[_Entry], tuple[str, ...]]:
    """The last entry of each run, and how that was told."""
    counts = [entry.evaluations for entry in entries if entry.evaluations is not None]
    if len(entries) == 1:
        return entries, ()
    if not counts:
        return entries, ("no entry gives its NFE, so each is taken as a run, not as a snapshot",)
    if len(counts) < len(entries):
        raise InputError(
            f"{entries[0].header.path}: only some entries give their NFE, so runs cannot be told "
            "from snapshots; give each a line such as //NFE=1000, or keep only the final entries"
        )
    if min(counts) >= _SAME_BUDGET * max(counts):
        return entries, ("the entries have about the same NFE, so each is taken as a run",)
    finals = [one for one, other in pairwise(entries) if not _continues(one, other)] + entries[-1:]
    _check_snapshots(entries)
    earlier = len(entries) - len(finals)
    remark = f"entries whose NFE rises are snapshots of one run: {earlier:,} earlier ignored"
    return finals, (remark if earlier else "no entry continues another, so each is a run",)


def _check_snapshots(entries: list[_Entry]) -> None:
    """Runs that end on time have an NFE that rises and falls too, but not from one start."""
    pairs = list(pairwise(entries))
    restarts = [b for a, b in pairs if _may_be_one_run(a, b) and not _continues(a, b)]
    starts = [entry.evaluations or 0 for entry in (entries[0], *restarts)]
    if min(starts) < _SAME_BUDGET * max(starts) and any(_continues(*pair) for pair in pairs):
        raise InputError(
            f"{entries[0].header.path}: its NFE rises and falls unevenly, so runs cannot be told "
            "from snapshots; give each entry its run in a line such as //Seed=1"
        )


def _may_be_one_run(entry: _Entry, following: _Entry) -> bool:
    same_seed = entry.properties.get("seed") == following.properties.get("seed")
    return same_seed and entry.header is following.header


def _continues(entry: _Entry, following: _Entry) -> bool:
    # A run's last snapshot is often written twice: on schedule, and at the end.
    rises = (entry.evaluations or 0) <= (following.evaluations or 0)
    return rises and _may_be_one_run(entry, following)


def _block(entry: _Entry, run: int | None, remarks: tuple[str, ...]) -> Block:
    header = entry.header
    if entry.rows is None:
        return Block(np.empty((0, 0)), (), _FORMAT, None, header.problem, run, remarks)
    values, columns = entry.rows.values(), entry.rows.columns
    constraints = [place for place, column in enumerate(columns) if column.role == "violation"]
    for number, place in enumerate(constraints, start=1):
        values[:, place] = header.violated(number, values[:, place])
    maximised = [bool(column.maximised) for column in columns]
    if (values[:, maximised] < 0).all(axis=0).any():
        remarks += (
            "a maximised objective is negative throughout, and is read as it stands (if the "
            "values were negated, as before version 5, change Maximize to Minimize in the header)",
        )
    return Block(values, columns, _FORMAT, None, header.problem, run, remarks)
