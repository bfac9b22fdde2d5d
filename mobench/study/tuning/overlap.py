"""Finds the problems that are both trained and tested on, whatever their labels."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from types import FunctionType
from typing import Any

from mobench.registry.stock_problems import is_compiled_form
from mobench.study.identity import lasting_fingerprint
from mobench.study.packing import has_content
from mobench.study.problems import ProblemEntry
from mobench.tracing.digests import digest
from mobench.tracing.states import problem_state


def overlap(
    training: Sequence[ProblemEntry], test: Sequence[ProblemEntry]
) -> list[tuple[str, str]]:
    """The labels of each such pair. No problem is evaluated, since that may take hours."""
    trained, tested = (
        [(entry.record.label, mark) for entry in entries for mark in _marks(entry)]
        for entries in (training, test)
    )
    pairs = (
        (one, other)
        for other, theirs in tested
        for one, ours in trained
        if ours <= theirs or theirs <= ours
    )
    return list(dict.fromkeys(pairs))


def _marks(entry: ProblemEntry) -> Iterator[set[tuple[str, ...]]]:
    """Two problems are one if a mark of one holds a mark of the other.

    What only one's `content` has is an option, such as other moves on the same instance.
    """
    problem: Any = entry.problem
    problem = problem.original() if is_compiled_form(type(problem)) else problem
    kind = digest(type(problem))
    data = problem.content() if has_content(problem) else [problem_state(problem)]
    fields = data if isinstance(data, Mapping) and data else {None: data}
    code = digest(list(_functions(vars(problem).values())))
    yield {(kind, code, ascii(key), lasting_fingerprint(its)) for key, its in fields.items()}
    if entry.file is not None and entry.file.is_file():  # its data may hold the file's name
        content = hashlib.sha256(entry.file.read_bytes()).hexdigest()
        yield {(kind, content, lasting_fingerprint(entry.keywords))}


def _functions(values: Any) -> Iterator[FunctionType]:
    """A fingerprint leaves out code, which may be all that tells two problems apart."""
    for value in values:
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(function := getattr(item, "py_func", item), FunctionType):
                yield function
