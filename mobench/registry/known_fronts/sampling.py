"""Repeatable samples of a front, and their thinning to evenly spread points."""

import itertools
from collections.abc import Sequence

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.search.weights import lattice_within

POINTS = 1000
CANDIDATES = 20_000

Pieces = Sequence[tuple[float, float]]
"""The intervals that a variable may lie in, in ascending order."""


def draws() -> np.random.RandomState:
    """The one generator whose stream NumPy promises never to change."""
    return np.random.RandomState(0)


def directions(n_obj: int, count: int = POINTS) -> Floats:
    """A simplex lattice; where all of it is on the boundary, also one of half the size within."""
    outer = lattice_within(count, n_obj)
    if (outer > 0).all(axis=1).any():
        return outer
    inner = (lattice_within(count // 2, n_obj) + 1 / n_obj) / 2
    return np.vstack([outer, inner])


def on_sphere(points: Floats) -> Floats:
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))


def positions(variables: Sequence[Pieces]) -> Floats:
    """Values of the position variables, with the corners where an objective can be extreme."""
    if len(variables) <= 2:
        axes = [_axis(pieces, round(CANDIDATES ** (1 / len(variables)))) for pieces in variables]
        return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(variables))
    rng = draws()
    inside = np.column_stack([rng.choice(_axis(pieces, 60), CANDIDATES) for pieces in variables])
    low, high = np.array([(pieces[0][0], pieces[-1][1]) for pieces in variables]).T
    steps = [np.eye(len(low)), np.tri(len(low) + 1, len(low), -1)]
    return np.vstack([*(np.where(step, high, low) for step in steps), inside])


def _axis(pieces: Pieces, count: int) -> Floats:
    step = sum(high - low for low, high in pieces) / count
    return np.concatenate(
        [np.linspace(low, high, 2 + int((high - low) / step)) for low, high in pieces]
    )


def nested(onward: Floats, aside: Floats) -> Floats:
    """The products of DTLZ and WFG: f_i = onward_1 ... onward_(M-i) * aside_(M-i+1)."""
    ones = np.ones((len(onward), 1))
    products = np.cumprod(np.hstack([ones, onward]), axis=1) * np.hstack([aside, ones])
    return np.asarray(products[:, ::-1])


def spread(points: Floats, count: int = POINTS) -> Floats:
    """About `count` of the points, evenly spread, with each objective's least and greatest."""
    span = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(span > 0, span, 1)
    if points.shape[1] == 2:
        return points[_along_curve(scaled, count)]
    return points[_farthest_first(scaled, count)]


def _along_curve(scaled: Floats, count: int) -> list[int]:
    """At equal steps of length, with both ends of every gap."""
    order = np.argsort(scaled[:, 0], kind="stable")
    steps = np.linalg.norm(np.diff(scaled[order], axis=0), axis=1)
    gaps = np.flatnonzero(steps > 0.01)
    steps[gaps] = 0
    length = np.concatenate([[0], np.cumsum(steps)])
    marks = np.searchsorted(length, np.linspace(0, length[-1], count)[:-1])
    return list(order[np.unique([*marks, *gaps, *(gaps + 1), len(order) - 1])])


def _farthest_first(scaled: Floats, count: int) -> list[int]:
    # Whole numbers make the distances exact, so that ties fall alike on every machine.
    grid = np.ascontiguousarray(np.round(scaled * 2**20).T)
    squares = (grid**2).sum(axis=0)
    ends = dict.fromkeys([*scaled.argmax(axis=0), *scaled.argmin(axis=0)])
    nearest, chosen = np.full(len(scaled), np.inf), []
    for end in itertools.chain(ends, [None] * (count - len(ends))):
        index = nearest.argmax() if end is None else end
        if end is None and nearest[index] == 0:
            break
        chosen.append(int(index))
        distances = squares - np.einsum("i,ij->j", 2 * grid[:, index], grid) + squares[index]
        np.minimum(nearest, distances, out=nearest)
    return sorted(chosen)
