"""How far a run has come, by its evaluations or by the clock, and so how it cools."""

import math
import time
from typing import Any

from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_time import TimeBasedTermination

from mobench.annealing.loop import UNITS, Cooling
from mobench.search.budget import cut_to_budget, evaluation_limit

WARM_UP = 100
"""Moves that sample the scales; a tenth of the budget where that is less."""

_WARM_UP_SHARE = 0.1
_READINGS = 100
"""How often in a time limit, at the least, a run of slow evaluations sets its cooling anew."""


class Schedule:
    """Reads the annealer's termination each time, since a user may replace it in mid-run."""

    def __init__(self, annealer: Any) -> None:
        self.annealer, self._longest_warm_up = annealer, 1 + WARM_UP

    @property
    def _timed(self) -> bool:
        return isinstance(self.annealer.termination, TimeBasedTermination)

    def cooling(self, steps: int) -> Cooling:
        annealer = self.annealer
        first, last = annealer.initial_temperature, annealer.final_temperature
        plain = isinstance(annealer.termination, MaximumFunctionCallTermination)
        limit = evaluation_limit(annealer.termination) if plain else math.inf
        span = int(limit) if limit < math.inf else annealer.horizon
        warm_up = min(self._longest_warm_up, 1 + span // 10) if annealer.units == "auto" else 1
        origin, progress, rate = warm_up, 0.0, 1 / max(1, span - warm_up)
        if self._timed and steps:
            origin, progress = steps, self._time_spent()
            rate = progress / origin
        units = UNITS.index(annealer.units)
        return Cooling(first, last, math.log(last / first), units, warm_up, origin, progress, rate)

    def _time_spent(self) -> float:
        """As a share of a time limit, or 0 under any other termination."""
        if not self._timed:
            return 0.0
        seconds = max(0.0, time.time() - self.annealer.start_time)
        return float(seconds / self.annealer.termination.max_time)

    def is_spent(self, steps: int) -> bool:
        return steps >= evaluation_limit(self.annealer.termination) or self._time_spent() >= 1

    def cut_warm_up(self, steps: int) -> None:
        """Between steps only, because a rule counts on `steer` before each `accept`."""
        if steps < self._longest_warm_up and self._time_spent() >= _WARM_UP_SHARE:
            self._longest_warm_up = steps

    def next_reading(self) -> float | None:
        """Under a time limit, the `time.time()` at which a loop that sees the clock pauses."""
        if not self._timed:
            return None
        share = (math.floor(self._time_spent() * _READINGS) + 1) / _READINGS
        return float(self.annealer.start_time + share * self.annealer.termination.max_time)

    def within_budget(self, wanted: int, steps: int) -> int:
        return cut_to_budget(wanted, self.annealer.termination, steps)

    def within_time(self, wanted: int, steps: int) -> int:
        """For a loop that sees no clock. The rate is extrapolated, so it at most doubles a run."""
        if not self._timed:
            return wanted
        spent = self._time_spent()
        rate = steps / spent if spent else steps
        if steps < self._longest_warm_up:
            fitting = min(self._longest_warm_up - steps, rate * (_WARM_UP_SHARE - spent))
        else:
            fitting = min(steps, rate * (1 - spent))
        return int(max(1, min(wanted, fitting)))
