"""The labels of the dynamic programme, and their pairing into whole schedules.

A label is the end and the cost of one order of a set of jobs on one machine. Unlike the bounds,
labels are not rounded: they are summed as the problem sums them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import kernel
from mobench.problems.parallel_machines.exact.dp_bounds import (
    TOP,
    Tables,
    column,
    job_cost,
    lowest,
)

Offsets = NDArray[np.uint32]
"""The labels of set s are those from offsets[s] up to offsets[s + 1]."""


class Labels(NamedTuple):
    end: Floats
    cost: Floats
    tag: NDArray[Any]
    """The last job; or for a whole schedule, the set of the machine that was labelled last."""
    size: Integers
    """One number: how many are in use. When it reaches the capacity, labels may have been lost."""


def new_labels(capacity: int, tag: type) -> Labels:
    """The system gives memory only to the part that comes into use."""
    size = np.zeros(1, dtype=np.int64)
    return Labels(np.empty(capacity), np.empty(capacity), np.empty(capacity, dtype=tag), size)


@kernel
def _insert(labels: Labels, rivals: int, end: float, cost: float, tag: int) -> None:
    """Add a label unless one from `rivals` on is as good, and drop those that it beats."""
    size = labels.size[0]
    if size == len(labels.end):
        return
    for index in range(rivals, size):
        if labels.end[index] <= end and labels.cost[index] <= cost:
            return
    kept = rivals
    for index in range(rivals, size):
        if labels.end[index] < end or labels.cost[index] < cost:
            labels.end[kept], labels.cost[kept] = labels.end[index], labels.cost[index]
            labels.tag[kept] = labels.tag[index]
            kept += 1
    labels.end[kept], labels.cost[kept], labels.tag[kept] = end, cost, tag
    labels.size[0] = kept + 1


@kernel
def _level(tables: Tables, time: float) -> int:
    return int(min(time / tables.machine.level, TOP))


@kernel
def fill_labels(
    tables: Tables,
    labels: Labels,
    offsets: Offsets,
    family: Integers,
    machines: int,
    start: int,
    stop: int,
) -> None:
    """Labels compete if their last jobs are neighbours in one family: the same setups follow."""
    for jobs in range(start, stop):
        rivals = offsets[jobs] = labels.size[0]
        if jobs == 0:
            _insert(labels, rivals, 0.0, 0.0, len(family))
        rest, previous = (jobs if tables.ahead.cost[jobs] < np.inf else 0), -1
        while rest:
            last = lowest(rest)
            rest &= rest - 1
            if family[last] != previous:
                rivals, previous = labels.size[0], family[last]
            _extend(tables, labels, offsets, machines, jobs, last, rivals)
    offsets[stop] = labels.size[0]


@kernel
def _extend(
    tables: Tables,
    labels: Labels,
    offsets: Offsets,
    machines: int,
    jobs: int,
    last: int,
    rivals: int,
) -> None:
    """Put `last` after each label of the set's other jobs, unless a known schedule is as good."""
    machine, before, job = tables.machine, jobs ^ (1 << last), np.uint64(last)
    if offsets[before] == offsets[before + 1]:
        return
    left: Any = np.int64(tables.by_last[job, column(jobs, last)])  # NumPy would add in 16 bits
    least_makespan, to_come = tables.ahead.makespan[jobs], tables.ahead.cost[jobs]
    for index in range(offsets[before], offsets[before + 1]):
        row = labels.tag[index]
        end = max(labels.end[index] + machine.step[row, job], machine.earliest[row, job])
        cost = labels.cost[index] + job_cost(machine, last, end)
        level = _level(tables, end)
        shared = (level + left + machines - 1) >> (machines - 1)
        if cost + to_come < tables.ceiling[min(max(level, shared, least_makespan), TOP)]:
            _insert(labels, rivals, end, cost, last)


@kernel
def pair_labels(
    tables: Tables,
    labels: Labels,
    offsets: Offsets,
    partners: Offsets,
    front: Labels,
    start: int,
    stop: int,
) -> None:
    """Join each set's labels with those of the remaining jobs on the other machine."""
    for jobs in range(start, stop):
        others = (len(offsets) - 2) ^ jobs
        for one in range(offsets[jobs], offsets[jobs + 1]):
            for two in range(partners[others], partners[others + 1]):
                makespan = max(labels.end[one], labels.end[two])
                cost = labels.cost[one] + labels.cost[two]
                if cost < tables.ceiling[_level(tables, makespan)]:
                    _insert(front, 0, makespan, cost, jobs)
