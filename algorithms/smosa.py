"""SMOSA: one chain with no weights, which keeps returning to isolated members of the archive."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench.annealing import (
    STAY,
    Annealer,
    Floats,
    Integers,
    Position,
    Step,
    cooled_metropolis,
    jitable,
    kernel,
    larger,
    metropolis,
    parameters,
    random_index,
    take_up_archived,
)

# The authors' N_T1, N_T2, N_A, r_B and r_I, N_Bmin, and A_min.
_WALK, _STAGE, _ACCEPTANCES, _DECAY, _LEAST_INTERVAL, _FEWEST_BASES = 1000, 500, 200, 0.9, 10, 4
_SINCE_RETURN, _INTERVAL, _DRAWN, _OUTDATED, _HOLD, _STEPS, _ACCEPTED, _STAGES = range(8)
_MANY = 256
"""Ranking the archive takes a pass over it. So each four members beyond these make a draw of bases
hold one step longer, whatever enters meanwhile."""


class State(NamedTuple):
    adaptive: bool
    first_interval: int
    counts: Integers
    share: Floats
    """phi: how much of the archive may be a base. The interval between returns shrinks with it."""
    bases: Integers
    """Rows of the archive, drawn ahead."""
    temperatures: Floats
    mean: Floats
    squares: Floats
    """Of the points accepted since the last cooling, about their mean."""


@kernel
def _nth_greatest(values: Floats, n: int) -> float:
    """Counting from 0, by Hoare's selection, which reorders the values."""
    first, last = 0, len(values) - 1
    while first < last:
        pivot, i, j = values[n], first, last
        while i <= j:
            while values[i] > pivot:
                i += 1
            while values[j] < pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        first, last = i if j < n else first, j if n < i else last
    return float(values[n])


@kernel
def _isolate(column: Floats, isolation: Floats) -> int:
    """Add one objective's part of each isolation, and return its best row.

    A point's summed squared distance to all others grows with its distance to their mean.
    """
    best, least, greatest, total = 0, math.inf, -math.inf, 0.0
    for row in range(len(column)):
        if column[row] < least:
            best, least = row, column[row]
        greatest, total = larger(greatest, column[row]), total + column[row]
    mean, span = total / len(column), greatest - least
    if span > 0:
        for row in range(len(column)):
            isolation[row] += ((column[row] - mean) / span) ** 2
    return best


@jitable
def _candidates(points: Floats, share: float) -> Integers:
    """The most isolated rows, of equals the first, and the best in each objective."""
    isolation, rows = np.zeros(len(points)), np.zeros(len(points), dtype=np.int64)
    for j in range(points.shape[1]):
        rows[_isolate(points[:, j], isolation)] = 1
    wanted = min(len(points), max(_FEWEST_BASES, round(share * len(points))))
    bar, count = _nth_greatest(isolation.copy(), wanted - 1), 0
    for row in range(len(points)):
        wanted -= isolation[row] > bar
    for row in range(len(points)):
        wanted -= isolation[row] == bar
        if rows[row] or isolation[row] > bar or (isolation[row] == bar and wanted >= 0):
            rows[count], count = row, count + 1
    return rows[:count]


