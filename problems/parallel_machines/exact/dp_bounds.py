"""Lower bounds for the dynamic programme, in tables over all sets of jobs.

A set is a bit mask. A job's cost is weight * max(0, end - due). Times here are rounded down to
16-bit levels and capped, which keeps every bound valid. Each pass does the sets from `start` up to
`stop`, so that its caller can report progress and be interrupted.
"""

from typing import NamedTuple

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats, Index
from mobench.compiling.compilation import kernel

Levels = NDArray[np.uint16]
TOP = 2**16 - 1
LANES = 32
"""Rows are padded to this many jobs, which the compiler handles in a few vector instructions."""


class Machine(NamedTuple):
    step: Floats
    earliest: Floats
    step_levels: NDArray[np.int32]
    earliest_levels: NDArray[np.int32]
    entry_levels: NDArray[np.int32]
    """`step_levels` by job, then predecessor."""
    due: Floats
    weight: Floats
    level: float
    """The length of a level: a power of two, so that dividing by it is exact."""


class Alone(NamedTuple):
    """For each set, lower bounds for one machine that does just those jobs."""

    end: Levels
    cost: Floats


class Ahead(NamedTuple):
    """For each set, lower bounds over the unbeaten schedules in which a machine begins with it."""

    makespan: Levels
    cost: Floats
    """Of all the other jobs, on both machines; infinite if there is no such schedule."""


class Tables(NamedTuple):
    machine: Machine
    own: Alone
    other: Alone
    ahead: Ahead
    by_last: Levels
    """By a job, then a set that ends with it: first the earliest end, later the work left."""
    ceiling: Floats
    """For each level of makespan, the least cost of a known schedule that is no longer."""
    lanes: NDArray[np.int32]


# An intrinsic exists only in compiled code.
_INTERPRETED = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]


@kernel
def lowest(jobs: int) -> int:
    """The first job of a set."""
    if _INTERPRETED:
        return int(np.log2(jobs & -jobs))
    job: int = trailing_zeros(jobs)  # type: ignore[call-arg]
    return job


@kernel
def column(jobs: int, last: int) -> Index:
    """The place of a set in the row of `last`, whose own bit is left out."""
    return np.uint64((jobs & ((1 << last) - 1)) | (jobs >> (last + 1) << last))


@kernel
def job_cost(machine: Machine, job: int, end: float) -> float:
    cost: float = machine.weight[np.uint64(job)] * max(0.0, end - machine.due[np.uint64(job)])
    return cost


@kernel
def fill_alone(tables: Tables, start: int, stop: int) -> None:
    """Held and Karp's recursion gives the earliest end of each set with each last job.

    A set's cost is at least that of its best order, were each job to end at that earliest time.
    """
    machine, by_last, lanes, own = tables.machine, tables.by_last, tables.lanes, tables.own
    n = len(machine.due)
    for jobs in range(start, stop):
        least_end, least_cost = TOP, np.inf
        for job in range(LANES):
            lanes[job] = TOP
        rest = jobs
        while rest:
            last = lowest(rest)
            rest &= rest - 1
            end = by_last[np.uint64(last), column(jobs, last)]
            before = own.cost[np.uint64(jobs ^ (1 << last))]
            least_end = min(least_end, end)
            least_cost = min(least_cost, before + job_cost(machine, last, end * machine.level))
            _follow(machine, last, end, lanes)
        if jobs == 0:
            least_end, least_cost = 0, 0.0
            _follow(machine, n, 0, lanes)
        own.end[jobs], own.cost[jobs] = least_end, least_cost
        _store(tables, jobs, jobs ^ ((1 << n) - 1))


@kernel
def _follow(machine: Machine, last: int, end: int, lanes: NDArray[np.int32]) -> None:
    row = np.uint64(last)
    for job in range(LANES):
        after = np.int32(end + machine.step_levels[row, job])
        lanes[job] = min(lanes[job], max(after, machine.earliest_levels[row, job]))


@kernel
def _store(tables: Tables, jobs: int, lasts: int) -> None:
    while lasts:
        last = lowest(lasts)
        lasts &= lasts - 1
        tables.by_last[np.uint64(last), column(jobs, last)] = tables.lanes[np.uint64(last)]


@kernel
def _may_stop(tables: Tables, jobs: int, others: int) -> bool:
    """Whether a schedule with this split of the jobs might be unbeaten."""
    makespan = max(tables.own.end[jobs], tables.other.end[others])
    return bool(tables.own.cost[jobs] + tables.other.cost[others] < tables.ceiling[makespan])


@kernel
def fill_ahead(tables: Tables, start: int, stop: int) -> None:
    """After a set, a machine either takes another job, or leaves the rest to the other machine."""
    machine, ahead = tables.machine, tables.ahead
    everything = len(ahead.cost) - 1
    for others in range(start, stop):
        jobs = everything ^ others
        spent, least_makespan, least_cost = tables.own.cost[jobs], TOP, np.inf
        if _may_stop(tables, jobs, others):
            least_makespan = max(tables.own.end[jobs], tables.other.end[others])
            least_cost = tables.other.cost[others]
        rest = others
        while rest:
            job = lowest(rest)
            rest &= rest - 1
            more = np.uint64(jobs | (1 << job))
            end = tables.by_last[np.uint64(job), column(jobs, job)]
            cost = ahead.cost[more] + job_cost(machine, job, end * machine.level)
            makespan = max(end, ahead.makespan[more])
            if spent + cost < tables.ceiling[makespan]:
                least_makespan, least_cost = min(least_makespan, makespan), min(least_cost, cost)
        ahead.makespan[jobs], ahead.cost[jobs] = least_makespan, least_cost


@kernel
def fill_work_left(tables: Tables, start: int, stop: int) -> None:
    """The least sum of this machine's further work and the other machine's end."""
    machine, lanes, ahead = tables.machine, tables.lanes, tables.ahead
    everything = len(ahead.cost) - 1
    for others in range(start, stop):
        jobs = everything ^ others
        if ahead.cost[jobs] == np.inf:
            continue
        stopping = tables.other.end[others] if _may_stop(tables, jobs, others) else TOP
        for last in range(LANES):
            lanes[last] = stopping
        rest = others
        while rest:
            job = lowest(rest)
            rest &= rest - 1
            if ahead.cost[np.uint64(jobs | (1 << job))] < np.inf:
                row = np.uint64(job)
                left = tables.by_last[row, column(jobs, job)]
                for last in range(LANES):
                    lanes[last] = min(lanes[last], np.int32(left + machine.entry_levels[row, last]))
        _store(tables, jobs, jobs)
