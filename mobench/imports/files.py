"""Finds the files of results, tells their formats apart, and names their runs by their paths."""

import glob
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from mobench.errors import InputError, unknown
from mobench.imports import foreign
from mobench.imports.accounts import Account
from mobench.imports.choices import Choices
from mobench.imports.file_contents import Found, FoundRun
from mobench.imports.grids import ArrayGrid, Grid
from mobench.imports.headers import grid_of, grid_of_run
from mobench.imports.runs import read_grid
from mobench.text_files import read_bytes

_FUN = re.compile(r"FUN[._-]?(\d{1,15})(\.[a-z]+)?", re.IGNORECASE)
_NAMED_FUN = re.compile(
    r"FUN\.(?P<algorithm>[^.]+)\.(?!(?:csv|tsv|txt|dat)$)(?P<problem>.+?)"
    r"(?:\.(?P<run>\d{1,15}))?(?:\.(?:csv|tsv|txt|dat))?"
)
_NO_RUN = re.compile(r"(BEST|MEDIAN)_.*(FUN|VAR).*|(VAR|TIME)([._-]?\d+(\.[a-z]+)?|\..+)")
_PARTS = ("algorithm", "problem", "run")
_JMETAL = ("algorithm", "problem")


def read_results(
    paths: Sequence[Path], layout: str | None = None, choices: Choices | None = None
) -> Found:
    """Every run in these files, folders and patterns, each with its algorithm and its number.

    `layout` says what the last parts of a path name, such as `problem/algorithm`. For a FUN file,
    which names its own run, they are those of its folder.
    """
    named = [match for path in paths for match in _matches(path)]
    found, given = Found(), None if layout is None else _parts_of(layout)
    files = {
        its.resolve(): its for path in named for its in _files_in(path, found.skipped)
    }.values()
    read = {file.resolve() for file in files}
    found.skipped = [file for file in found.skipped if file.resolve() not in read]
    choices = choices or Choices()
    direct = {_absolute(path) for path in named if path.is_dir()}
    folders = {_absolute(file).parent for file in files if _FUN.fullmatch(file.name)}
    # Folders of runs that are named one by one, and differ in name, are algorithms.
    flat = folders <= direct and len({folder.name for folder in folders}) == len(folders)
    for file in files:
        if _NO_RUN.fullmatch(file.name):
            found.skipped.append(file)
            continue
        place, parts = _absolute(file).with_name(file.stem), given or ("algorithm",)
        if number := _FUN.fullmatch(file.name):
            its = _read_run(file, choices, (None, None, int(number[1])))
            place, parts = place.parent, given or (("algorithm",) if flat else _JMETAL)
        elif name := _NAMED_FUN.fullmatch(file.name):
            names = storable(name["algorithm"]), storable(name["problem"])
            its = _read_run(file, choices, (*names, int(name["run"]) if name["run"] else None))
            place = place.parent
        else:
            its = _read_file(file, choices)
        its.runs = [_named(run, place, parts) for run in its.runs]
        found.add(its)
    if not found.runs:
        reason = "VAR files are variables, and BEST_ and MEDIAN_ files are copies, not runs; "
        reason *= bool(found.skipped)
        raise InputError(f"{paths[0]}: no runs; {reason}name files of fronts or indicator values")
    return found


def read_one_front(path: Path, choices: Choices) -> Found:
    """A reference front, with or without a header."""
    found = _read_file(path, choices, of_reference=True)
    if len(found.runs) != 1 or not len(found.runs[0].points):
        raise InputError(f"{path}: a reference front is one set of points, with no blank lines")
    return found


def _read_file(path: Path, choices: Choices, of_reference: bool = False) -> Found:
    content = read_bytes(path)
    if not content or content.isspace():
        raise InputError(f"{path}: the file is empty; remove it, or leave it out")
    blocks = foreign.read(path, content)
    if blocks is None:
        return read_grid(grid_of(path, content, choices, of_reference), choices)
    found, seen = Found(), Counter[object]()
    for block in blocks:
        grid = ArrayGrid.of(path, block)
        found.add(read_grid(grid, choices) if grid.columns else _nothing(grid))
    sizes = Counter((run.algorithm, run.problem) for run in found.runs)
    for run in found.runs:
        seen[key := (run.algorithm, run.problem)] += 1
        if run.run is None and sizes[key] > 1:
            run.run = seen[key]
    return found


def _read_run(
    path: Path, choices: Choices, named: tuple[str | None, str | None, int | None]
) -> Found:
    grid = grid_of_run(path, read_bytes(path), choices)
    grid.named = named
    return read_grid(grid, choices) if grid.columns else _nothing(grid)


def _nothing(grid: Grid) -> Found:
    """A run that found no point."""
    account = Account(grid.path, grid.format, (), grid.lines, grid.remarks)
    return Found([FoundRun(grid.path, *grid.named)], accounts=[account])


def _matches(path: Path) -> list[Path]:
    """Some shells leave patterns to the program."""
    if path.exists() or not glob.has_magic(str(path)):
        return [path]
    if matches := sorted(map(Path, glob.glob(str(path), recursive=True))):  # noqa: PTH207
        return matches
    raise InputError(f"no file matches {path}")


def _files_in(path: Path, skipped: list[Path]) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [file for file in sorted(path.rglob("*")) if file.is_file()]
    files = [file for file in files if not file.name.startswith(".")]
    runs = [file for file in files if _FUN.fullmatch(file.name) or _NAMED_FUN.fullmatch(file.name)]
    if not runs:
        known = foreign.files_in(path)
        sets = [file for file in files if file.suffix.lower() == ".dat"]
        runs = sets if set(sets) - set(known) else known
    if not runs:
        copies = any(_NO_RUN.fullmatch(file.name) for file in files)
        raise InputError(
            f"{path}: this folder has no FUN<run> or .dat files, nor other known results"
            + " (BEST_ and MEDIAN_ files are copies, not runs)" * copies
            + "; name a folder that has, or the files themselves"
        )
    skipped += sorted(its for its in set(files) - set(runs) if not its.match("IOHprofiler_*.json"))
    return runs


def _absolute(path: Path) -> Path:
    """Links are not followed: their own names are the ones that the user chose."""
    return Path(os.path.normpath(path.absolute()))


def _parts_of(layout: str) -> tuple[str, ...]:
    parts = tuple(layout.split("/"))
    for part in parts:
        if part not in (*_PARTS, "*"):
            raise InputError(f"layout: {unknown('part', part, _PARTS)}")
    return parts


def _named(run: FoundRun, path: Path, parts: Sequence[str]) -> FoundRun:
    """What the file itself says comes first."""
    names = dict(zip(reversed(parts), reversed(path.parts), strict=False))
    run.algorithm = run.algorithm or storable(names.get("algorithm", path.name))
    run.problem = run.problem or storable(names.get("problem", "")) or None
    if run.run is None:
        digits = re.findall(r"\d{1,15}", names.get("run", "1"))
        if not digits:
            raise InputError(f"{run.path}: {names['run']!r} has no run number; change the layout")
        run.run = int(digits[-1])
    return run


def storable(name: str) -> str:
    return unicodedata.normalize("NFC", name.encode(errors="backslashreplace").decode())
