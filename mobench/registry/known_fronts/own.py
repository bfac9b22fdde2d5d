"""The front that a problem gives of itself."""

import functools
import inspect
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from mobench.compiling.arrays import Floats
from mobench.registry.known_fronts.download import whole_downloads
from mobench.registry.known_fronts.front import NoFront
from mobench.registry.known_fronts.sampling import POINTS
from mobench.search.copies import private_copy
from mobench.search.weights import lattice_within

_TOLERANCE = 1e-4
"""Of a constraint, for solutions that were written with few digits."""


def replaces(problem: Problem, method: str, base: type = Problem) -> bool:
    return inspect.getattr_static(problem, method) is not inspect.getattr_static(base, method)


def own_front(problem: Problem, download: bool = True) -> Floats | None:
    """The problem's `pareto_front()`: densely sampled where it can be, and the same every time."""
    if not replaces(problem, "_calc_pareto_front"):
        return None
    own: Any = private_copy(problem)
    if isinstance(getattr(own, "cache", None), dict):  # where pymoo keeps an earlier answer
        own.cache = {key: value for key, value in own.cache.items() if key != "pareto_front"}
    if hasattr(own, "_rand_optimal_position"):  # WFG samples its front without a seed
        rng = np.random.default_rng(0)
        own._rand_optimal_position = functools.partial(own._rand_optimal_position, random_state=rng)
    with whole_downloads(download):
        front = own.pareto_front(**_density(own))
    return None if front is None else fitted(np.array(front, dtype=float), problem.n_obj)


def _density(problem: Any) -> dict[str, Any]:
    density: dict[str, Any] = dict.fromkeys(("n_pareto_points", "n_points"), POINTS)
    sampled = hasattr(problem, "_rand_optimal_position")
    if type(problem).__module__.startswith("pymoo.") and not sampled:
        density["ref_dirs"] = lattice_within(POINTS, problem.n_obj)
    elif problem.n_obj > 3:
        density["ref_dirs"] = lattice_within(POINTS // 4, problem.n_obj)
    accepted = inspect.signature(problem._calc_pareto_front).parameters
    return {key: value for key, value in density.items() if key in accepted}


def fitted(front: Floats, n_obj: int) -> Floats:
    if front.size and front.shape[-1:] != (n_obj,) and not (n_obj == 1 and len(front) == 1):
        raise NoFront(f"its front has {front.shape[-1]} columns, and n_obj is {n_obj}")
    return front.reshape(-1, n_obj)


def check_feasible(problem: Problem) -> None:
    """A front's feasibility shows only in its solutions, so only where the problem gives them."""
    giver = getattr(problem._calc_pareto_set, "__module__", "")
    if not problem.has_constraints() or giver.startswith("pymoo."):
        return
    own = private_copy(problem)
    own.callback = None
    if (solutions := own.pareto_set(use_cache=False)) is None:
        return
    values = own.evaluate(solutions, return_values_of=["G", "H"], return_as_dictionary=True)
    violation = np.column_stack([values["G"], np.abs(values["H"])]).max(axis=1)
    if infeasible := int((violation > _TOLERANCE).sum()):
        raise NoFront(f"{infeasible} of the {len(violation)} in its pareto_set() are infeasible")