@jitable
def _draw_bases(points: Floats, state: State, rng: np.random.Generator) -> None:
    counts, rows = state.counts, _candidates(points, state.share[0])
    counts[_OUTDATED], counts[_HOLD] = 0, max(0, len(points) - _MANY) // 4
    counts[_DRAWN] = min(len(state.bases), 32 + counts[_HOLD] // _LEAST_INTERVAL)
    for i in range(counts[_DRAWN]):
        state.bases[i] = rows[random_index(len(rows), rng)]


@kernel
def _narrow(state: State, progress: float, members: int) -> None:
    """Shrink the interval and the list of bases."""
    before = state.share[0]
    paced = math.pow(_LEAST_INTERVAL / state.first_interval, progress)
    state.share[0] = before * _DECAY if state.adaptive else paced
    state.counts[_INTERVAL] = max(_LEAST_INTERVAL, round(state.first_interval * state.share[0]))
    if round(state.share[0] * members) != round(before * members):
        state.counts[_OUTDATED] = 1


@kernel
def _next_base(position: Position, state: State, rng: np.random.Generator) -> int:
    counts, members = state.counts, position.front.size[0]
    counts[_HOLD] -= counts[_SINCE_RETURN]
    due = counts[_DRAWN] == 0 or (counts[_OUTDATED] == 1 and counts[_HOLD] <= 0)
    if due or state.bases[counts[_DRAWN] - 1] >= members:
        _draw_bases(position.front.points[:members], state, rng)
    counts[_DRAWN] -= 1
    return int(state.bases[counts[_DRAWN]])


@kernel
def _adapt(step: Step, state: State, accepted: bool) -> None:
    """T = sigma after the walk; then T <- T max(0.5, exp(-0.7 T / sigma)) after each stage."""
    counts = state.counts
    counts[_STEPS] += 1
    if accepted:
        counts[_ACCEPTED] += 1
        for j in range(len(step.after)):
            gap = step.after[j] - state.mean[j]
            state.mean[j] += gap / counts[_ACCEPTED]
            state.squares[j] += gap * (step.after[j] - state.mean[j])
    walking = counts[_STAGES] == 0
    if counts[_STEPS] < (_WALK if walking else _STAGE) and (
        walking or counts[_ACCEPTED] < _ACCEPTANCES
    ):
        return
    for j in range(len(step.after)):
        sigma, old = math.sqrt(state.squares[j] / max(1, counts[_ACCEPTED])), state.temperatures[j]
        if walking:
            state.temperatures[j] = sigma if sigma > 0 else 1.0
        else:  # never to 0, where an unchanged objective would give 0 / 0
            factor = max(0.5, math.exp(-0.7 * old / sigma)) if sigma > 0 else 0.5
            state.temperatures[j] = max(1e-200, old * factor)
        state.mean[j] = state.squares[j] = 0.0
    counts[_STEPS] = counts[_ACCEPTED] = 0
    counts[_STAGES] += 1


class SMOSA(Annealer):
    """One chain with no weights, which keeps returning to isolated members of the archive.

    Suppapitnarm, Seffen, Parks and Clarkson (2000). A move that enters the archive is taken, and
    any other with P = min(1, exp(-sum_j d_j / T_j)).

    Args:
        schedule: "paced" spans the budget with the cooling, and with the returns, which grow more
            frequent and more choosy. "adaptive" is the authors': it follows the spread of the
            accepted points, and ignores the budget and the given temperatures.
        return_interval: steps between returns to base, at first. It shrinks to 10. By default
            100,000 when paced, and the authors' 1,000 when adaptive.
        options: those of `Annealer`.
    """

    temperatures = (0.1, 0.001)
    smooths = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-4,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "return_interval": {"low": 10, "high": 1_000_000, "log": True},
    }

    def __init__(
        self, schedule: str = "paced", *, return_interval: int | None = None, **options: Any
    ) -> None:
        super().__init__(**options)
        self.schedule = parameters.choice("schedule", schedule, ("paced", "adaptive"))
        if return_interval is None:
            return_interval = 2 * _STAGE if schedule == "adaptive" else 100_000
        self.return_interval = parameters.count("return_interval", return_interval, _LEAST_INTERVAL)

    def new_state(self, problem: Problem, rng: np.random.Generator) -> State:
        adaptive, counts = self.schedule == "adaptive", np.zeros(8, dtype=np.int64)
        counts[_INTERVAL] = _WALK if adaptive else self.return_interval
        bases, moments = np.zeros(8192, dtype=np.int64), np.zeros((3, problem.n_obj))
        return State(
            adaptive, self.return_interval, counts, np.ones(1), bases, *map(np.copy, moments)
        )

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: State, rng: np.random.Generator) -> int:
        counts, members = state.counts, position.front.size[0]
        if position.violation[0] > 0:  # the archive may then change with no call of `accept`
            counts[_DRAWN] = 0
        if not state.adaptive and counts[_STEPS] % 64 == 0:
            _narrow(state, progress, members)
        counts[_STEPS] += not state.adaptive
        counts[_SINCE_RETURN] += 1
        if counts[_SINCE_RETURN] <= counts[_INTERVAL] or position.front.violation[0] > 0:
            return STAY
        base, counts[_SINCE_RETURN] = _next_base(position, state, rng), 1
        if state.adaptive:
            _narrow(state, progress, members)
        return take_up_archived(base, position)

    @staticmethod
    @kernel
    def accept(step: Step, state: State, rng: np.random.Generator) -> bool:
        if step.archived:
            state.counts[_OUTDATED] = 1
        cost = 0.0
        if not state.adaptive:
            for j in range(len(step.delta)):
                cost += step.delta[j]
            return step.archived or cooled_metropolis(cost, step, step.progress, rng)
        if state.counts[_STAGES] > 0:
            for j in range(len(step.delta)):
                cost += (step.after[j] - step.before[j]) / state.temperatures[j]
        accepted = step.archived or metropolis(cost, 1.0, rng)
        _adapt(step, state, accepted)
        return accepted
