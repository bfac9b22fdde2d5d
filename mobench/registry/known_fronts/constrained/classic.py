"""pymoo's small problems whose optimal solutions can be written down."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.problems.multi import BNH, OSY, SRN, TNK, Truss2D
from pymoo.problems.multi.omnitest import OmniTest
from pymoo.problems.multi.sympart import SYMPARTRotated
from pymoo.problems.multi.wrm import WRM

from mobench.registry.known_fronts.constrained.definition import (
    evaluate,
    feasible_objectives,
    same_space,
)
from mobench.registry.known_fronts.constrained.sampling import nondominated, over_surface, trace

_INSIDE = 1 + 1e-12  # keeps a point on a boundary feasible after rounding


def _through(corners: Any, t: np.ndarray) -> np.ndarray:
    """The path along straight lines between the corners, for t from 0 to 1."""
    knots = np.linspace(0, 1, len(corners))
    return np.column_stack([np.interp(t, knots, values) for values in np.transpose(corners)])


def _bnh(_: Any, t: np.ndarray) -> np.ndarray:
    return _through([(0, 0), (3, 3), (5, 3)], t)


def _srn(_: Any, t: np.ndarray) -> np.ndarray:
    """Along the linear constraint from the least f1, up x1 = -2.5, and then along the circle."""
    x1, x2 = _through([(1.1, 3.7), (-2.5, 2.5), (-2.5, 15), (-6, 15)], t).T
    return np.column_stack([x1, np.minimum(x2 * _INSIDE, np.sqrt(225 - x1**2) / _INSIDE)])


def _tnk(_: Any, t: np.ndarray) -> np.ndarray:
    """The boundary of the first constraint."""
    angle = t * np.pi / 2
    radius = np.sqrt(1 + 0.1 * np.cos(16 * angle)) * _INSIDE
    return np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])


def _osy(_: Any, t: np.ndarray) -> np.ndarray:
    """Through the five regions of Deb (2001), in all of which x4 = x6 = 0."""
    corners = [
        *[(5, 1, 5, 5), (5, 1, 1, 5)],
        *[(5, 1, 5, 1), (5, 1, 1, 1), (2, 0, 1, 1)],
        *[(0, 2, 5, 1), (0, 2, 1, 1), (1, 1, 1, 1)],
    ]
    x1, x2, x3, x5 = _through(corners, t).T
    return np.column_stack([x1, x2, x3, np.zeros_like(t), x5, np.zeros_like(t)])


def _truss(problem: Any, t: np.ndarray) -> np.ndarray:
    """Both bars bear equal stress. They thicken at a height of 2, and then the height grows."""
    thinnest = 40 * np.sqrt(5) / problem.Smax * _INSIDE
    x2, y = _through([(thinnest, 2), (problem.Amax, 2), (problem.Amax, 3)], t).T
    return np.column_stack([x2 * np.sqrt((16 + y**2) / (1 + y**2)) / 4, x2, y])


def _omni(problem: Any, t: np.ndarray) -> np.ndarray:
    return np.tile(1 + t[:, None] / 2, problem.n_var)


def _sympart(problem: Any, t: np.ndarray) -> np.ndarray:
    return np.outer(problem.a * (2 * t - 1), problem.IRM[0])


def _water() -> np.ndarray:
    """x3 only does harm, and every x1 and x2 that the first constraint allows is optimal."""
    product = 0.00139 / (1.08 - 4.94 * 0.01) * _INSIDE
    x1, x2 = np.meshgrid(np.geomspace(product / 0.1, 0.45, 300), np.linspace(0.01, 0.1, 150))
    x1 = np.maximum(x1, product / x2)
    return np.column_stack([x1.ravel(), x2.ravel(), np.full(x1.size, 0.01)])


_PATHS: dict[type, Callable[[Any, np.ndarray], np.ndarray]] = {
    BNH: _bnh,
    SRN: _srn,
    TNK: _tnk,
    OSY: _osy,
    Truss2D: _truss,
    OmniTest: _omni,
    SYMPARTRotated: _sympart,
}
_SETTINGS: dict[type, tuple[str, ...]] = {OmniTest: ("n_var",), SYMPARTRotated: tuple("abcw")}

KINDS = (*_PATHS, WRM)


def front(kind: type, problem: Any) -> np.ndarray | None:
    settings = tuple(getattr(problem, name) for name in _SETTINGS.get(kind, ()))
    stock = kind(*settings)
    if not same_space(problem, stock) or (kind is Truss2D and problem.Smax != stock.Smax):
        return None
    if kind is SYMPARTRotated and not (min(settings[:3]) > 0 and stock.a <= stock.xu[0]):
        return None
    return _front(kind, settings)


def solutions(stock: Any) -> np.ndarray:
    """The variables of each point of the front."""
    if isinstance(stock, WRM):
        rows = _water()
        points = feasible_objectives(stock, rows)
        best = nondominated(points)
        return np.asarray(rows[best[over_surface(points[best])]])
    path = functools.partial(_PATHS[type(stock)], stock)
    knots = 2 * 3 * 7  # every path's corners are among the first positions
    start = np.linspace(0, 1, 50 * knots + 1)
    return path(trace(lambda t: feasible_objectives(stock, path(t), tolerance=0), start))


@functools.cache
def _front(kind: type, settings: tuple[float, ...]) -> np.ndarray:
    stock = kind(*settings)
    return evaluate(stock, solutions(stock))[0]
