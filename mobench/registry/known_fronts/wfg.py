"""The fronts of WFG: f_m = 2m h_m, for the shape functions h."""

from typing import Any

import numpy as np
from pymoo.problems.many import wfg

from mobench.compiling.arrays import Floats
from mobench.registry.known_fronts.degenerate import Degenerate
from mobench.registry.known_fronts.front import NoFront
from mobench.registry.known_fronts.sampling import (
    Pieces,
    directions,
    nested,
    on_sphere,
    positions,
    spread,
)

# Where x cos^2(5 pi x) is greater than at any smaller x.
_WFG2_PIECES = (
    (0.0, 0.0415885354),
    (0.1296924673, 0.2095949656),
    (0.3549347146, 0.4049933325),
    (0.5640500912, 0.6033554792),
    (0.7690984707, 0.8025237409),
    (0.9724372739, 1.0),
)

_WHOLE = ((0.0, 1.0),)


def front_of(problem: Any) -> Floats | None:
    if not isinstance(problem, wfg.WFG):
        return None
    if problem.n_var - problem.k < (2 if isinstance(problem, wfg.WFG2 | wfg.WFG3) else 1):
        raise NoFront(f"it has too few distance variables; raise n_var above k = {problem.k}")
    n_obj, scales = problem.n_obj, np.asarray(problem.S)
    if isinstance(problem, wfg.WFG1):
        x, shape = _convex(n_obj, _WHOLE)
        mixed = 1 - x + np.sin(10 * np.pi * x) / (10 * np.pi)
        return spread(np.column_stack([shape, mixed.clip(min=0)]) * scales)
    if isinstance(problem, wfg.WFG2):
        x, shape = _convex(n_obj, _WFG2_PIECES)
        return spread(np.column_stack([shape, 1 - x * np.cos(5 * np.pi * x) ** 2]) * scales)
    if isinstance(problem, wfg.WFG3):
        return _linear(scales)
    return np.asarray(on_sphere(directions(n_obj)) * scales)


def _convex(n_obj: int, first: Pieces) -> tuple[Floats, Floats]:
    """The first position, and the shape in all objectives but the last."""
    x = positions([first] + [_WHOLE] * (n_obj - 2))
    shape = nested(1 - np.cos(x * np.pi / 2), 1 - np.sin(x * np.pi / 2))
    return x[:, 0], shape[:, :-1]


def _linear(scales: Floats) -> Floats:
    """At a distance d, which is added to each objective, tied positions are within d / 2 of 1/2."""
    if len(scales) == 2:
        return directions(2) * scales
    return Degenerate(
        len(scales),
        power=1,
        offset=lambda d: d,
        scale=lambda _: scales,
        least_share=lambda d: (1 - d) / 2,
    ).front()
