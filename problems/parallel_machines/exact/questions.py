"""The two scalarising methods. Each lists the models that its findings leave open, best first."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.problems.parallel_machines.exact.findings import Findings


class Question(NamedTuple):
    """Minimise weights . f, subject to f <= limits and weights . f <= cutoff; all in steps."""

    weights: Floats
    limits: Floats
    cutoff: float = np.inf


def epsilon_constraint(findings: Findings) -> Iterator[Question]:
    """Each objective alone; what makes a point lexicographic; then the first, the others bounded.

    With two objectives this is the usual sweep. With more, the bounds are the corners of the boxes
    that no known point dominates.
    """
    yield from _extremes(findings)
    for point in findings.points:
        if (findings.room(point) < 1).any():  # optimal in one objective, so worth finishing first
            yield from _improvements(findings, point)
    for corner in findings.open_corners():
        yield _least(0, corner)
    for point in findings.points:
        yield from _improvements(findings, point)


def weighted_sum(findings: Findings) -> Iterator[Question]:
    """The lexicographic extremes; then for neighbours on the hull, the weights that tie them."""
    yield from _extremes(findings)
    hull = findings.points[supported(findings.points)]
    for point in (*hull[:1], *hull[-1:]):
        yield from _improvements(findings, point)
    for left, right in pairwise(hull):
        weights = _normal(left, right)
        whole = findings.whole.all()
        weights /= np.gcd.reduce(weights.astype(np.int64)) if whole else weights.max()
        yield Question(weights, np.full(2, np.inf))
        # The solver returns one optimum, but more points may lie on the line between the two.
        yield Question(weights, np.maximum(left, right) - 1, float(weights @ left))


def supported(points: Floats) -> list[int]:
    """The rows, of a sorted front of one or two objectives, that some weighted sum prefers."""
    hull: list[int] = []
    for row, point in enumerate(points):
        while len(hull) > 1:
            first, middle = points[hull[-2:]]
            if _normal(first, point) @ (middle - first) <= 0:
                break
            hull.pop()
        hull.append(row)
    return hull


def _normal(left: Floats, right: Floats) -> Floats:
    return np.array([left[1] - right[1], right[0] - left[0]])


def _extremes(findings: Findings) -> Iterator[Question]:
    k = len(findings.scale)
    return (_least(objective, np.full(k, np.inf)) for objective in range(k))


def _improvements(findings: Findings, point: Floats) -> Iterator[Question]:
    for objective in np.flatnonzero(findings.room(point) >= 1):
        yield _least(int(objective), point - np.eye(len(point))[objective])


def _least(objective: int, limits: Floats) -> Question:
    weights = np.eye(len(limits))[objective]
    return Question(weights, np.where(weights > 0, np.inf, limits), float(limits[objective]))
