"""The neighbourhood: swap, insert, block swap and block move, within and between machines.

All four exchange two blocks of consecutive jobs. For a swap both have one job; for an insertion or
a block move the second is empty, and marks a gap. The first block begins at a random job. The
second begins anywhere or, in an aimed move, where that job is likely to suit.
"""

import numpy as np

from mobench.modelling import Index, Integers, kernel, order_crossover, shuffle
from mobench.problems.parallel_machines.compiled.evaluation import (
    Floor,
    describe_side,
    load,
    row_start,
)
from mobench.problems.parallel_machines.compiled.move_tables import (
    AIM,
    ALIGN,
    ANYWHERE,
    FOLLOW,
    PICKS,
    REACH,
    STRETCH,
)

_TRIES = 6


@kernel
def restart(floor: Floor, rng: np.random.Generator) -> None:
    shuffle(floor.variables, rng)
    load(floor, floor.variables)


@kernel
def _within(floor: Floor, machine: Index, i: Index, a: Index, j: Index, b: Index) -> None:
    """Exchange the `a` jobs from position i with the `b` jobs from j, where i + a <= j."""
    own = row_start(floor, machine)
    cuts = (i, i + b, j + b - a, j + b)
    shifts = (own + j - i, own + a - b, own + i - j + a - b, own)
    describe_side(floor, 0, machine, floor.sizes[machine], cuts, shifts)
    floor.touched[1] = len(floor.sizes) - 2


@kernel
def _receive(
    floor: Floor, side: int, machine: Index, i: Index, a: Index, source: Index, b: Index
) -> None:
    """Replace the machine's `a` jobs from position i by the `b` jobs from `floor.jobs[source]`."""
    rest = row_start(floor, machine) + a - b
    cuts, shifts = (i, i + b, i + b, i + b), (source - i, rest, rest, rest)
    describe_side(floor, side, machine, floor.sizes[machine] - a + b, cuts, shifts)


@kernel
def _pick(choice: bool | np.bool_, one: Index, other: Index) -> np.int64:
    """`one if choice else other`, without a branch, which would be mispredicted."""
    return np.int64(other) + ((np.int64(one) - np.int64(other)) & -np.int64(choice))


@kernel
def _partner_at_home(floor: Floor, job: Index, pick: int) -> int:
    """The first of a few partners to stand on the machine where it suits the job, or -1."""
    for attempt in range(_TRIES):
        tried = np.uint32((pick + attempt) % PICKS)
        if floor.machine_of[floor.moves.anchors[job, tried]] == floor.moves.homes[job, tried]:
            return (pick + attempt) % PICKS
    return -1


@kernel
def _target(floor: Floor, job: Index, kind: Index, gap: bool, bits: int) -> tuple[Index, np.int64]:
    """The machine and position of the second block, from 21 random bits."""
    moves, (m, n) = floor.moves, floor.shop.processing.shape
    aim, pick = moves.kinds[kind, AIM], bits & (PICKS - 1)
    if moves.by_machine and aim == FOLLOW:
        found = _partner_at_home(floor, job, pick)
        aim, pick = (aim, found) if found >= 0 else (ALIGN, pick)
    aimed = moves.anchors[job, np.uint32(pick + PICKS * (aim == ALIGN))]
    anchor = np.uint32(_pick(aim == ANYWHERE, bits * (n + gap * m) >> 21, aimed))
    machine = floor.machine_of[anchor]
    aligned = floor.position_of[job] + ((((bits >> 5) & 7) - 3) & moves.kinds[kind, REACH])
    position = _pick(aim == ALIGN, aligned, floor.position_of[anchor] + np.int64(aim == FOLLOW))
    return machine, min(max(position, np.int64(0)), np.int64(floor.sizes[machine]))


@kernel
def propose(floor: Floor, rng: np.random.Generator) -> None:
    """Draw one of the four moves. A draw that would change nothing is repeated."""
    moves, (m, n) = floor.moves, floor.shop.processing.shape
    while n + m > 2:
        # A draw costs a tenth of a step, so one gives all: 12 bits of shape, and two places.
        bits = int(rng.random() * 2**53)
        swap, block, kind = bits & 1, (bits >> 1) & 1, np.uint32((bits >> 2) & 15)
        a = 1 + block * (moves.lengths[(bits >> 6) & 7] - 1) + moves.kinds[kind, STRETCH]
        b = swap * (1 + block * (moves.lengths[(bits >> 9) & 7] - 1)) + moves.kinds[kind, STRETCH]
        job = np.uint32(((bits >> 12) & (2**20 - 1)) * n >> 20)
        first, i = floor.machine_of[job], np.int64(floor.position_of[job])
        second, j = _target(floor, job, kind, b == 0, bits >> 32)
        a, b = min(a, floor.sizes[first] - i), min(b, floor.sizes[second] - j)
        if first != second:
            _receive(floor, 0, first, i, a, row_start(floor, second) + j, b)
            _receive(floor, 1, second, j, b, row_start(floor, first) + i, a)
            return
        i, a, j, b = min(i, j), _pick(j < i, b, a), max(i, j), _pick(j < i, a, b)
        a = min(a, j - i)
        if j - i > _pick(b == 0, a, 0):
            _within(floor, first, i, a, j, b)
            return


@kernel
def _number_separators(variables: Integers, jobs: int) -> None:
    """They rise from left to right, so that one schedule has one encoding."""
    separator = jobs
    for i in range(len(variables)):
        value = variables[i]
        variables[i] = _pick(value < jobs, value, separator)
        separator += value >= jobs


@kernel
def cross(
    floor: Floor,
    one: Integers,
    other: Integers,
    first: Integers,
    second: Integers,
    rng: np.random.Generator,
) -> None:
    order_crossover(one, other, first, second, floor.variables, rng)
    _number_separators(first, len(floor.shop.family))
    _number_separators(second, len(floor.shop.family))
