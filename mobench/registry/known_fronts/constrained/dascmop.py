"""DAS-CMOP1 to DAS-CMOP9 (Fan et al. 2020), for any difficulty triplet (eta, zeta, gamma).

The objectives are a shape plus g. Eta allows intervals of each position, zeta an interval of g,
and gamma sizes the ellipses or spheres that are forbidden.
"""

import functools
from typing import Any

import numpy as np
from pymoo.problems.multi import dascmop

from mobench.registry.known_fronts.constrained.definition import evaluate, same_space
from mobench.registry.known_fronts.constrained.sampling import nondominated, over_surface, trace

KINDS = tuple(getattr(dascmop, f"DASCMOP{number}") for number in range(1, 10))

Triplet = tuple[float, float, float]

_INSIDE = 1e-12  # keeps a point on a boundary feasible after rounding
_GRID = 240


def front(kind: type, problem: Any) -> np.ndarray | None:
    triplet = (float(problem.eta), float(problem.zeta), float(problem.gamma))
    if not all(0 <= factor <= 1 for factor in triplet) or not same_space(problem, kind(triplet)):
        return None
    return _front(kind, triplet)


def designs(kind: type, triplet: Triplet) -> np.ndarray:
    """The front as rows of the positions and g."""
    model = _model(kind, triplet)
    if model.n_obj == 2:
        positions = trace(lambda at: _objectives(model, at[:, None]), _allowed(model, 0.025, 2000))
        return _with_least_distance(model, positions[:, None])
    axes = _allowed(model, 0.025, _GRID), _allowed(model, 0, _GRID)
    grid = np.stack(np.meshgrid(*axes), axis=-1)
    rows = _with_least_distance(model, grid.reshape(-1, 2))
    rows = np.vstack([rows, _rims(model, rows.reshape(*grid.shape[:2], 3))])
    points = evaluate(model, rows)[0]
    best = nondominated(points.round(13))  # cos(pi / 2) is 0
    return np.asarray(rows[best[over_surface(points[best])]] if len(best) else rows[best])


@functools.cache
def _front(kind: type, triplet: Triplet) -> np.ndarray:
    return evaluate(_model(kind, triplet), designs(kind, triplet))[0]


def _model(kind: type, triplet: Triplet) -> Any:
    model = kind(triplet)
    model.g1 = model.g2 = model.g3 = lambda rows: rows[:, -1:]
    return model


def _allowed(model: Any, peak: float, count: int) -> np.ndarray:
    """Positions over the intervals in which cos(20 pi (x - peak)) >= 2 eta - 1, with their ends."""
    half = max(np.arccos(2 * model.eta - 1) / (20 * np.pi) - _INSIDE, 0)
    offsets = np.linspace(-half, half, 2 * round(count * np.sqrt(half / 80)) + 1)
    positions = (peak + np.arange(-1, 11)[:, None] / 10 + offsets).ravel()
    return np.unique(np.r_[0, positions.clip(0, 1), 1])


def _distances(model: Any) -> tuple[float, float]:
    if model.zeta == 0:
        return 0, np.inf
    if model.zeta == 1:
        return 0.5 - 1e-4 + _INSIDE, 0.5 + 1e-4
    return 0.5, 0.5 - np.log(model.zeta)


def _with_least_distance(model: Any, positions: np.ndarray) -> np.ndarray:
    """Each position with its least feasible g, or NaN."""
    least, most = _distances(model)
    rows = np.column_stack([positions, np.full(len(positions), least)])
    violated = evaluate(model, rows)[1] > 0
    blocked = violated[:, model.n_obj :].any(axis=1)
    rows[blocked, -1] = _beyond_obstacles(model, rows[blocked])
    rows[violated[:, : model.n_obj - 1].any(axis=1) | (rows[:, -1] > most), -1] = np.nan
    return rows


def _beyond_obstacles(model: Any, rows: np.ndarray) -> np.ndarray:
    """Each obstacle's constraint is a parabola in g, so three values give the g that it forbids."""
    step = np.eye(rows.shape[1])[-1]
    before, at, after = (evaluate(model, rows + k * step)[1][:, model.n_obj :] for k in (-1, 0, 1))
    bend = at - (before + after) / 2
    middle = (after - before) / (4 * bend)
    half = np.sqrt(np.maximum(middle**2 + at / bend, 0))
    moved = np.zeros((len(rows), 1))
    while (within := np.abs(moved - middle) < half).any():
        moved = np.where(within, middle + half + _INSIDE, moved).max(axis=1, keepdims=True)
    return np.asarray(rows[:, -1] + moved[:, 0])


def _objectives(model: Any, positions: np.ndarray) -> np.ndarray:
    return evaluate(model, _with_least_distance(model, positions))[0]


def _rims(model: Any, grid: np.ndarray) -> np.ndarray:
    """Where a sphere cuts the surface of least g, by bisection between neighbours in the grid."""
    least = _distances(model)[0]
    first = np.vstack([grid[1:].reshape(-1, 3), grid[:, 1:].reshape(-1, 3)])
    second = np.vstack([grid[:-1].reshape(-1, 3), grid[:, :-1].reshape(-1, 3)])
    crossing = (first[:, 2] == least) != (second[:, 2] == least)
    first, second = first[crossing], second[crossing]
    free, blocked = (
        np.where(first[:, 2:] == least, *two) for two in ((first, second), (second, first))
    )
    for _ in range(24):
        middle = _with_least_distance(model, (free + blocked)[:, :2] / 2)
        is_free = middle[:, 2:] == least
        free, blocked = np.where(is_free, middle, free), np.where(is_free, blocked, middle)
    return np.asarray(free)
