"""Cuts a generation into chunks, so that a budget in seconds can end within it."""

import math
import os
from typing import Any

from pymoo.core.problem import LoopedElementwiseEvaluation


class Pace:
    """Sizes the chunks of an element-wise problem from the time that the last one took.

    A chunk is at most twice the largest so far, and should take at most a quarter of the time
    left. It is a whole number of rounds of a parallel runner, and at least one.
    """

    def __init__(self, runner: Any) -> None:
        stated = _workers(runner)
        self._width, self._learns = stated or 1, stated is None
        self._largest, self._each, self._quickest = 0, 0.0, math.inf

    def size(self, seconds_left: float) -> int:
        fitting = seconds_left / 4 / self._each if self._each else math.inf
        return max(1, int(min(2 * self._largest, fitting)) // self._width) * self._width

    def record(self, size: int, seconds: float) -> None:
        self._each = seconds / (math.ceil(size / self._width) * self._width)
        self._largest, self._quickest = max(self._largest, size), min(self._quickest, seconds)
        if self._learns and seconds < 1.5 * self._quickest:  # so all ran side by side
            self._width = max(self._width, size)


def _workers(runner: Any) -> int | None:
    """How many evaluations the runner makes at once, where it or its pool tells."""
    if runner is None or isinstance(runner, LoopedElementwiseEvaluation):
        return 1
    pool = getattr(getattr(runner, "starmap", None), "__self__", runner)
    for name in ("_processes", "n_jobs"):
        if isinstance(count := getattr(pool, name, None), int):
            return count if count > 0 else max(1, (os.cpu_count() or 1) + 1 + count)
    return None
