"""The compiled workspace: a current order of the jobs, and a candidate.

A job leaves a machine at C[i, k] = max(C[i - 1, k], C[i, k - 1]) + p. What comes before a
candidate's first change is kept from the current order.
"""

from typing import NamedTuple

import numpy as np

from mobench.modelling import Floats, Integers, kernel

KNOWN, START, STOP = range(3)
"""What `Line.marks` holds: the last valid row of `ends`, and the stretch of positions outside which
the candidate is the current order."""


class Line(NamedTuple):
    processing: Integers
    due: Integers
    order: Integers
    candidate: Integers
    ends: Integers
    """Row i: when each machine has done the first i jobs of `order`. The last row is scratch."""
    tardiness: Integers
    """Of the first i jobs."""
    marks: Integers
    scratch: Integers


def new_line(processing: Integers, due: Integers) -> Line:
    jobs, machines = processing.shape
    order, candidate, scratch = np.zeros((3, jobs), dtype=np.int64)
    ends = np.zeros((jobs + 2, machines), dtype=np.int64)
    tardiness, marks = np.zeros(jobs + 1, dtype=np.int64), np.zeros(3, dtype=np.int64)
    return Line(processing, due, order, candidate, ends, tardiness, marks, scratch)


@kernel
def _pass_through(line: Line, job: int, before: int, after: int) -> int:
    """Run a job after row `before` of `ends`, write row `after`, and return its tardiness."""
    # Unsigned indices spare numba's test for negative ones.
    own, source, target, end = np.uint64(job), np.uint64(before), np.uint64(after), 0
    for machine in range(line.ends.shape[1]):
        end = max(end, line.ends[source, machine]) + line.processing[own, machine]
        line.ends[target, machine] = end
    return int(max(0, end - line.due[own]))


@kernel
def evaluate(line: Line, objectives: Floats) -> float:
    jobs, start = len(line.order), line.marks[START]
    # Rows are brought up to date only as far as a candidate needs them.
    for i in range(line.marks[KNOWN], start):
        line.tardiness[i + 1] = line.tardiness[i] + _pass_through(line, line.order[i], i, i + 1)
    line.marks[KNOWN] = max(line.marks[KNOWN], start)
    tardiness, row = line.tardiness[start], start
    for i in range(start, jobs):
        tardiness += _pass_through(line, line.candidate[i], row, jobs + 1)
        row = jobs + 1
    objectives[0], objectives[1] = line.ends[row, -1], tardiness
    return 0.0


@kernel
def export(line: Line, variables: Integers) -> None:
    for i in range(len(variables)):
        variables[i] = line.candidate[i]


@kernel
def commit(line: Line) -> None:
    for i in range(line.marks[START], line.marks[STOP]):
        line.order[i] = line.candidate[i]
    line.marks[KNOWN] = min(line.marks[KNOWN], line.marks[START])


@kernel
def load(line: Line, variables: Integers) -> None:
    for i in range(len(variables)):
        line.order[i] = line.candidate[i] = variables[i]
    line.marks[KNOWN] = line.marks[START] = line.marks[STOP] = 0
