"""Chooses where a problem's front comes from."""

import copy
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.problem import Problem
from pymoo.problems.many.dtlz import ConvexProblem, ScaledProblem
from pymoo.problems.many.wfg import WFG, WFG9

from mobench.registry.known_fronts import constrained, dtlz, wfg, zdt
from mobench.registry.known_fronts.errors import NoFront
from mobench.registry.known_fronts.lineage import ancestor, original, state
from mobench.registry.known_fronts.own import check_feasible, fitted, own_front, replaces
from mobench.registry.known_fronts.sampling import non_dominated
from mobench.search.arrays import Floats

_FRONT_METHODS = ("_calc_pareto_front", "pareto_front")
_MOST_POSITIONS = 20
"""pymoo's sample of a WFG front starts from 2 ** k corners, which take gigabytes beyond this."""

_built: dict[Hashable, tuple[Floats, str] | None] = {}
_firsts: dict[Hashable, Floats | None] = {}


class KnownFront(NamedTuple):
    points: Floats
    origin: str
    """One of "constructed", "best found" and "problem", which is its own `pareto_front()`."""
    first: Floats | None
    """The front of the first release, where that was right, offline, and is not `points`."""


def known_front(problem: Problem, first: bool = True) -> KnownFront | None:
    """None where no front is known; `NoFront`, with the reason, where one is not to be trusted.

    `first=False` leaves that field None, and saves the time that pymoo takes to sample it.
    """
    stock = ancestor(problem)
    if stock is None or any(replaces(problem, method, stock) for method in _FRONT_METHODS):
        return _from_problem(problem)
    try:
        twin = original(problem, stock)
    except NoFront:
        if getattr(stock, "_calc_pareto_front", None) is Problem._calc_pareto_front:
            return None
        raise
    if isinstance(problem, ScaledProblem | ConvexProblem):
        return _wrapped(problem, first)
    return _from_problem(problem) if twin is None else _of_stock(problem, twin, first)


def _from_problem(problem: Problem) -> KnownFront | None:
    if (points := own_front(problem)) is None or not len(points):
        return None
    check_feasible(problem)
    return KnownFront(points, "problem", None)


def _of_stock(problem: Problem, twin: Problem, first: bool) -> KnownFront | None:
    key: Hashable = (type(twin), *state(twin).items())
    if key not in _built:
        _built[key] = _construct(twin)
    if (built := _built[key]) is None:
        return _from_problem(problem)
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


def _wrapped(problem: Any, first: bool) -> KnownFront | None:
    """A map that rises in every objective takes the front to the front."""
    if (inner := known_front(problem.problem, first=False)) is None:
        return None
    points = fitted(inner.points, problem.n_obj)
    if isinstance(problem, ScaledProblem):
        rising = problem.scale_factor > 0
        points = points * problem.get_scale(problem.n_obj, problem.scale_factor)
    else:
        rising = (points >= 0).all()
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
