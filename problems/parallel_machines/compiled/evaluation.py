"""A schedule with its running totals, and one candidate that differs on at most two machines.

Every evaluation goes through `_append`, whether of a whole schedule or of a move. Totals are
carried forward and never subtracted, so the two agree to the last digit.
"""

from typing import NamedTuple

import numpy as np

from mobench.modelling import Floats, Index, Integers, kernel, larger
from mobench.problems.parallel_machines.compiled.instance_arrays import (
    COMPLETION,
    END,
    SETUP,
    TARDINESS,
    TARDY,
    WEIGHTED,
    WORST,
    Indices,
    Shop,
)
from mobench.problems.parallel_machines.compiled.move_tables import Moves

_TOTALS = 8  # seven objectives, padded to a cache line
_PIECES = 4
_IDLE: tuple[float, ...] = (0.0,) * 7


class Floor(NamedTuple):
    """The candidate's two sides are described piece by piece, and written out only if kept."""

    shop: Shop
    moves: Moves
    setups: Floats
    """Those of the shop, in one dimension."""
    jobs: Indices
    """A row of n + 1 places for each machine, and then one for each side."""
    sizes: Indices
    """How many jobs each row has."""
    totals: Floats
    """By place, then objective: of the jobs before that place."""
    setup_rows: Indices
    """By place: where the setups after the job before it begin."""
    finals: Floats
    """By row, then objective: of all its jobs."""
    sums: Floats
    """For each objective, the sum over the candidate's machines."""
    machine_of: Indices
    """By job; the entries from n up stand for the end of each machine."""
    position_of: Indices
    touched: Indices
    """The machine of each side, or m where the side is not in use."""
    cuts: Indices
    """For each side, the positions at which its four pieces begin; before them, nothing changes."""
    shifts: Integers
    """For each side and piece, what to add to a position to find its job in `jobs`."""
    leaps: Integers
    """By position: how the shift changes there, while a side is run or exported. Otherwise 0."""
    variables: Integers
    """Scratch, for a random schedule or a crossover."""
    stride: int
    """1, unknown to the compiler, which would unroll a loop that is too short to gain by it."""


def new_floor(shop: Shop, moves: Moves) -> Floor:
    m, n = shop.processing.shape
    setup_rows = np.zeros(m * (n + 1), dtype=np.uint32)
    setup_rows[:: n + 1] = shop.initial_row * shop.setups.shape[1]
    return Floor(
        shop=shop,
        moves=moves,
        setups=shop.setups.ravel(),
        jobs=np.zeros((m + 2) * (n + 1), dtype=np.uint32),
        sizes=np.zeros(m + 2, dtype=np.uint32),
        totals=np.zeros(m * (n + 1) * _TOTALS),
        setup_rows=setup_rows,
        finals=np.zeros((m + 2) * _TOTALS),
        sums=np.zeros(_TOTALS),
        machine_of=np.concatenate([np.zeros(n), np.arange(m)]).astype(np.uint32),
        position_of=np.zeros(n + m, dtype=np.uint32),
        touched=np.full(2, m, dtype=np.uint32),
        cuts=np.zeros(2 * _PIECES, dtype=np.uint32),
        shifts=np.zeros(2 * _PIECES, dtype=np.int64),
        leaps=np.zeros(n + m + 1, dtype=np.int64),
        variables=np.zeros(n + m - 1, dtype=np.int64),
        stride=1,
    )


@kernel
def row_start(floor: Floor, row: Index) -> Index:
    return row * (len(floor.shop.family) + 1)


@kernel
def describe_side(
    floor: Floor,
    side: int,
    machine: Index,
    count: Index,
    cuts: tuple[Index, ...],
    shifts: tuple[Index, ...],
) -> None:
    """Give the candidate a machine of `count` jobs, pieced together from the current schedule."""
    floor.touched[side] = machine
    floor.sizes[len(floor.sizes) - 2 + side] = count
    for piece in range(_PIECES):
        floor.cuts[_PIECES * side + piece] = cuts[piece]
        floor.shifts[_PIECES * side + piece] = shifts[piece]


