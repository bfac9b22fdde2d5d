"""Thins a set of points by single linkage, in code that compiles."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel


@kernel
def _distance(points: Floats, a: int, b: int) -> float:
    squares = 0.0
    for j in range(points.shape[1]):
        difference = points[a, j] - points[b, j]
        squares += difference * difference
    return math.sqrt(squares)


@jitable
def single_linkage(points: Floats, clusters: int) -> Integers:
    """Names each point's cluster, by cutting the longest edges of the shortest spanning tree."""
    size = len(points)
    link, parent = np.full(size, np.inf), np.zeros(size, dtype=np.int64)
    order, joined = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.bool_)
    for step in range(1, size):  # Prim's method
        last, nearest = order[step - 1], -1
        joined[last] = True
        for row in range(size):
            if not joined[row]:
                distance = _distance(points, last, row)
                if distance < link[row]:
                    link[row], parent[row] = distance, last
                if nearest < 0 or link[row] < link[nearest]:
                    nearest = row
        order[step] = nearest
    for _ in range(min(clusters, size)):  # the first point's endless link is the first to go
        longest = link.argmax()
        link[longest], parent[longest] = -1.0, longest
    for point in order:
        parent[point] = parent[parent[point]]
    return parent


@jitable
def representatives(points: Floats, clusters: int) -> NDArray[Any]:
    """Marks in each cluster the point with the least mean distance to the rest."""
    cluster, size = single_linkage(points, clusters), len(points)
    least, best = np.full(size, np.inf), np.zeros(size, dtype=np.int64)
    for row in range(size):
        total = 0.0
        for other in range(size):
            if cluster[other] == cluster[row]:
                total += _distance(points, row, other)
        if total < least[cluster[row]]:
            least[cluster[row]], best[cluster[row]] = total, row
    marked = np.zeros(size, dtype=np.bool_)
    for row in range(size):
        marked[row] = best[cluster[row]] == row
    return marked
