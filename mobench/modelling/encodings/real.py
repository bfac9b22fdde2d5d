"""Real variables: bounded SBX and polynomial mutation (Deb and Agrawal, 1995; Deb and Goyal, 1996).

The distributions are those of pymoo's `SBX(eta=15)` and `PM(prob=1, eta=20)`.
"""

import math
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats, Index
from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import copy_into, larger
from mobench.modelling.encodings.powers import power
from mobench.modelling.encodings.workspace import (
    Space,
    Variables,
    bounds_of,
    coins,
    new_kernels,
    new_space,
    skipped,
)

TYPE = np.float64
_ALIKE = 1e-14
"""Parents' values that differ by no more are not crossed."""


def space(problem: Problem) -> Space:
    return space_between(*bounds_of(problem, 1e300))


def space_between(low: Floats, high: Floats) -> Space:
    return new_space(low, high, whole=False, etas=(20, 15.0))


@kernel
def settled(space: Space, i: Index, value: float) -> float:
    """The nearest value that the variable may take."""
    value = larger(value, space.low[i])
    value = value if value < space.high[i] else space.high[i]
    return np.rint(value) if space.whole else value


@kernel
def _restart(work: Variables, rng: np.random.Generator) -> None:
    low, high = work.space.low, work.space.high
    for i in range(len(low)):
        work.candidate[i] = settled(work.space, i, low[i] + (high[i] - low[i]) * rng.random())


@kernel
def _raised(base: float, degree: int) -> float:
    """By squaring. Python's `**` and numba's differ in the last digit, and so would the runs."""
    result = 1.0
    while degree > 0:
        result *= base if degree & 1 else 1.0
        base, degree = base * base, degree >> 1
    return result


@kernel
def polynomial(space: Space, i: Index, value: float, rng: np.random.Generator) -> float:
    """A step of 1 - (u + (1 - u) far^(eta + 1))^(1 / (eta + 1)) times the range, up or down.

    `far` is the share of the range that lies in the other direction.
    """
    width, degree, draw = space.high[i] - space.low[i], space.mutation_eta + 1, 2 * rng.random() - 1
    far = (value - space.low[i] if draw > 0 else space.high[i] - value) / width
    u = 1 - abs(draw)
    step = 1 - (u + (1 - u) * _raised(far, degree)) ** (1 / degree)
    return settled(space, i, value + math.copysign(step * width, draw))


@kernel
def _mutated(space: Space, x: Any, share: float, rng: np.random.Generator) -> bool:
    changed, at = False, skipped(space, share, rng)
    while at < len(space.free):
        i = space.free[at]
        before = x[i]
        x[i] = polynomial(space, i, before, rng)
        changed |= x[i] != before
        at += 1 + skipped(space, 1.0, rng)
    return changed


@kernel
def mutate(work: Variables, x: Any, rng: np.random.Generator) -> None:
    _mutated(work.space, x, 1.0, rng)


@kernel
def propose(work: Variables, rng: np.random.Generator) -> None:
    """A mutation, given that it changes something."""
    copy_into(work.candidate, work.current)
    while len(work.space.free):
        if _mutated(work.space, work.candidate, work.space.any_picked, rng):
            return


@kernel
def _powered_spread(beyond: float, draw: float) -> float:
    """The spread to the power eta + 1, where the share `beyond` / 2 would pass the bound."""
    share = (1 - abs(draw)) * (2 - beyond)
    return share if share <= 1 else 1 / (2 - share)


@kernel
def _spread(values: Floats, draws: Floats, count: int, eta: float) -> None:
    """Measured from the parents' middle: turn parent / bound into child / parent."""
    if eta == 15:  # four squares and four square roots, which vector instructions can do
        for i in range(count):
            base = _powered_spread(values[i] ** 16, draws[i])
            values[i] = math.sqrt(math.sqrt(math.sqrt(math.sqrt(base))))
        return
    for i in range(count):
        values[i] = _powered_spread(power(values[i], eta + 1), draws[i])
    for i in range(count):
        values[i] = power(values[i], 1 / (eta + 1))


@kernel
def cross(
    work: Variables, one: Any, other: Any, first: Any, second: Any, rng: np.random.Generator
) -> None:
    """Each variable is crossed on the toss of a coin, and another coin deals out the two values."""
    space, count, bits = work.space, 0, 0
    for i in range(len(one)):
        bits = bits >> 1 if i & 31 else coins(rng)
        first[i], second[i] = one[i], other[i]
        # Listed in any case and counted if crossed: a branch here would be mispredicted.
        space.scratch[np.uint64(count)] = i
        count += bits & (abs(one[i] - other[i]) > _ALIKE) & (space.low[i] < space.high[i])
    for at in range(count):
        j = space.scratch[at]
        middle, half = 0.5 * (one[j] + other[j]), 0.5 * abs(one[j] - other[j])
        space.spreads[2 * at] = half / (middle - space.low[j])
        space.spreads[2 * at + 1] = half / (space.high[j] - middle)
        space.draws[2 * at] = space.draws[2 * at + 1] = 2 * rng.random() - 1
    _spread(space.spreads, space.draws, 2 * count, space.crossover_eta)
    for at in range(count):
        j, side = space.scratch[at], np.int64(space.draws[2 * at] > 0)
        middle, half = 0.5 * (one[j] + other[j]), (side - 0.5) * abs(one[j] - other[j])
        first[j] = settled(space, j, middle + half * space.spreads[np.uint64(2 * at + side)])
        second[j] = settled(space, j, middle - half * space.spreads[np.uint64(2 * at + 1 - side)])


KERNELS = new_kernels(_restart, propose, cross, mutate)
