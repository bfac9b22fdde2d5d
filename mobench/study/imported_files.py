"""Finds, for each problem of a study, the runs in an algorithm's `fronts`."""

import glob
from collections.abc import Sequence
from pathlib import Path

from mobench.errors import InputError, unknown
from mobench.imports.accounts import how_read
from mobench.imports.assembly import check_distinct
from mobench.imports.choices import Choices
from mobench.imports.file_contents import Found, FoundRun
from mobench.imports.files import read_results
from mobench.store.records import ProblemRecord
from mobench.study.spec import AlgorithmSpec


def runs_by_problem(
    spec: AlgorithmSpec, folder: Path, problems: Sequence[ProblemRecord]
) -> tuple[dict[str, list[FoundRun]], tuple[str, ...]]:
    """By the problem's label, in order of their numbers; and how the files were read."""
    assert spec.fronts is not None
    labels = [problem.label for problem in problems]
    if isinstance(spec.fronts, dict):
        for label in spec.fronts.keys() - set(labels):
            raise InputError(unknown("problem", label, labels))
        sources = spec.fronts
    else:
        sources = {label: spec.fronts.replace("{problem}", label) for label in labels}
    shared = isinstance(spec.fronts, str) and "{problem}" not in spec.fronts and len(labels) > 1
    every = Found()
    read: dict[object, list[FoundRun]] = {}
    found: dict[str, list[FoundRun]] = {label: [] for label in labels}
    for problem in (problem for problem in problems if problem.label in sources):
        key = sources[problem.label], problem.objectives
        if key not in read:
            path = _path(folder, key[0])
            its = read_results([path], spec.layout, _choices(spec, problem))
            read[key] = _of_algorithm(spec, path, its.runs)
            known = {(account.path, account.columns) for account in every.accounts}
            every.accounts += [a for a in its.accounts if (a.path, a.columns) not in known]
            every.skipped += its.skipped
        found[problem.label] = _on_problem(read[key], problem.label, shared)
    if not any(found.values()):
        runs = next(iter(read.values()))
        theirs = ", ".join(dict.fromkeys(str(run.problem) for run in runs))
        raise InputError(
            f"{runs[0].path} has runs on {theirs}, but on none of {', '.join(labels)}; "
            "give the study's problems those labels"
        )
    return found, how_read(every.accounts, every.skipped)


def _choices(spec: AlgorithmSpec, problem: ProblemRecord) -> Choices:
    given = spec.objectives, spec.run, spec.violation, spec.header, spec.encoding
    return Choices(*given, expected=problem.objectives, in_study=True)


def _path(folder: Path, name: str) -> Path:
    path = folder / Path(name).expanduser()
    if path.exists() or not glob.has_magic(name):
        return path
    return Path(glob.escape(str(folder)), Path(name).expanduser())


def _of_algorithm(spec: AlgorithmSpec, path: Path, runs: list[FoundRun]) -> list[FoundRun]:
    if any(run.values for run in runs):
        raise InputError(f"{path} has indicator values, but only fronts can join a study")
    names = list(dict.fromkeys(str(run.algorithm) for run in runs))
    if len(names) > 1 and spec.name not in names:
        raise InputError(
            f"{path} has several algorithms ({', '.join(names[:12])}); choose one with name, or "
            'if each file is a run, add layout = "algorithm/run"'
        )
    return [run for run in runs if len(names) == 1 or run.algorithm == spec.name]


def _on_problem(runs: list[FoundRun], label: str, shared: bool) -> list[FoundRun]:
    """Runs that do not name their problem will do, unless the source is meant for several."""
    if shared and any(run.problem is None for run in runs):
        raise InputError(
            f"{runs[0].path} does not say which problem it is of; put {{problem}} in the path, or "
            f'write fronts = {{ "{label}" = "..." }}'
        )
    own = [run for run in runs if run.problem is None or run.problem.lower() == label.lower()]
    check_distinct(own, "layout")
    return sorted(own, key=lambda run: run.run or 0)
