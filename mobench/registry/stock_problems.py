"""pymoo's own test problems, and their known fronts."""

import functools
import inspect
import socket
import traceback
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.search.copies import private_copy
from mobench.search.weights import lattice_within

_FRONT_POINTS = 1000


@functools.cache
def stock_problems() -> dict[str, type]:
    """By the names of `get_problem`, which keeps its table in a local variable."""
    from pymoo.problems import get_problem

    try:
        get_problem("")
    except Exception as error:
        *_, (frame, _line) = traceback.walk_tb(error.__traceback__)
        return dict(frame.f_locals.get("PROBLEM", {}))
    return {}


def known_front(problem: Problem) -> np.ndarray | None:
    """The problem's `pareto_front()`: densely sampled where it can be, and the same every time."""
    if type(problem)._calc_pareto_front is Problem._calc_pareto_front:
        return None
    own: Any = private_copy(problem)
    if isinstance(getattr(own, "cache", None), dict):  # where pymoo keeps an earlier answer
        own.cache = {key: value for key, value in own.cache.items() if key != "pareto_front"}
    if hasattr(own, "_rand_optimal_position"):  # WFG samples its front without a seed
        rng = np.random.default_rng(0)
        own._rand_optimal_position = functools.partial(own._rand_optimal_position, random_state=rng)
    accepted = inspect.signature(own._calc_pareto_front).parameters
    density: dict[str, Any] = dict.fromkeys(("n_pareto_points", "n_points"), _FRONT_POINTS)
    if type(problem).__module__.startswith("pymoo.") and not hasattr(own, "_rand_optimal_position"):
        density["ref_dirs"] = lattice_within(_FRONT_POINTS, problem.n_obj)
    elif problem.n_obj > 3:
        density["ref_dirs"] = lattice_within(_FRONT_POINTS // 4, problem.n_obj)
    patience = socket.getdefaulttimeout()
    socket.setdefaulttimeout(10)  # pymoo downloads some fronts, and would wait for ever
    try:
        front = own.pareto_front(**{key: density[key] for key in density if key in accepted})
    finally:
        socket.setdefaulttimeout(patience)
    return None if front is None else np.array(front, dtype=float).reshape(-1, problem.n_obj)