@kernel
def _total(place: Index, objective: int) -> Index:
    return np.uint64(place * _TOTALS + objective)


@kernel
def _write(totals: Floats, place: Index, values: tuple[float, ...], all_totals: bool) -> None:
    totals[_total(place, END)], totals[_total(place, TARDINESS)] = values[0], values[1]
    if all_totals:
        totals[_total(place, WEIGHTED)], totals[_total(place, WORST)] = values[2], values[3]
        totals[_total(place, TARDY)], totals[_total(place, COMPLETION)] = values[4], values[5]
        totals[_total(place, SETUP)] = values[6]


@kernel
def _append(
    floor: Floor,
    machine: Index,
    job: Index,
    setup_row: Index,
    values: tuple[float, ...],
    all_totals: bool,
) -> tuple[np.int64, tuple[float, ...]]:
    """A machine's row of setups and its totals, after one more job."""
    end, tardiness, weighted, worst, tardy, completion, setups = values
    shop = floor.shop
    family, processing = shop.family[job], shop.processing[machine, job]
    setup = floor.setups[np.uint64(setup_row + family)]
    earliest = shop.release[job] + processing
    if all_totals:
        earliest += shop.waits * setup
    end = larger(end + (setup + processing), earliest)
    late = larger(end - shop.due[job], 0.0)
    tardiness += late
    if all_totals:
        weighted += shop.weight[job] * late
        worst = larger(worst, late)
        tardy += late > 0
        completion += end
        setups += setup
    following = (np.int64(shop.matrix_row[machine]) + family) * shop.setups.shape[1]
    return following, (end, tardiness, weighted, worst, tardy, completion, setups)


@kernel
def _run_machine(floor: Floor, side: int, all_totals: bool, keep: bool) -> None:
    """Find a side's totals, from its first change on.

    Most candidates are refused, so nothing is stored on the way unless the side is to be kept.
    """
    totals, first = floor.totals, _PIECES * side
    machine, position = floor.touched[side], np.int64(floor.cuts[first])
    row = np.uint32(len(floor.sizes) - 2 + side)
    count, own = floor.sizes[row], row_start(floor, machine)
    old = own + position
    end, tardiness = totals[_total(old, END)], totals[_total(old, TARDINESS)]
    weighted, worst = totals[_total(old, WEIGHTED)], totals[_total(old, WORST)]
    tardy, completion = totals[_total(old, TARDY)], totals[_total(old, COMPLETION)]
    setups = totals[_total(old, SETUP)]
    values: tuple[float, ...] = (end, tardiness, weighted, worst, tardy, completion, setups)
    setup_row, shift = np.int64(floor.setup_rows[np.uint64(old)]), floor.shifts[first]
    # One loop for all pieces, since the end of each would be a mispredicted branch.
    for piece in range(first + 1, first + _PIECES):
        floor.leaps[floor.cuts[piece]] += floor.shifts[piece] - floor.shifts[piece - 1]
    while position != count:
        shift += floor.leaps[np.uint64(position)]
        job = floor.jobs[np.uint64(position + shift)]
        setup_row, values = _append(floor, machine, job, setup_row, values, all_totals)
        if keep:
            floor.jobs[np.uint64(row_start(floor, row) + position)] = job
            floor.setup_rows[np.uint64(own + position + 1)] = setup_row
            _write(totals, own + position + 1, values, all_totals)
        position += floor.stride
    for piece in range(first + 1, first + _PIECES):
        floor.leaps[floor.cuts[piece]] = 0
    _write(floor.finals, machine if keep else row, values, all_totals)


@kernel
def _run_sides(floor: Floor, keep: bool) -> None:
    side = 0
    while side < 2 and floor.touched[side] < len(floor.sizes) - 2:
        # Constants, so that the compiler makes a lean copy of the loop for the usual objectives.
        if floor.shop.all_totals:
            _run_machine(floor, side, True, keep)
        else:
            _run_machine(floor, side, False, keep)
        side += 1


