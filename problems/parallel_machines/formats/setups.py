"""Fits a table of setups to an order book's jobs.

A blank or a dash on the diagonal is 0, as is a list's missing pair of equal labels. Labels match
regardless of case and spaces, and 2.0 is 2.
"""

import math
from collections.abc import Sequence

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.errors import InputError, suggestion
from mobench.problems.parallel_machines.formats.headers import label, means_start
from mobench.problems.parallel_machines.formats.limits import check_size
from mobench.problems.parallel_machines.formats.places import within
from mobench.problems.parallel_machines.formats.setup_tables import SetupTable, is_nothing
from mobench.problems.parallel_machines.formats.times import Times
from mobench.tables import Cell

_MOST_REMEMBERED = 100_000


def read_setups(
    setups: SetupTable, names: Sequence[str], times: Times
) -> tuple[Floats, Floats | None]:
    """The times between the distinct `names`, and the initial ones if the table has any."""
    g, unit = len(names), setups.unit
    with within(setups.table.sheet):
        check_size(setups=g * g)
    index = {label(name): number for number, name in enumerate(names)}
    starts = _Starts(index)
    matrix = np.full((g + 1, g), np.nan)  # the last row is the start
    seen: dict[Cell, float] = {}
    for source, target, row, column in setups.entries():
        i, j = starts[source], index.get(target)
        if i is None or j is None:
            continue
        if (cell := row.cell(column)) in seen:
            value = seen[cell]
        elif not is_nothing(cell):
            value = times.length(row, column, unit)
            if len(seen) < _MOST_REMEMBERED:
                seen[cell] = value
        elif i == j:
            value = 0.0
        else:
            raise setups.table.error(row, column, f"give {_pair(names, i, j)}, if only as 0")
        if (known := matrix.item(i, j)) != value and not math.isnan(known):
            remedy = f"but {_pair(names, i, j)} was given as {known:g} before; keep one"
            raise setups.table.error(row, column, remedy)
        matrix[i, j] = value
    np.fill_diagonal(matrix[:g], np.nan_to_num(matrix.diagonal()))
    has_initial = not np.isnan(matrix[g]).all()
    _check_complete(setups, names, np.isnan(matrix[: g + has_initial]))
    return matrix[:g], matrix[g] if has_initial else None


class _Starts(dict[str, int | None]):
    """The rows of predecessors; a word for the start is one too, unless a family has that name."""

    def __init__(self, index: dict[str, int]) -> None:
        super().__init__(index)
        self.start = len(index)

    def __missing__(self, name: str) -> int | None:
        self[name] = self.start if means_start(name) else None
        return self[name]


def _pair(names: Sequence[str], i: int, j: int) -> str:
    source = repr(names[i]) if i < len(names) else "the start"
    return f"the changeover from {source} to {names[j]!r}"


def _check_complete(setups: SetupTable, names: Sequence[str], missing: np.ndarray) -> None:
    if count := int(missing.sum()):
        i, j = divmod(int(missing.argmax()), len(names))
        more = f", and {count - 1:,} more" if count > 1 else ""
        raise InputError(
            f"{setups.table.sheet}: {_pair(names, i, j)} is missing{more}; add it, if only as 0"
        )


def absent(name: str, setups: SetupTable) -> str:
    """The remedy for a job's label that the setups do not have."""
    hint = suggestion(name, sorted(setups.labels)[:1000])
    return f"{setups.table.sheet} has no changeovers for it; " + (
        hint or "add them, or name the column that they go by with --column family=HEADER"
    )
