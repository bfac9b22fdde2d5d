"""The whole front of makespan and a sum over jobs, on one or two machines.

For each set of jobs and last job, keep the non-dominated (end, cost) labels of one machine; then
pair each set with its complement. A label is dropped when a known schedule is at least as good as
its lower bounds. Known schedules stay candidates, so their quality affects only the speed.

For n jobs it needs 0.4 GB, (n + 24) 2^n bytes on two identical machines or (n + 38) 2^n otherwise,
and 17 bytes a label. Fractional values that agree to 13 digits count as equal.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats
from mobench.compiling.compilation import compiled
from mobench.problems.parallel_machines.exact import dp_bounds, dp_labels
from mobench.problems.parallel_machines.exact.dp_bounds import LANES, TOP, Alone, Machine, Tables
from mobench.problems.parallel_machines.exact.dp_labels import Labels, Offsets, new_labels
from mobench.problems.parallel_machines.exact.findings import Bound, Findings
from mobench.problems.parallel_machines.exact.limits import OVERHEAD, Limits
from mobench.problems.parallel_machines.exact.times import Times, build_times
from mobench.problems.parallel_machines.exact.warm_start import warm_start
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.schedule import decode

SUMS = ("total_tardiness", "weighted_tardiness", "total_completion")

_SETS_AT_ONCE = 2**13
_LABEL_BYTES = 17
_MOST_POINTS = 10**6
_FINE_STEPS = 2.0**40
_PADDING = 2080
"""Rows a power of two apart would all compete for the same lines of the processor's cache."""


def obstacle(problem: ParallelMachines) -> str | None:
    """Why the programme does not apply, memory apart."""
    others = [name for name in problem.objectives if name != "makespan"]
    if problem.instance.machines > 2:
        return f"dp takes one or two machines, not {problem.instance.machines}"
    if len(others) > 1 or not set(others) <= set(SUMS):
        return f"dp takes makespan and one of {', '.join(SUMS)}, not {', '.join(others)}"
    if problem.instance.n_jobs > LANES:
        return f"dp would need terabytes of memory for {problem.instance.n_jobs} jobs"
    return None


def table_bytes(problem: ParallelMachines) -> int:
    """The memory that is needed whatever the number of labels."""
    instance = problem.instance
    shared = instance.machines == 2 and build_times(instance).identical
    return int(instance.n_jobs + 24 + (0 if shared else 14)) << int(instance.n_jobs)


def prepare(problem: ParallelMachines, limits: Limits) -> tuple[Findings, Callable[[], None]]:
    """Empty findings, and the function that fills them."""
    times, names = build_times(problem.instance), problem.objectives
    whole = np.array([times.is_whole(name) for name in names])
    scale = np.array([times.per_unit(name) for name in names]) * np.where(whole, 1, _FINE_STEPS)
    findings = Findings(problem, scale, whole)
    return findings, _Programme(times, findings, limits).run


