"""The one annealing loop: propose, evaluate, archive, accept, cool.

A step is written in two halves, around the evaluation. `run` joins them many times a call.
Step by step, pymoo's `ask` is the first half and `tell` the second.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from mobench.annealing.escape import begin_descent, leaves
from mobench.annealing.real_moves import Strides, adapt
from mobench.annealing.rules import JUMP, LEAP, RESTART, STAY, TRESPASS, Position, Step, is_leap
from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.callbacks import call_python
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import larger
from mobench.modelling.kernels import Kernels
from mobench.search.front import Front

UNITS = ("auto", "raw", "percent")
_AUTO, _RAW, _PERCENT = range(3)


class Rule(NamedTuple):
    accept: Callable[[Step, Any, np.random.Generator], bool]
    steer: Callable[[Position, float, Any, np.random.Generator], int]
    tracks_solution: bool
    smoothing: bool


EVALUATE, START, PAUSE, WAITING = range(4)
FRESH = 2


class Call(NamedTuple):
    """What passes between the loop and the Python functions that it calls on a plain problem."""

    row: NDArray[Any]
    violation: Floats
    signals: Integers
    """EVALUATE: the `id` of a function that scores `row`, into `violation` and `Walk.candidate`.
    START: 0, or that of one which writes a start into `row`. PAUSE: whether to return after this
    step. WAITING: during an evaluation, `FRESH` for a start and 1 for a move; otherwise 0."""


class Walk(NamedTuple):
    """All that the loop changes. Arrays of one element are numbers that it can change in place."""

    position: Position
    candidate: Floats
    before: Floats
    after: Floats
    """With smoothing, the stand-ins for the current and the candidate's objectives."""
    delta: Floats
    samples: Integers
    """How many moves have contributed to each objective's scale."""
    steps: Integers
    failures: Integers
    """How many compiled evaluations have failed."""
    numbers: Integers
    unreported: NDArray[np.bool_]
    """The archive's arrays of these names."""
    call: Call
    strides: Strides
    escape: Any


class Cooling(NamedTuple):
    """Fixed for one call of the loop. Progress is `progress + rate * (steps - origin)`."""

    initial_temperature: float
    final_temperature: float
    log_cooling: float
    units: int
    warm_up: int
    """How many steps, the start included, are a random walk that samples the scales."""
    origin: int
    progress: float
    rate: float


class Loop(NamedTuple):
    propose: Callable[..., bool]
    decide: Callable[..., int]
    run: Callable[..., int]


@kernel
def _progress(walk: Walk, cooling: Cooling) -> float:
    return float(min(1.0, cooling.progress + cooling.rate * (walk.steps[0] - cooling.origin)))


@kernel
def _learn(walk: Walk, i: int, before: float, after: float) -> bool:
    """Add a change to the objective's scale, or answer False for a leap to or from a penalty."""
    scale = walk.position.scale
    typical = scale[i] if walk.samples[i] > 0 else min(abs(before), abs(after)) / 10
    if is_leap(before, after, typical):
        return False
    walk.samples[i] += 1
    mean = scale[i] if walk.samples[i] > 1 else 0.0
    scale[i] = mean + (abs(after - before) - mean) / walk.samples[i]
    return True


@kernel
def _learnt_on_penalties(scale: float, before: float, after: float) -> bool:
    """Whether a leap down has ended at a value that the scale dwarfs."""
    size = larger(abs(after), 1.0)
    return scale > 10 * LEAP * size and before > LEAP * size and after != 0


@kernel
def _measure(walk: Walk, cooling: Cooling, before: Floats, after: Floats) -> bool:
    """Express the move in the temperature's units, and learn the scales on the way.

    A scale is the mean size of the changes seen in the warm-up; where there were none, it is the
    first change afterwards. So it does not depend on the unit that the objective came in.
    Returns whether the move was left out for ending at a penalty.
    """
    scale, penalised = walk.position.scale, False
    for i in range(len(before)):
        change = after[i] - before[i]
        if cooling.units == _AUTO:
            if scale[i] > LEAP and _learnt_on_penalties(scale[i], before[i], after[i]):
                walk.samples[i], scale[i] = 0, 1.0
            if (walk.steps[0] < cooling.warm_up or walk.samples[i] == 0) and change != 0:
                penalised |= not _learn(walk, i, before[i], after[i]) and change > 0
            change /= scale[i]
        elif cooling.units == _PERCENT and change != 0:
            change = 100 * change / abs(before[i] if before[i] != 0 else change)
        walk.delta[i] = change
    return penalised


@kernel
def _has_failed(objectives: Floats, violation: float) -> bool:
    failed = math.isnan(violation)
    for i in range(len(objectives)):
        failed |= not abs(objectives[i]) < math.inf
    return failed


@kernel
def _waived(walk: Walk, violation: float) -> bool:
    """Whether the rule trespasses on this move. A failed evaluation is never put to it."""
    if not walk.escape[0]["trespassing"]:
        return False
    begin_descent(walk.escape[0])
    return bool(max(violation, walk.position.violation[0]) < math.inf)


@kernel
def _unsmoothed(work: Any, objectives: Floats, smoothed: Floats) -> None:
    """Stands in for a problem's `smooth` where there is none to call."""


