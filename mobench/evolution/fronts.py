"""The fronts that a survival by rank has to look at."""

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.compiling.compilation import jitable


@jitable
def leading_fronts(rank: Integers, places: int) -> tuple[Integers, int]:
    """The rows of the fewest fronts that fill `places`, by rank, and where the last one starts."""
    starts = np.empty(len(rank) + 1, np.int64)
    for front in range(len(starts)):
        starts[front] = 0
    for front in rank:
        starts[front + 1] += 1
    last = 0
    while last + 1 < len(rank) and starts[last + 1] < places:
        last += 1
        starts[last + 1] += starts[last]
    rows, settled = np.empty(starts[last + 1], np.int64), starts[last]
    for row in range(len(rank)):
        if rank[row] <= last:
            rows[starts[rank[row]]] = row
            starts[rank[row]] += 1
    return rows, settled
