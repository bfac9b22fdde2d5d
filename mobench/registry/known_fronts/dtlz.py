"""The fronts of DTLZ and its constrained forms, from their definitions in pymoo."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.problems.many import cdtlz, dcdtlz, dtlz

from mobench.compiling.arrays import Floats
from mobench.registry.known_fronts.degenerate import Degenerate
from mobench.registry.known_fronts.front import NoFront
from mobench.registry.known_fronts.sampling import (
    CANDIDATES,
    POINTS,
    directions,
    draws,
    nested,
    on_sphere,
    positions,
    spread,
)

# Where x (1 + sin 3 pi x) is greater than at any smaller x.
_DTLZ7_PIECES = ((0.0, 0.2514118360), (0.6316265308, 0.8594008566))

_INHERIT_ANOTHERS = (
    cdtlz.C3DTLZ1,
    dcdtlz.DC1DTLZ1,
    dcdtlz.DC1DTLZ3,
    dcdtlz.DC3DTLZ1,
    dcdtlz.DC3DTLZ3,
)


def front_of(problem: Any) -> Floats | None:
    if type(problem) not in _FRONTS:
        return None
    if problem.n_obj < 2 or problem.k < (0 if _FRONTS[type(problem)] in (_plane, _sphere) else 1):
        raise NoFront("it needs at least two objectives, and an n_var of at least n_obj")
    return _FRONTS[type(problem)](problem)


def wrong_in_pymoo(problem: Any) -> bool:
    """Whether pymoo's front is that of the problem without its constraints."""
    return isinstance(problem, _INHERIT_ANOTHERS) or (
        isinstance(problem, cdtlz.C1DTLZ3) and abs(problem.r) < 1
    )


def _plane(problem: Any) -> Floats:
    return 0.5 * directions(problem.n_obj)


def _sphere(problem: Any) -> Floats:
    return on_sphere(directions(problem.n_obj))


def _inverted(problem: Any) -> Floats:
    return 0.5 - _plane(problem)


def _curve(problem: Any) -> Floats:
    """The tied angles stay pi / (4 (1 + g)) from 0 and from pi / 2."""
    if problem.n_obj <= 3:
        angles = np.full((POINTS, problem.n_obj - 1), np.pi / 4)
        angles[:, 0] = np.linspace(0, np.pi / 2, POINTS)
        return nested(np.cos(angles), np.sin(angles))
    greatest_g = problem.k if isinstance(problem, dtlz.DTLZ6) else problem.k / 4
    return Degenerate(
        problem.n_obj,
        power=2,
        offset=np.zeros_like,
        scale=lambda d: 1 + greatest_g * d,
        least_share=lambda d: np.sin(np.pi / (4 * (1 + greatest_g * d))) ** 2,
    ).front()


def _patches(problem: Any) -> Floats:
    x = positions([_DTLZ7_PIECES] * (problem.n_obj - 1))
    last = 2 * problem.n_obj - (x * (1 + np.sin(3 * np.pi * x))).sum(axis=1)
    return spread(np.column_stack([x, last]))


def _c1_sphere(problem: Any) -> Floats:
    """Radii between r and 4 are infeasible."""
    return _sphere(problem) * (1 if abs(problem.r) >= 1 else 4)


def _c2_caps(problem: Any) -> Floats:
    """The sphere within r of a corner or of its middle."""
    n_obj, sphere = problem.n_obj, _sphere(problem)
    feasible = sphere[cdtlz.constraint_c2(sphere, problem.r) <= 0]
    if n_obj <= 3 and len(feasible) >= POINTS // 3:
        return np.asarray(feasible)
    rng, centres = draws(), np.vstack([np.eye(n_obj), on_sphere(np.ones((1, n_obj)))])
    start = centres[np.arange(CANDIDATES) % len(centres)]
    goal = on_sphere(np.abs(rng.randn(CANDIDATES, n_obj)) ** 2)
    cosine = (start * goal).sum(axis=1, keepdims=True).clip(max=1)
    widest = 2 * np.arcsin(min(abs(problem.r) / 2, 1)) * (1 - 1e-9)
    angle = np.minimum(np.arccos(cosine), widest * rng.rand(CANDIDATES, 1) ** (1 / (n_obj - 1)))
    caps = np.cos(angle) * start + np.sin(angle) * on_sphere(goal - cosine * start)
    return spread(np.vstack([centres, caps.clip(min=0)]))


def _c3_planes(problem: Any) -> Floats:
    """sum(f) + min(f) = 1."""
    weights = directions(problem.n_obj)
    return np.asarray(weights / (1 + weights.min(axis=1, keepdims=True)))


def _c3_ellipsoids(problem: Any) -> Floats:
    """sum(f^2) - 3/4 max(f^2) = 1, as far out as the greatest radius, 1 + k / 4."""

    def surface(weights: Floats) -> Floats:
        f = on_sphere(weights)
        return np.asarray(f / np.sqrt(np.sum(f**2, 1) - 3 / 4 * np.max(f**2, axis=1))[:, None])

    def attainable(weights: Floats) -> Floats:
        radius = np.linalg.norm(surface(weights), axis=1, keepdims=True)
        return np.asarray(radius <= 1 + problem.k / 4 + 1e-12)

    outer = directions(problem.n_obj)
    inner = np.where(attainable(outer), outer, 1 / problem.n_obj)
    if not attainable(inner).all():
        raise NoFront("no solution is feasible with so few variables; raise n_var")
    for _ in range(45):  # what is out of reach moves towards the middle, to the edge of what is not
        middle = (inner + outer) / 2
        within = attainable(middle)
        inner, outer = np.where(within, middle, inner), np.where(within, outer, middle)
    points = surface(inner)
    return points if problem.k >= 4 else spread(points)


def _bands(problem: Any, banded: int, least_cosine: float) -> Floats:
    """Where cos(5 pi x) is at least `least_cosine` for the first `banded` variables, and g is 0."""
    half = np.arccos(least_cosine) / (5 * np.pi) * (1 - 1e-9)
    bands = [(max(0.0, middle - half), middle + half) for middle in (0.0, 0.4, 0.8)]
    x = positions([bands] * banded + [[(0.0, 1.0)]] * (problem.n_obj - 1 - banded))
    return spread(problem.obj_func(x, np.zeros(len(x))))


def _dc1(problem: Any) -> Floats:
    return _bands(problem, 1, 0.95)


def _dc3(problem: Any) -> Floats:
    return _bands(problem, problem.n_obj - 1, 0.5)


_FRONTS: dict[type, Callable[[Any], Floats]] = {
    dtlz.DTLZ1: _plane,
    dtlz.DTLZ2: _sphere,
    dtlz.DTLZ3: _sphere,
    dtlz.DTLZ4: _sphere,
    dtlz.DTLZ5: _curve,
    dtlz.DTLZ6: _curve,
    dtlz.DTLZ7: _patches,
    dtlz.InvertedDTLZ1: _inverted,
    cdtlz.C1DTLZ1: _plane,
    cdtlz.C1DTLZ3: _c1_sphere,
    cdtlz.C2DTLZ2: _c2_caps,
    cdtlz.C3DTLZ1: _c3_planes,
    cdtlz.C3DTLZ4: _c3_ellipsoids,
    dcdtlz.DC1DTLZ1: _dc1,
    dcdtlz.DC1DTLZ3: _dc1,
    dcdtlz.DC2DTLZ1: _plane,
    dcdtlz.DC2DTLZ3: _sphere,
    dcdtlz.DC3DTLZ1: _dc3,
    dcdtlz.DC3DTLZ3: _dc3,
}