@kernel
def _evaluate_in_python(walk: Walk, fresh: bool) -> float:
    signals = walk.call.signals
    signals[WAITING] = FRESH if fresh else 1
    call_python(signals[EVALUATE])
    signals[WAITING] = 0
    violation = float(walk.call.violation[0])
    if violation == math.inf or _has_failed(walk.candidate, violation):
        for i in range(len(walk.candidate)):
            walk.candidate[i] = math.nan  # as after `tell`
    return violation


@functools.lru_cache(maxsize=64)
def make_loop(
    kernels: Kernels,
    rule: Rule,
    offer: Callable[[Front, Floats, float], int],
    pair: bool,
    calls_python: bool,
    real_move: Callable[[Any, Any], None] | None,
) -> Loop:
    """Join a problem's kernels and an algorithm's rule into plain functions that also compile.

    `pair` promises two objectives, the usual case, so that the compiler unrolls loops over them.
    With `calls_python`, the walk's `Call` stands in for the kernels' `evaluate`. A `real_move`
    stands in for their `propose` after the warm-up, whose typical move is that of all algorithms.
    """
    restart, neighbour, evaluate, export, commit, load = kernels[:6]
    smoothing = rule.smoothing and kernels.smooth is not None
    smooth = kernels.smooth if kernels.smooth and smoothing else _unsmoothed
    adapts, adaptive = real_move is not None, cast(Any, real_move or neighbour)
    accept, steer, tracks_solution = jitable(rule.accept), jitable(rule.steer), rule.tracks_solution

    @kernel
    def propose(walk: Walk, cooling: Cooling, work: Any, state: Any, rng: Any) -> bool:
        """Make a candidate, and say whether it is a fresh start."""
        action = RESTART if walk.steps[0] == 0 else STAY
        if walk.steps[0] >= cooling.warm_up:
            action = steer(walk.position, _progress(walk, cooling), state, rng)
        walk.escape[0]["trespassing"] = action == TRESPASS
        if action == RESTART:
            begin_descent(walk.escape[0])
            if calls_python and walk.call.signals[START]:
                call_python(walk.call.signals[START])
                load(work, walk.call.row)
            else:
                restart(work, rng)
            return True
        if action == JUMP:
            load(work, walk.position.solution)
            smooth(work, walk.position.objectives, walk.before)
        if adapts and walk.steps[0] >= cooling.warm_up:
            adaptive(work, (walk.strides, rng))
        else:
            neighbour(work, rng)
        return False

    @kernel
    def decide(
        walk: Walk, cooling: Cooling, work: Any, state: Any, rng: Any, fresh: bool, violation: float
    ) -> int:
        """Archive the evaluated candidate, and move to it or not. Returns its slot, or -1."""
        here = walk.position
        slot = offer(here.front, walk.candidate, violation)
        if slot >= 0:
            export(work, here.solutions[slot])
            walk.numbers[slot], walk.unreported[slot] = walk.steps[0], True
        smooth(work, walk.candidate, walk.after)
        before = walk.before if smoothing else here.objectives
        after = walk.after if smoothing else walk.candidate
        penalised = False
        if not fresh and max(violation, here.violation[0]) < math.inf:
            penalised = _measure(walk, cooling, before, after)
        if fresh or ((violation > 0 or here.violation[0] > 0) and not _waived(walk, violation)):
            move = fresh or (
                here.violation[0] > 0
                and leaves(walk.escape[0], here.violation[0], violation, walk.delta)
            )
        elif walk.steps[0] < cooling.warm_up:
            move = not penalised
        else:
            step = Step(
                before,
                after,
                walk.delta,
                _progress(walk, cooling),
                slot >= 0,
                cooling.initial_temperature,
                cooling.final_temperature,
                cooling.log_cooling,
            )
            move = accept(step, state, rng)
        if adapts:
            adapt(walk.strides, move or slot >= 0)
        if move:
            if tracks_solution:
                export(work, here.solution)
            commit(work)
            here.violation[0] = violation
            for i in range(len(walk.candidate)):
                here.objectives[i], before[i] = walk.candidate[i], after[i]
        walk.steps[0] += 1
        return slot

    @kernel
    def run(walk: Walk, cooling: Cooling, work: Any, state: Any, rng: Any, steps: int) -> int:
        """Make `steps` steps, or fewer on a pause or a full archive, and return how many."""
        front = walk.position.front
        if pair:
            assert len(walk.candidate) == len(walk.delta) == len(walk.position.objectives) == 2
            assert len(walk.before) == len(walk.after) == front.points.shape[1] == 2
        for done in range(steps):
            if front.size[0] == len(front.slots) or (calls_python and walk.call.signals[PAUSE]):
                return done
            fresh = propose(walk, cooling, work, state, rng)
            if calls_python:
                export(work, walk.call.row)
                violation = _evaluate_in_python(walk, fresh)
            else:
                violation = evaluate(work, walk.candidate)
            if _has_failed(walk.candidate, violation):
                violation = math.inf
                walk.failures[0] += 1
            decide(walk, cooling, work, state, rng, fresh, violation)
        return steps

    return Loop(propose, decide, run)
