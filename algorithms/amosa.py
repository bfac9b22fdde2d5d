"""AMOSA: annealing on the amount by which a move is dominated."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.annealing import (
    RESTART,
    STAY,
    Annealer,
    Floats,
    Integers,
    Position,
    Shelf,
    Step,
    copy_into,
    extent,
    jitable,
    kernel,
    move_row,
    new_shelf,
    parameters,
    random_index,
    representatives,
    set_aside,
    take_up,
    temperature,
)

_GAMMA, _CLIMB, _LONGEST_START = 2, 20, 0.2
_SIZE, _STARTS_LEFT, _CLIMB_LEFT, _NEXT = range(4)
_NOTHING, _ADD = -1, -2
"""What `accept` leaves to `steer`, unless it is a row to go on from."""


class State(NamedTuple):
    members: Shelf
    """AMOSA's own bounded archive, which guides the search and is not its result."""
    seen: Floats
    """The members' objectives as `accept` sees them, which may be smoothed."""
    current: Floats
    """The same for the current solution; NaN until `accept` has seen it."""
    least: Floats
    greatest: Floats
    counts: Integers
    origin: Floats
    """The progress at which the start ended."""
    hard_limit: int
    multiplies: bool
    scaled: bool
    """Whether a typical move is known, by which to tell a penalty."""


@kernel
def _covers(a: Floats, b: Floats) -> bool:
    covers = True
    for j in range(len(a)):
        covers &= a[j] <= b[j]
    return covers


@kernel
def _amount(a: Floats, step: Step, state: State) -> float:
    """dom(a, y): the product of the differences that are not 0, each over its objective's range."""
    differences, ranges, differs = 1.0, 1.0, False
    for j in range(len(a)):
        x, y = step.before[j], step.after[j]
        if a[j] != y:
            differences *= abs(a[j] - y)
            ranges *= max(state.greatest[j], x, y) - min(state.least[j], x, y)
            differs = True
    return float(differences / ranges) if differs else 0.0


@kernel
def _dominators(step: Step, state: State) -> tuple[int, float, float, int]:
    """How many members dominate y, by what amount in all, and the least amount with its row."""
    count, total, least, nearest = 0, 0.0, math.inf, -1
    for row in range(state.counts[_SIZE]):
        member = state.seen[row]
        if _covers(member, step.after) and not _covers(step.after, member):
            amount = _amount(member, step, state)
            count, total = count + 1, total + amount
            if amount < least:
                least, nearest = amount, row
    return count, total, least, nearest


@kernel
def _measure_ranges(position: Position, state: State) -> None:
    for j in range(len(state.least)):
        scale = position.scale[j] if state.scaled else math.inf
        state.least[j], state.greatest[j] = extent(state.seen, state.counts[_SIZE], j, scale)


@kernel
def _move(state: State, source: int, target: int) -> None:
    move_row(state.members, source, target)
    copy_into(state.seen[target], state.seen[source])


@jitable
def _cluster(position: Position, state: State) -> None:
    """Down to the hard limit, on objectives that are scaled by their ranges."""
    scaled, size = state.seen[: state.counts[_SIZE]].copy(), 0
    for j in range(len(state.least)):
        span = state.greatest[j] - state.least[j]
        for row in range(len(scaled)):
            scaled[row, j] = scaled[row, j] / span if span > 0 else 0.0
    for row, stays in enumerate(representatives(scaled, state.hard_limit)):
        if stays:
            _move(state, row, size)
            size += 1
    state.counts[_SIZE] = size
    _measure_ranges(position, state)


@kernel
def _add(position: Position, state: State) -> None:
    counts = state.counts
    if math.isnan(state.current[0]):
        copy_into(state.current, position.objectives)
    for row in range(counts[_SIZE]):
        if _covers(state.seen[row], state.current):
            return
    for row in range(counts[_SIZE] - 1, -1, -1):
        if _covers(state.current, state.seen[row]):
            counts[_SIZE] -= 1
            _move(state, counts[_SIZE], row)
    set_aside(state.members, counts[_SIZE], position)
    copy_into(state.seen[counts[_SIZE]], state.current)
    counts[_SIZE] += 1
    _measure_ranges(position, state)