class _Programme:
    def __init__(self, times: Times, findings: Findings, limits: Limits) -> None:
        self.times, self.findings, self.limits = times, findings, limits
        self.problem = findings.problem
        self.m, self.n = self.problem.instance.machines, self.problem.instance.n_jobs
        self.sets = 1 << self.n
        self.shared = self.m == 2 and times.identical
        # The cost of a job is weight * max(0, end - due), whichever sum is asked for.
        names = self.problem.objectives
        self.due = times.due * ("total_completion" not in names)
        self.weight = np.full(self.n, float(names != ("makespan",)))
        if "weighted_tardiness" in names:
            self.weight = times.weight

    def run(self) -> None:
        warm_start(self.findings, self.limits)
        room = self.limits.memory - OVERHEAD - table_bytes(self.problem)
        labels = new_labels(int(min(room // _LABEL_BYTES + 2, 2**32 - 1)), np.uint8)
        front = new_labels(_MOST_POINTS, np.int64)
        tables = self._tables()
        offsets = partners = np.empty(self.sets + 1, dtype=np.uint32)
        if self.m == 1:  # the other machine can do the empty set and no other
            partners = np.ones_like(offsets)
            partners[0], labels.end[0], labels.cost[0], labels.size[0] = 0, 0, 0, 1
        elif not self.shared:
            partners, second = np.empty_like(offsets), self._swapped(tables, 1)
            self._fill(dp_bounds.fill_alone, second, "bounds on the other machine")
            self._bound(tables)
            for _ in self._label(tables, labels, partners):
                pass
            tables = second
        self._bound(tables)
        pair = partial(compiled(dp_labels.pair_labels), tables, labels, offsets, partners, front)
        with self.limits.unclocked():
            pair(0, 0)
        try:
            for start, stop in self._label(tables, labels, offsets):
                if not self.shared or start >= self.sets // 2:  # the complements are labelled
                    pair(start, stop)
                    self._check_room(front)
        finally:
            self._collect(labels, front, offsets, partners)
        self.findings.exhaustive = True

    def _tables(self) -> Tables:
        """Those of machine 0, empty but for the ceiling."""
        instance = self.problem.instance
        known = [self._score(decode(instance, row)) for row in self.findings.variables]
        longest = 2 * max((makespan for makespan, _ in known), default=self.times.horizon)
        level = 2.0 ** math.ceil(math.log2(longest / TOP or 1))
        level = max(level, 1.0) if self.times.whole_times else level
        ceiling = np.full(TOP + 1, np.inf)
        for makespan, cost in known:
            first = math.ceil(makespan / level) if "makespan" in self.problem.objectives else 0
            ceiling[first:] = np.minimum(ceiling[first:], cost)
        own = other = self._alone()
        if not self.shared:
            other = self._alone()
            other.end[:], other.cost[:] = TOP, np.inf
            other.end[0], other.cost[0] = 0, 0
        ahead = dp_bounds.Ahead(*self._alone())
        by_last = np.empty((self.n, self.sets // 2 + _PADDING), dtype=np.uint16)
        lanes = np.empty(LANES, dtype=np.int32)
        return Tables(self._machine(0, level), own, other, ahead, by_last, ceiling, lanes)

    def _alone(self) -> Alone:
        return Alone(np.empty(self.sets, dtype=np.uint16), np.empty(self.sets))

    def _swapped(self, tables: Tables, machine: int) -> Tables:
        times = self._machine(machine, tables.machine.level)
        return tables._replace(machine=times, own=tables.other, other=tables.own)

    def _machine(self, machine: int, level: float) -> Machine:
        def levels(times: Floats) -> NDArray[np.int32]:
            padded = np.zeros((len(times), LANES), dtype=np.int32)
            padded[:, : self.n] = np.minimum(times // level, TOP)
            return padded

        step, earliest = self.times.step[machine], self.times.earliest[machine]
        rounded = levels(step), levels(earliest), levels(step[: self.n].T)
        return Machine(step, earliest, *rounded, self.due, self.weight, level)

    def _chunks(self, stage: str) -> Iterator[tuple[int, int]]:
        size = min(_SETS_AT_ONCE, self.sets // 2)
        for start in range(0, self.sets, size):
            self.limits.report(stage, start / self.sets)
            self.limits.check_time()
            yield start, start + size

    def _fill(self, fill: Callable[[Tables, int, int], None], tables: Tables, stage: str) -> None:
        with self.limits.unclocked():
            compiled(fill)(tables, 0, 0)
        for start, stop in self._chunks(stage):
            compiled(fill)(tables, start, stop)

    def _bound(self, tables: Tables) -> None:
        self._fill(dp_bounds.fill_alone, tables, "bounds on single machines")
        self._note_bounds(tables)
        self._fill(dp_bounds.fill_ahead, tables, "bounds on the cost to come")
        self._fill(dp_bounds.fill_work_left, tables, "bounds on the work left")

    def _note_bounds(self, tables: Tables) -> None:
        """The best split of the jobs for each objective: the gaps, should the time run out."""
        own, other = tables.own, Alone(tables.other.end[::-1], tables.other.cost[::-1])
        parts = [slice(at, at + _SETS_AT_ONCE) for at in range(0, self.sets, _SETS_AT_ONCE)]
        level = min(np.maximum(own.end[part], other.end[part]).min() for part in parts)
        cost = min((own.cost[part] + other.cost[part]).min() for part in parts)
        names = self.problem.objectives
        for name, weights, scale in zip(
            names, np.eye(len(names)), self.findings.scale, strict=True
        ):
            ticks = float(level * tables.machine.level if name == "makespan" else cost)
            value = ticks * (scale / self.times.per_unit(name))
            self.findings.bounds.append(Bound(weights, np.full(len(names), np.inf), value))

    def _label(self, tables: Tables, labels: Labels, offsets: Offsets) -> Iterator[tuple[int, int]]:
        """Label one machine, and yield each range of sets when it is done."""
        family = self.problem.instance.family
        fill = partial(compiled(dp_labels.fill_labels), tables, labels, offsets, family, self.m)
        with self.limits.unclocked():
            fill(0, 0)
        for start, stop in self._chunks("sequences"):
            fill(start, stop)
            self._check_room(labels)
            yield start, stop

    def _check_room(self, labels: Labels) -> None:
        if labels.size[0] == len(labels.end):
            raise self.limits.refusal()

    def _collect(self, labels: Labels, front: Labels, offsets: Offsets, partners: Offsets) -> None:
        for point in range(front.size[0]):
            jobs, makespan = int(front.tag[point]), front.end[point]
            schedule = [self._order(labels, offsets, self.m - 1, jobs, makespan)]
            if self.m == 2:
                schedule.insert(0, self._order(labels, partners, 0, self.sets - 1 - jobs, makespan))
            self.findings.offer(schedule)

    def _order(
        self, labels: Labels, offsets: Offsets, machine: int, jobs: int, makespan: float
    ) -> list[int]:
        """Trace back the cheapest label of a set that ends within the makespan."""
        fitting = (at for at in range(*offsets[jobs : jobs + 2]) if labels.end[at] <= makespan)
        label = min(fitting, key=lambda at: labels.cost[at])
        order: list[int] = []
        while jobs:
            job, reached = int(labels.tag[label]), (labels.end[label], labels.cost[label])
            jobs ^= 1 << job
            order.insert(0, job)
            label = next(
                at
                for at in range(*offsets[jobs : jobs + 2])
                if self._after(machine, labels.tag[at], job, labels.end[at], labels.cost[at])
                == reached
            )
        return order

    def _after(
        self, machine: int, last: int, job: int, end: float, cost: float
    ) -> tuple[float, float]:
        times = self.times
        end = max(end + times.step[machine, last, job], times.earliest[machine, last, job])
        return end, cost + self.weight[job] * max(0.0, end - self.due[job])

    def _score(self, schedule: list[list[int]]) -> tuple[float, float]:
        makespan, total = 0.0, 0.0
        for machine, jobs in enumerate(schedule):
            end, cost = 0.0, 0.0
            for last, job in zip([self.n, *jobs], jobs, strict=False):
                end, cost = self._after(machine, last, job, end, cost)
            makespan, total = max(makespan, end), total + cost
        return makespan, total
