"""An annealer's move on real variables, with step sizes that adapt to the walk.

One size cannot serve all variables: some place a solution along the front, and want long steps,
while others set its distance from the front, and want ever shorter ones.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Index, Integers
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into, larger, random_index
from mobench.modelling.encodings.real import polynomial, propose, settled
from mobench.modelling.encodings.workspace import Space
from mobench.modelling.kernels import Kernels

_OWN_STEP, _POLYNOMIAL, _REDRAW, _ALONG_TRAIL = 0.3, 0.55, 0.7, 0.9
"""Cumulative shares of the kinds of move. The rest is the encoding's mutation."""
_GROW, _SHRINK = math.exp(0.6), math.exp(-0.2)
"""A size is steady when a quarter of its steps succeed."""
_LEAST, _FIRST, _GREATEST = 1e-20, 0.1, 0.5
_TAILS = 1.5
"""The deviation of the logarithm of a factor on each step."""
_TRAIL, _SPACING = 100, 5
"""The trail keeps so many solutions, one for every `_SPACING` moves a variable."""
_TRIED, _MOVES = range(2)


class Strides(NamedTuple):
    sizes: Floats
    """By variable, as a share of its range."""
    trail: Floats
    """Where the walk has stood. Differences between these follow its valleys, at their scale."""
    counts: Integers
    """The variable whose size made the candidate, or -1; and the moves so far."""


def new_strides(variables: int) -> Strides:
    return Strides(np.full(variables, _FIRST), np.zeros((_TRAIL, variables)), np.array([-1, 0]))


@kernel
def adapt(strides: Strides, success: bool) -> None:
    """A success is a candidate that was taken, or that entered the archive."""
    i = strides.counts[_TRIED]
    if i >= 0:
        size = strides.sizes[i] * (_GROW if success else _SHRINK)
        strides.sizes[i], strides.counts[_TRIED] = min(_GREATEST, larger(size, _LEAST)), -1


def forget_step(strides: Strides) -> None:
    """For a candidate that is dropped without an evaluation."""
    strides.counts[_TRIED] = -1


@kernel
def _extend_trail(strides: Strides, x: Floats) -> int:
    """Returns how many of its rows are filled."""
    spacing, moves = _SPACING * len(x), strides.counts[_MOVES]
    if moves % spacing == 0:
        copy_into(strides.trail[moves // spacing % _TRAIL], x)
    strides.counts[_MOVES] += 1
    return int(min(_TRAIL, moves // spacing + 1))


@kernel
def _along_trail(space: Space, x: Floats, trail: Floats, rows: int, rng: Any) -> bool:
    """Add 5% to all of a difference: between two rows of the trail, or between one and `x`."""
    one, other = trail[random_index(rows, rng)], trail[random_index(rows, rng)]
    factor, draw, changed = math.exp(-3 * rng.random()), rng.random(), False
    factor = -factor if draw < 0.25 else factor
    for i in space.free:
        before = x[i]
        x[i] = settled(space, i, x[i] + factor * (one[i] - (x[i] if draw < 0.5 else other[i])))
        changed |= x[i] != before
    return changed


@kernel
def _new_value(space: Space, i: Index, value: float, size: float, kind: float, rng: Any) -> float:
    width = space.high[i] - space.low[i]
    if kind < _OWN_STEP:
        step = rng.standard_normal() * math.exp(_TAILS * rng.standard_normal())
        return settled(space, i, value + size * step * width)
    if kind < _POLYNOMIAL:
        return polynomial(space, i, value, rng)
    return settled(space, i, space.low[i] + width * rng.random())


@kernel
def real_move(work: Any, given: tuple[Strides, np.random.Generator]) -> None:
    """In place of the encoding's `propose`. Wide steps never die out, as a basin may be wrong."""
    (strides, rng), space, x = given, work.space, work.candidate
    copy_into(x, work.current)
    rows, kind = _extend_trail(strides, x), rng.random()
    if kind < _REDRAW and len(space.free):
        i = space.free[random_index(len(space.free), rng)]
        x[i] = _new_value(space, i, x[i], strides.sizes[i], kind, rng)
        if x[i] != work.current[i]:
            strides.counts[_TRIED] = np.int64(i) if kind < _OWN_STEP else -1
            return
    elif kind < _ALONG_TRAIL and _along_trail(space, x, strides.trail, rows, rng):
        return
    propose(work, rng)


def real_move_of(kernels: Kernels) -> Callable[[Any, Any], None] | None:
    """None unless the kernels' move is the real encoding's own: a user's is never replaced."""
    return real_move if kernels.propose is propose else getattr(kernels, "real_move", None)