class AMOSA(Annealer):
    """Annealing on the amount by which the current solution and the archive dominate a move.

    Bandyopadhyay, Saha, Maulik and Deb (2008). A move that is dominated by a mean amount D is taken
    with P = 1 / (1 + exp(D / T)). Amounts are shares of the objectives' ranges, whatever `units`.

    Args:
        hard_limit, soft_limit: its own archive is clustered to the first when it passes the second.
        exponent: "divided" as above, or "multiplied" for exp(D T), under which cooling raises P.
        options: those of `Annealer`.
    """

    temperatures = (1e-3, 1e-9)
    smooths = True
    tracks_solution = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-6,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "hard_limit": {"low": 10, "high": 300, "log": True},
        "soft_limit": {"low": 1.2, "high": 4.0, "log": True, "times": "hard_limit"},
    }

    def __init__(
        self,
        hard_limit: int = 100,
        soft_limit: int = 200,
        *,
        exponent: str = "divided",
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.hard_limit = parameters.count("hard_limit", hard_limit)
        self.soft_limit = parameters.count("soft_limit", soft_limit)
        if soft_limit < hard_limit:
            raise InputError(f"hard_limit {hard_limit} is above soft_limit {soft_limit}")
        self.exponent = parameters.choice("exponent", exponent, ("divided", "multiplied"))

    def new_state(self, problem: Problem, rng: np.random.Generator) -> State:
        return State(
            members=new_shelf(problem, self.soft_limit + 1),
            seen=np.zeros((self.soft_limit + 1, problem.n_obj)),
            current=np.full(problem.n_obj, math.nan),
            least=np.full(problem.n_obj, math.inf),
            greatest=np.full(problem.n_obj, -math.inf),
            counts=np.array([0, _GAMMA * self.soft_limit, _CLIMB, _NOTHING], dtype=np.int64),
            origin=np.zeros(1),
            hard_limit=self.hard_limit,
            multiplies=self.exponent == "multiplied",
            scaled=self.units == "auto",
        )

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: State, rng: np.random.Generator) -> int:
        counts = state.counts
        starting, due = counts[_STARTS_LEFT] > 0, counts[_NEXT]
        if starting and counts[_CLIMB_LEFT] > 0:
            counts[_CLIMB_LEFT] -= 1
            return STAY
        counts[_NEXT] = _NOTHING
        if (starting or due == _ADD or counts[_SIZE] == 0) and position.violation[0] <= 0:
            _add(position, state)
        if starting:
            counts[_STARTS_LEFT] = counts[_STARTS_LEFT] - 1 if progress < _LONGEST_START else 0
            counts[_CLIMB_LEFT], state.origin[0] = _CLIMB, min(progress, _LONGEST_START)
        started = starting and counts[_STARTS_LEFT] == 0
        if counts[_SIZE] > (state.hard_limit if started else len(state.seen) - 1):
            _cluster(position, state)
        state.current[0] = math.nan
        if counts[_STARTS_LEFT] > 0:
            return RESTART
        if started and counts[_SIZE] > 0:
            due = random_index(counts[_SIZE], rng)
        return take_up(state.members, due, position) if due >= 0 else STAY

    @staticmethod
    @kernel
    def accept(step: Step, state: State, rng: np.random.Generator) -> bool:
        no_better = _covers(step.before, step.after)  # case 1
        better = not no_better and _covers(step.after, step.before)  # case 3
        if state.counts[_STARTS_LEFT] > 0:
            copy_into(state.current, step.after if better else step.before)
            return better
        heat = temperature(step, (step.progress - state.origin[0]) / (1 - state.origin[0]))
        heat = 1 / heat if state.multiplies else heat
        draw, own = rng.random(), _amount(step.before, step, state) if no_better else 0.0
        # The members can only raise the sum, so most moves are refused without a look at them.
        if no_better and draw * (2 + own / (heat * (state.counts[_SIZE] + 1))) >= 1:
            return False
        count, total, least, nearest = _dominators(step, state)
        if count == 0 and not no_better:  # 2b, 2c, 3b, 3c
            state.counts[_NEXT] = _ADD
            copy_into(state.current, step.after)
            return True
        if better:  # 3a
            state.counts[_NEXT] = nearest if draw * (1 + math.exp(-least)) < 1 else _NOTHING
            return True
        mean = (own + total) / (count + no_better)  # 1, 2a
        return mean < 37 * heat and draw * (1 + math.exp(mean / heat)) < 1
