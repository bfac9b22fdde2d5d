"""The benchmark files of Vallada and Ruiz, Rabadi, and Cicirello."""

import io
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.problems.parallel_machines.formats.limits import check_size

_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]*)?")
_LONGEST_LINE = 10**6


class Lines:
    """The lines that are not blank, one after another. Nothing is allocated ahead of them."""

    def __init__(self, text: str) -> None:
        lines = enumerate(io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8"), start=1)
        self._lines = ((number, line.strip()) for number, line in lines if not line.isspace())
        self.number = 0

    def error(self, message: str) -> InputError:
        return InputError(f"line {self.number}: {message}; check the file, or download it again")

    def take(self, what: str) -> str:
        self.number, line = next(self._lines, (self.number, ""))
        if not line:
            raise self.error(f"the file ends before {what}")
        if len(line) > _LONGEST_LINE:
            raise self.error(f"it is too long to be {what}")
        return line

    def expect(self, title: str) -> None:
        line = self.take(repr(title))
        if line.lower().split() != title.lower().split():
            raise self.error(f"expected {title!r}, not {line!r:.40}")

    def row(self, count: int, what: str, least: int = 0) -> list[float]:
        words = self.take(what).split()
        if len(words) != count:
            raise self.error(f"expected {count} numbers for {what}, not {len(words)}")
        joined = "".join(words)
        if not (joined.isascii() and joined.isdigit() and max(map(len, words)) <= 15):
            for word in words:
                if not _NUMBER.fullmatch(word) or float(word) < least:
                    raise self.error(f"{word!r:.40} in {what} is not a number from {least} up")
        return list(map(float, words))

    def rows(self, rows: int, count: int, what: str) -> Floats:
        return np.array([np.array(self.row(count, what)) for _ in range(rows)])

    def size(self, word: str) -> int:
        if not re.fullmatch("[0-9]{1,100}", word) or int(word) == 0:
            raise self.error(f"{word!r:.40} is no number of jobs or machines")
        return int(word)

    def end(self) -> None:
        for self.number, line in self._lines:  # noqa: B020
            raise self.error(f"{line!r:.40} follows the end of the instance")


def _vallada_ruiz(lines: Lines) -> dict[str, Any]:
    n, m = map(lines.size, lines.take("the sizes").split()[:2])
    check_size(n, m, m * n * n)
    lines.row(1, "the number of machines")
    processing = []
    for _ in range(n):
        pairs = lines.row(2 * m, "a job's pairs of machine and time")
        if sorted(pairs[::2]) != list(range(m)):
            raise lines.error(f"a job needs one time on each of the machines 0 to {m - 1}")
        processing.append(np.array(pairs[1::2])[np.argsort(pairs[::2])])
    lines.expect("SSD")
    setup = []
    for machine in range(m):
        lines.expect(f"M{machine}")
        setup.append(lines.rows(n, n, f"the setups of M{machine}"))
    return {"machines": m, "processing": np.array(processing).T, "setup": np.array(setup)}


def _rabadi(lines: Lines) -> dict[str, Any]:
    m, n = lines.size(lines.take("the machines")), lines.size(lines.take("the jobs"))
    check_size(n, m, m * n * n)
    processing = lines.rows(n, m, "a job's processing times").T
    setup = lines.rows(m * n, n, "a row of setups").reshape(m, n, n)
    initial = setup.diagonal(axis1=1, axis2=2).copy()
    setup[:, range(n), range(n)] = 0
    return {"machines": m, "processing": processing, "setup": setup, "initial_setup": initial}


def _cicirello(lines: Lines) -> dict[str, Any]:
    while not (line := lines.take("'Problem Size:'")).lower().startswith("problem size"):
        pass
    n = lines.size(line.partition(":")[2].strip())
    check_size(n, 1, n * n)
    while lines.take("the specification").lower().split() != ["begin", "problem", "specification"]:
        pass
    fields: dict[str, Any] = {"machines": 1}
    for key, title in (("processing", "Process Times"), ("weight", "Weights"), ("due", "Duedates")):
        lines.expect(f"{title}:")
        fields[key] = lines.rows(n, 1, f"one of the {title.lower()}")[:, 0]
    lines.expect("Setup Times:")
    setup, given = np.zeros((n + 1, n)), np.eye(n + 1, n, dtype=bool)  # row -1 is the start
    for _ in range(n * n):
        i, j, time = lines.row(3, "a setup", least=-1)
        place = int(i), int(j)
        if place != (i, j) or i >= n or not 0 <= j < n or time < 0 or given[place]:
            raise lines.error(f"the setup {i:g} {j:g} {time:g} is out of range or repeated")
        setup[place], given[place] = time, True
    lines.expect("End Problem Specification")
    return fields | {"setup": setup[:n], "initial_setup": setup[n]}


_FORMATS = (
    ("Cicirello", r"(?im)^\s*(problem size *:|begin problem specification)", _cicirello),
    (
        "Vallada and Ruiz",
        r"\A[0-9]+([ \t]+[0-9]+){1,2} *\t*\n\s*[0-9]+[ \t]*(\n|\Z)",
        _vallada_ruiz,
    ),
    ("Vallada and Ruiz", r"\A[0-9]+([ \t]+[0-9]+){1,2}\s*\Z", _vallada_ruiz),
    ("Rabadi", r"\A[0-9]+[ \t]*\n\s*[0-9]+[ \t]*(\n|\Z)", _rabadi),
)


def recognise(text: str) -> tuple[str, Callable[[Lines], dict[str, Any]]] | None:
    """The authors of a file's format, and the reader of the arguments of its `Instance`."""
    opening = text[:4000].lstrip()
    return next(((who, read) for who, form, read in _FORMATS if re.search(form, opening)), None)
