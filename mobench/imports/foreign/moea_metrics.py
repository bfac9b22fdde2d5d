"""MOEA Framework's metric files: a header of indicators, then a row for each snapshot of a run."""

from pathlib import Path

from mobench.errors import InputError
from mobench.imports.blocks import Block, Column
from mobench.imports.foreign.lines import Rows, first_line, lines_of
from mobench.results.catalogue import indicator_name, known_indicator

_FORMAT = "a MOEA Framework metric file"
_USUAL = {"Hypervolume", "GenerationalDistance", "InvertedGenerationalDistance"}
_EPSILON = ("EpsilonIndicator", "AdditiveEpsilonIndicator")


def recognises(path: Path, opening: bytes) -> bool:
    line = first_line(opening)
    names = line.lstrip("#").split()
    if path.suffix.lower() == ".metrics":
        return line.startswith("#") and any(_column(name).role == "indicator" for name in names)
    return line.startswith("#") and set(names) >= _USUAL


def read(path: Path, content: bytes) -> list[Block]:
    """Files that were joined end to end repeat the header, and hold a run each."""
    header = first_line(content)
    columns = tuple(map(_column, header.lstrip("#").split()))
    runs: list[tuple[int, int, str]] = []
    for number, line in lines_of(content):
        if line == header:
            runs.append((0, number, ""))
        elif line.startswith("#") and recognises(path, line.encode()):
            raise InputError(f"{path}: line {number} is another header; give each its own file")
        elif not line.startswith("#"):
            runs[-1] = (runs[-1][0] + 1, number, line)
    return [
        _block(path, columns, *its, run if len(runs) > 1 else None)
        for run, its in enumerate(runs, start=1)
    ]


def _column(name: str) -> Column:
    name = "epsilon" if name in _EPSILON else name
    return Column(indicator_name(name), "indicator" if known_indicator(name) else "ignored")


def _block(
    path: Path, columns: tuple[Column, ...], count: int, number: int, line: str, run: int | None
) -> Block:
    if not count:
        raise InputError(f"{path}: no values follow the header on line {number}; leave it out")
    rows = Rows(path, columns)
    rows.add(number, line.split())
    remark = (
        "the rows are taken as snapshots of one run, and only the last is scored (if they are "
        "separate runs, give each its own file)"
    )
    return Block(rows.values(), columns, _FORMAT, run=run, remarks=(remark,) * (count > 1))
