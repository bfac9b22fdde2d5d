"""IOHprofiler's folders: a JSON index for each function, and a .dat file for each dimension.

A repeated header starts a run. The index gives the algorithm, the problem (as ZDT1_DIM30, with _i2
for instance 2) and one direction for all objectives.
"""

import re
from collections import Counter
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from mobench.errors import InputError
from mobench.imports.blocks import Block, Column
from mobench.imports.foreign.json_files import document_in
from mobench.imports.foreign.lines import Rows, first_line, lines_of
from mobench.text_files import read_bytes

_FORMAT = "IOHprofiler's data"
_HEADER = re.compile(r"evaluations +raw_y( |$)")
_INDEX = "IOHprofiler_*.json"


class _Scenario(NamedTuple):
    """What an index says of one .dat file."""

    data: Path
    algorithm: str
    info: str
    problems: list[str]
    """Of each run."""
    maximised: bool


def recognises(path: Path, opening: bytes) -> bool:
    return bool(_HEADER.match(first_line(opening)))


def is_index(document: Any) -> bool:
    return isinstance(document, dict) and {"scenarios", "function_id"} <= set(document)


def lacks_data(path: Path) -> bool:
    """Whether it is an index whose runs would be missed by reading only the .dat files."""
    return path.match(_INDEX) and not all(its.data.is_file() for its in _scenarios_at(path))


def read(path: Path, content: bytes) -> list[Block]:
    data = path.resolve()
    for index in sorted(data.parent.parent.glob(_INDEX)):
        for scenario in _scenarios_at(index):
            if scenario.data.resolve() == data:
                return _described(index, scenario, _runs(path, content, scenario.maximised))
    remark = "its JSON index is missing, so the file does not say if the objectives are maximised"
    return [
        Block(rows.values(), rows.columns, _FORMAT, run=run, remarks=(remark,))
        for run, rows in enumerate(_runs(path, content, None), start=1)
    ]


def read_index(path: Path, document: Any) -> list[Block]:
    blocks = []
    for its in _scenarios(path, document):
        if not its.data.is_file():
            raise InputError(f"{path}: its data, {its.data}, is missing; copy the whole folder")
        blocks += _described(path, its, _runs(its.data, read_bytes(its.data), its.maximised))
    if not blocks:
        raise InputError(f"{path}: this index lists no runs; leave it out")
    return blocks


def _scenarios_at(index: Path) -> list[_Scenario]:
    return _scenarios(index, document_in(index, read_bytes(index)))


def _scenarios(index: Path, document: Any) -> list[_Scenario]:
    try:
        return [
            _Scenario(
                _data_path(index, its["path"]),
                str(document["algorithm"]["name"]),
                str(document["algorithm"].get("info", "")),
                [_problem(document["function_name"], its, run) for run in its["runs"]],
                {True: True, False: False}[document["maximization"]],
            )
            for its in document["scenarios"]
        ]
    except (LookupError, TypeError, AttributeError, ValueError):
        raise InputError(
            f"{index}: this IOHprofiler index is damaged, or names data outside its folder; "
            "copy the folder again as IOHprofiler wrote it"
        ) from None


def _data_path(index: Path, written: str) -> Path:
    path = PurePosixPath(written.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or not written.isprintable() or len(written) > 255:
        raise ValueError(written)
    return index.parent / path


def _problem(function: str, scenario: Any, run: Any) -> str:
    """Fronts of different dimensions or instances cannot be scored together."""
    name, instance = f"{function}_DIM{scenario['dimension']}", run.get("instance", 1)
    return name if instance == 1 else f"{name}_i{instance}"


def _algorithm(index: Path, scenario: _Scenario) -> str:
    """Settings of one algorithm lie in folders side by side, and differ only in their info."""
    for other in index.resolve().parent.parent.glob(f"*/{_INDEX}"):
        try:
            scenarios = _scenarios_at(other)
        except InputError:
            continue
        if any(s.algorithm == scenario.algorithm and s.info != scenario.info for s in scenarios):
            return f"{scenario.algorithm} ({scenario.info})"
    return scenario.algorithm


def _described(index: Path, scenario: _Scenario, runs: list[Rows]) -> list[Block]:
    if len(runs) != len(scenario.problems):
        raise InputError(
            f"{scenario.data}: it has {len(runs)} runs, but {index.name} lists "
            f"{len(scenario.problems)}; close the logger before copying the folder"
        )
    algorithm, counts, blocks = _algorithm(index, scenario), Counter[str](), []
    for rows, problem in zip(runs, scenario.problems, strict=True):
        counts[problem] += 1
        run = counts[problem]
        blocks.append(Block(rows.values(), rows.columns, _FORMAT, algorithm, problem, run))
    return blocks


def _runs(path: Path, content: bytes, maximised: bool | None) -> list[Rows]:
    if not recognises(path, content) or not content.rstrip(b"\0 ").endswith((b"\n", b"\r")):
        raise InputError(
            f"{path}: IOHprofiler's data begins with 'evaluations raw_y' and ends with a line "
            "break, so this is cut short or damaged; close the logger, and copy it again"
        )
    runs: list[Rows] = []
    for number, line in lines_of(content):
        if _HEADER.match(line):
            runs.append(Rows(path, [_column(name, maximised) for name in line.split()]))
        else:
            runs[-1].add(number, line.split())
    return runs


def _column(name: str, maximised: bool | None) -> Column:
    if re.fullmatch(r"raw_y|[Ff][0-9]+", name):
        return Column(name, "objective", maximised)
    if re.fullmatch(r"x[0-9]+", name):
        return Column(name, "variable")
    if name.lower() in ("cv", "violation", "constraint_violation"):
        return Column(name, "violation")
    return Column(name, "index" if name == "evaluations" else "ignored")
