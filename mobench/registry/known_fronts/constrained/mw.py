"""MW1 to MW14 (Ma and Wang 2019), whose fronts do not depend on the number of variables."""

import functools
from typing import Any

import numpy as np
from pymoo.problems.multi import mw

from mobench.registry.known_fronts.constrained.definition import evaluate, same_space
from mobench.registry.known_fronts.constrained.distance import traced
from mobench.registry.known_fronts.constrained.sampling import (
    SURFACE_POINTS,
    along_curve,
    nondominated,
)
from mobench.search.weights import lattice_within

KINDS = tuple(getattr(mw, f"MW{number}") for number in range(1, 15))

# These raise x to the power n_var - n_obj, so with no more variables than objectives g is stuck.
_BIASED = (mw.MW1, mw.MW4, mw.MW5, mw.MW9, mw.MW12)


def front(kind: type, problem: Any) -> np.ndarray | None:
    if problem.n_obj < 2 or problem.n_var < problem.n_obj + (kind in _BIASED):
        return None
    if not same_space(problem, kind(n_var=problem.n_var, n_obj=problem.n_obj)):
        return None
    return _front(kind, problem.n_obj)


def designs(kind: type) -> np.ndarray:
    """The two-objective front as rows of (position, g). MW10's position is x ** n_var."""
    model = _model(kind, 2)
    # MW11 has an isolated point at position 1. No front needs a g above 2, which all can reach.
    positions = np.r_[np.linspace(0, model.xu[0], 2001), 1]
    return traced(model, positions, np.linspace(1, 2, 41))


@functools.cache
def _front(kind: type, n_obj: int) -> np.ndarray:
    if n_obj == 2:
        points = evaluate(_model(kind, 2), designs(kind))[0]
    else:
        surfaces: dict[type, Any] = {mw.MW4: _simplex, mw.MW8: _banded_sphere, mw.MW14: _patches}
        points = surfaces[kind](n_obj)
    return np.asarray(points[nondominated(points)])


def _model(kind: type, n_obj: int) -> Any:
    model = kind(n_var=1, n_obj=n_obj)
    model.g1 = model.g2 = model.g3 = lambda rows: rows[:, -1]
    return model


def _simplex(n_obj: int) -> np.ndarray:
    """MW4, which is feasible wherever g = 1."""
    return lattice_within(SURFACE_POINTS, n_obj)


def _banded_sphere(n_obj: int) -> np.ndarray:
    """MW8: the unit sphere within pi/24 of the latitudes 0, pi/6, pi/3 and pi/2."""
    points = lattice_within(5 * SURFACE_POINTS // 3, n_obj)
    radius = np.linalg.norm(points[:, :-1], axis=1)
    latitude = np.arctan2(points[:, -1], radius)
    middle = np.rint(latitude / (np.pi / 6)) * np.pi / 6
    half = np.pi / 24 - 1e-9
    near = np.abs(latitude - middle) < half + 0.01  # those just outside a band mark its edge
    latitude = latitude.clip(middle - half, middle + half)
    around = points[:, :-1] / np.where(radius > 0, radius, 1)[:, None]
    return np.asarray(np.column_stack([around * np.cos(latitude)[:, None], np.sin(latitude)])[near])


def _patches(n_obj: int) -> np.ndarray:
    """MW14, whose last objective is a sum: each other one ranges over the two-objective front."""
    curve, free = _front(mw.MW14, 2), n_obj - 1
    side = round(SURFACE_POINTS ** (1 / free))
    if side >= 7:
        values = curve[along_curve(curve, side - 2), 0]
        positions = np.stack(np.meshgrid(*[values] * free), axis=-1).reshape(-1, free)
    else:
        ends = curve[[0, -1], 0]
        drawn = np.random.default_rng(0).choice(curve[:, 0], (SURFACE_POINTS, free))
        positions = np.vstack([drawn, np.outer(ends, np.ones(free)), ends[1] * np.eye(free)])
    # The second piece starts level with the end of the first, a tie that rounding would decide.
    positions = np.minimum(positions * (1 + 1e-8), curve[-1, 0])
    rows = np.column_stack([positions, np.ones(len(positions))])
    return evaluate(_model(mw.MW14, n_obj), rows)[0]
