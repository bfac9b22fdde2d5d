"""Tries a problem in a worker, which a fault in compiled code may kill, and says what holds."""

import tomllib
from collections.abc import Iterator, Sequence
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from mobench.discovery import own_classes
from mobench.errors import InputError
from mobench.execution.inspection import Finding
from mobench.execution.local import cores, run_locally
from mobench.execution.tasks import Code, Outcome, Task
from mobench.registry.files import fresh_imports, import_file
from mobench.registry.names import ALGORITHMS, PROBLEMS, Kind
from mobench.registry.stock_problems import SUITES, stock_problems
from mobench.search.budget import Budget
from mobench.study.problems import ProblemEntry, expand_problem
from mobench.study.reach import forget_sources
from mobench.study.spec import ProblemSpec

_TIMEOUT = 300
_ACTION = "mobench.execution.problem_checks:perform"
_WORDS = {True: "ok", False: "FAILED", None: "unknown"}


def names_a_problem(name: str) -> bool:
    """An algorithm comes first, as in a file that holds one of each."""
    if _finds(ALGORITHMS, name):
        return False
    file = name if name.endswith(".py") else name.rpartition(":")[0]
    if file.endswith(".py") and not _finds(PROBLEMS, name):  # for the error that fits the file
        with fresh_imports():
            module = import_file(Path(file), Path())
        return bool(own_classes(module, Problem)) and not own_classes(module, Algorithm)
    return _finds(PROBLEMS, name) or name.lower() in {*SUITES, *stock_problems()}


def _finds(kind: Kind, name: str) -> bool:
    try:
        kind.find(name, Path())
    except InputError as error:
        if error.__cause__ is not None:  # it cannot be loaded, whatever it is
            raise
        return False
    return True


def check_problem(
    name: str, file: str | None = None, params: Sequence[str] = ()
) -> tuple[list[str], bool]:
    """Lines to print, and whether every rule holds. Each of `params` is NAME=VALUE."""
    forget_sources()
    spec = ProblemSpec(name=name, file=file, params=dict(map(_argument, params)))
    try:
        entries = list(expand_problem(spec, Path()))
    except InputError as error:  # its remedy is worded for a study file
        text = str(error).replace("; add params", "; give it with --param NAME=VALUE")
        raise InputError(text.replace("; give a file", "; give one with --file")) from error
    with closing(run_locally(list(map(_task, entries)), cores())) as finished:
        answers = dict(answer for batch in finished for answer in batch)
    lines = [line for n, entry in enumerate(entries) for line in _lines(entry, answers[n])]
    passed = not any(
        isinstance(answer, Outcome) or not all(found.holds for found in answer.findings.values())
        for answer in answers.values()
    )
    verdict = "It is fit for a study." if passed else "It is not fit for a study yet."
    return [*lines, verdict], passed


def _argument(text: str) -> tuple[str, Any]:
    """The value is read as in a study file, and otherwise as text."""
    key, equals, value = map(str.strip, text.partition("="))
    if not key or not equals:
        raise InputError(f"--param {text!r} is not NAME=VALUE, such as size=10")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key, value


def _task(entry: ProblemEntry) -> Task:
    code = Code.of(entry.packed.reach.sources, version("pymoo"))
    return Task(entry.packed.parcel, None, Budget(evaluations=1), 1, code, _TIMEOUT, _ACTION)


def _lines(entry: ProblemEntry, answer: Any) -> Iterator[str]:
    if isinstance(answer, Outcome):
        yield f"{entry.record.label}:"
        yield _line("to run", Finding(False, str(answer.error)))
        return
    yield f"{entry.record.label}, {answer.heading}:"
    yield from (_line(rule, finding) for rule, finding in answer.findings.items())
    yield from answer.remarks


def _line(rule: str, finding: Finding) -> str:
    return f"{_WORDS[finding.holds]:7} {rule}" + (f": {finding.detail}" if finding.detail else "")
