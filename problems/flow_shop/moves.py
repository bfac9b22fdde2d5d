"""The neighbourhood: insert a job elsewhere, swap two jobs, or move a block of 2 to 5."""

import numpy as np

from mobench.modelling import Integers, kernel, order_crossover, random_index, shuffle
from mobench.problems.flow_shop.line import START, STOP, Line


@kernel
def restart(line: Line, rng: np.random.Generator) -> None:
    shuffle(line.candidate, rng)
    line.marks[START], line.marks[STOP] = 0, len(line.order)


@kernel
def _rotate(line: Line, start: int, stop: int, shift: int) -> None:
    """Move the first `shift` jobs of a stretch to its end."""
    for i in range(start, stop - shift):
        line.candidate[i] = line.order[i + shift]
    for i in range(shift):
        line.candidate[stop - shift + i] = line.order[start + i]


@kernel
def propose(line: Line, rng: np.random.Generator) -> None:
    """Of eight moves, three are swaps, one is a block move and four are insertions."""
    for i in range(line.marks[START], line.marks[STOP]):
        line.candidate[i] = line.order[i]
    jobs = len(line.order)
    if jobs == 1:
        return
    one, two = random_index(jobs, rng), random_index(jobs - 1, rng)
    two += two >= one
    start, stop = min(one, two), max(one, two) + 1
    line.marks[START], line.marks[STOP] = start, stop
    kind, extra = divmod(random_index(32, rng), 4)
    if kind < 3:
        line.candidate[one], line.candidate[two] = line.order[two], line.order[one]
    else:
        size = min(2 + extra, stop - start - 1) if kind == 3 else 1
        _rotate(line, start, stop, size if one < two else stop - start - size)


@kernel
def cross(
    line: Line,
    one: Integers,
    other: Integers,
    first: Integers,
    second: Integers,
    rng: np.random.Generator,
) -> None:
    order_crossover(one, other, first, second, line.scratch, rng)
