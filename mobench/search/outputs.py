"""Remembers what a problem gave beside its objectives, for the solutions that may be looked at."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from mobench.compiling.arrays import Integers

_SLACK = 256
"""How many evaluations' outputs may wait to be forgotten, or as many as are kept."""


class Outputs:
    """A ledger by the number of the evaluation. Numbers only grow."""

    def __init__(self, always_kept: Callable[[], Integers]) -> None:
        self._always_kept = always_kept
        self._kept: dict[int, dict[str, Any]] = {}
        self._firsts: list[int] = []
        self._batches: list[dict[str, np.ndarray]] = []
        self._waiting = 0

    def __len__(self) -> int:
        return len(self._kept) + self._waiting

    def note(self, first_number: int, outputs: dict[str, np.ndarray]) -> None:
        """The outputs, by row, of the evaluations from `first_number` on."""
        if outputs:
            self._firsts.append(int(first_number))
            self._batches.append(outputs)
            self._waiting += len(next(iter(outputs.values())))

    def keep(self, numbers: Iterable[int] = ()) -> None:
        """Let all be forgotten but these and the archive's own. It is cheap to call often."""
        if self._waiting > max(_SLACK, len(self._kept)):
            wanted = {*map(int, numbers), *self._always_kept().tolist()}
            self._kept = {number: row for number in wanted if (row := self.of(number))}
            self._firsts, self._batches, self._waiting = [], [], 0

    def of(self, number: int) -> dict[str, Any]:
        """One evaluation's outputs; empty if it had none."""
        batch = bisect_right(self._firsts, number) - 1
        if batch < 0:
            return self._kept.get(number, {})
        row = number - self._firsts[batch]
        outputs = self._batches[batch].items()
        return {key: _own(values[row]) for key, values in outputs if row < len(values)}


def _own(value: Any) -> Any:
    """A view would hold its whole batch in memory."""
    return value.copy() if isinstance(value, np.ndarray) else value