@kernel
def commit(floor: Floor) -> None:
    m, n = floor.shop.processing.shape
    _run_sides(floor, True)
    side = 0
    while side < 2 and floor.touched[side] < m:
        machine, row = floor.touched[side], np.uint32(m + side)
        source, target = row_start(floor, row), row_start(floor, machine)
        position, count = np.int64(floor.cuts[_PIECES * side]), floor.sizes[row]
        while position != count:
            job = floor.jobs[np.uint64(source + position)]
            floor.jobs[np.uint64(target + position)] = job
            floor.machine_of[job], floor.position_of[job] = machine, position
            position += 1
        floor.sizes[machine] = floor.position_of[n + machine] = count
        side += 1


@kernel
def candidate_total(floor: Floor, machine: Index, objective: int) -> float:
    return float(floor.finals[_total(_candidate_row(floor, machine), objective)])


@kernel
def _candidate_row(floor: Floor, machine: Index) -> Index:
    m = len(floor.sizes) - 2
    row = m if machine == floor.touched[0] else machine
    return np.uint32(m + 1 if machine == floor.touched[1] else row)


@kernel
def _run_all(floor: Floor, variables: Integers, all_totals: bool) -> None:
    m, n = floor.shop.processing.shape
    index = 0
    for machine in range(m):
        own = row_start(floor, machine)
        position, setup_row, values = 0, np.int64(floor.setup_rows[np.uint64(own)]), _IDLE
        while index < len(variables) and variables[np.uint64(index)] < n:
            job, place = np.uint32(variables[np.uint64(index)]), own + position
            floor.jobs[np.uint64(place)] = job
            floor.machine_of[job], floor.position_of[job] = machine, position
            setup_row, values = _append(floor, machine, job, setup_row, values, all_totals)
            floor.setup_rows[np.uint64(place + 1)] = setup_row
            _write(floor.totals, place + 1, values, all_totals)
            index, position = index + 1, position + 1
        floor.sizes[machine] = floor.position_of[n + machine] = position
        _write(floor.finals, machine, values, all_totals)
        index += 1


@kernel
def load(floor: Floor, variables: Integers) -> None:
    if floor.shop.all_totals:
        _run_all(floor, variables, True)
    else:
        _run_all(floor, variables, False)
    floor.touched[0] = floor.touched[1] = len(floor.sizes) - 2
    for i in range(len(floor.shop.objectives)):
        _combine(floor, i)


@kernel
def _combine(floor: Floor, i: int) -> float:
    column, machine = floor.shop.objectives[i], 0
    total, greatest = 0.0, 0.0
    while machine != len(floor.sizes) - 2:
        value = candidate_total(floor, machine, column)
        total += value
        greatest = larger(greatest, value)
        machine += floor.stride
    floor.sums[i] = total
    return float((greatest if column in (END, WORST) else total) / floor.shop.ticks[i])


@kernel
def evaluate(floor: Floor, objectives: Floats) -> float:
    _run_sides(floor, False)
    for i in range(len(objectives)):
        objectives[i] = _combine(floor, i)
    return 0.0


@kernel
def export(floor: Floor, variables: Integers) -> None:
    """Write the candidate, with its separators in rising order."""
    m, n = floor.shop.processing.shape
    # One loop for all machines and pieces, as in `_run_machine`.
    begin, shift = np.int64(0), np.int64(0)
    for machine in range(m):
        row, own = _candidate_row(floor, machine), row_start(floor, machine)
        floor.leaps[np.uint64(begin)] += own - begin - shift
        shift = own - begin
        if row >= m:
            for piece in range(_PIECES * (row - m), _PIECES * (row - m + 1)):
                floor.leaps[begin + floor.cuts[piece]] += floor.shifts[piece] - begin - shift
                shift = floor.shifts[piece] - begin
        begin += floor.sizes[row] + 1
    shift = np.int64(0)
    for index in range(len(variables)):
        shift += floor.leaps[index]
        floor.leaps[index] = 0
        variables[index] = floor.jobs[np.uint64(index + shift)]
    floor.leaps[len(variables)], begin = 0, np.int64(0)
    for machine in range(m - 1):
        begin += floor.sizes[_candidate_row(floor, machine)] + 1
        variables[np.uint64(begin - 1)] = n + machine
