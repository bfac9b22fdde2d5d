"""Fronts of two-objective problems made of a position and a distance g.

No objective falls as g grows, so only the least feasible g at each position can be on the front.
A `model` is pymoo's problem with its distance function replaced, so that it takes (position, g).
"""

from typing import Any

import numpy as np

from mobench.registry.known_fronts.constrained.definition import evaluate, feasible_objectives
from mobench.registry.known_fronts.constrained.sampling import trace

_ROUNDING = 1e-14
_ZOOM = np.linspace(0, 1, 7)


def traced(model: Any, positions: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """The front as rows of (position, g), from first scans of each."""

    def designs(at: np.ndarray) -> np.ndarray:
        return np.column_stack([at, _least_feasible(model, at, distances)])

    return designs(trace(lambda at: feasible_objectives(model, designs(at)), positions))


def _least_feasible(model: Any, positions: np.ndarray, distances: np.ndarray) -> np.ndarray:
    least = np.full(len(positions), distances[0])
    pushed = np.flatnonzero(_violation(model, positions, least[:, None])[:, 0] > 0)
    if len(pushed):
        least[pushed] = np.nan
        scan = _violation(model, positions[pushed], np.tile(distances, (len(pushed), 1)))
        row, column = np.nonzero(_dips(scan))
        low, high = (distances[(column + side).clip(0, len(distances) - 1)] for side in (-1, 1))
        np.fmin.at(least, pushed[row], _zoom(model, positions[pushed[row]], low, high))
    return least


def _violation(model: Any, positions: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """The worst violation, or 0, for a row of distances at each position."""
    rows = np.column_stack([np.repeat(positions, distances.shape[1]), distances.ravel()])
    worst = np.maximum.reduce(list(evaluate(model, rows)[1].T)).reshape(distances.shape)
    return np.where(worst > _ROUNDING, worst, 0)


def _dips(scan: np.ndarray) -> np.ndarray:
    """Local minima up to the first feasible step: each may hide a band thinner than the scan."""
    padded = np.pad(scan, ((0, 0), (1, 1)), constant_values=np.inf)
    passed = np.cumsum(padded[:, :-2] == 0, axis=1) > 0
    return np.asarray((scan < padded[:, :-2]) & (scan <= padded[:, 2:]) & ~passed)


def _zoom(model: Any, positions: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Narrows each bracket to its first feasible distance, or gives NaN."""
    found = np.full(len(positions), np.nan)
    rows = np.arange(len(positions))
    while len(rows):
        grid = low[:, None] + (high - low)[:, None] * _ZOOM
        scan = _violation(model, positions[rows], grid)
        each, best = np.arange(len(rows)), scan.argmin(axis=1)
        least = scan[each, best]
        found[rows[least == 0]] = grid[each, best][least == 0]
        low = grid[each, np.maximum(best - 1, 0)]
        high = grid[each, np.minimum(best + (least > 0), len(_ZOOM) - 1)]
        # A dip that is shallower than its own height does not reach zero.
        going = (high - low > 1e-11) & (scan.max(axis=1) >= 2 * least)
        rows, low, high = rows[going], low[going], high[going]
    return found
