"""The fronts of pymoo's test problems, each constructed once in a process."""

import copy
from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from pymoo.problems.many.dtlz import ScaledProblem
from pymoo.problems.many.wfg import WFG, WFG9

from mobench.compiling.arrays import Floats
from mobench.indicators.dominance import non_dominated
from mobench.registry.known_fronts import constrained, dtlz, wfg, zdt
from mobench.registry.known_fronts.front import KnownFront, NoFront
from mobench.registry.known_fronts.lineage import state
from mobench.registry.known_fronts.own import fitted, own_front

_MOST_POSITIONS = 18
"""pymoo's sample of a WFG front starts from 2 ** k corners, which take gigabytes beyond this."""

_built: dict[tuple[Any, ...], tuple[Floats, str] | None] = {}
_firsts: dict[tuple[Any, ...], Floats | None] = {}


def constructed(problem: Problem, twin: Problem, first: bool) -> KnownFront | None:
    """`twin` is the problem as pymoo builds it."""
    key: tuple[Any, ...] = (type(twin), *state(twin).items())
    if key not in _built:
        _built[key] = _construct(twin)
    if (built := _built[key]) is None:
        return None
    points, origin = built
    key = (type(problem), key)  # the first release sampled a subclass differently
    if first and key not in _firsts:
        _firsts[key] = _first(problem, points)
    return KnownFront(points.copy(), origin, copy.copy(_firsts[key]) if first else None)


def _construct(problem: Problem) -> tuple[Floats, str] | None:
    for family in (zdt, dtlz, wfg):
        if (points := family.front_of(problem)) is not None:
            return _tidy(points), "constructed"
    found = constrained.front_of(problem)
    return None if found is None else (_tidy(found[0]), found[1])


def mapped(problem: Any, inner: KnownFront, first: bool) -> KnownFront:
    """A scaled or convex problem's: a map that rises in every objective keeps a front a front."""
    points = fitted(inner.points, problem.n_obj)
    if isinstance(problem, ScaledProblem):
        rising = problem.scale_factor > 0
        points = points * problem.get_scale(problem.n_obj, problem.scale_factor)
    else:
        rising = bool((points >= 0).all())
        points = np.power(points, problem.get_power(problem.n_obj))
    if not rising:
        raise NoFront("it changes the order of the objective values of the problem that it wraps")
    points = _tidy(points)
    right = first and not dtlz.wrong_in_pymoo(problem.problem)
    return KnownFront(points, inner.origin, _first(problem, points) if right else None)


def _first(problem: Any, points: Floats) -> Floats | None:
    sampled = isinstance(problem, WFG) and not isinstance(problem, WFG9)
    if dtlz.wrong_in_pymoo(problem) or (sampled and problem.k > _MOST_POSITIONS):
        return None
    try:
        with np.errstate(all="ignore"):
            released = own_front(problem, download=False)
    except Exception:  # the first release went without a front too
        return None
    if released is None or not len(released) or np.array_equal(_tidy(released), points):
        return None
    return released


def _tidy(points: Floats) -> Floats:
    points = non_dominated(points[np.isfinite(points).all(axis=1)])
    return points[np.argsort(points[:, 0])] if points.shape[1] == 2 else points
