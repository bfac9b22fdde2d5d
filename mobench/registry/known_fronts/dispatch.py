"""Chooses where a problem's front comes from."""

from typing import Any

from pymoo.core.problem import Problem

from mobench.registry.known_fronts.front import KnownFront, NoFront
from mobench.registry.known_fronts.lineage import ancestor, original
from mobench.registry.known_fronts.own import check_feasible, own_front, replaces
from mobench.registry.stock_problems import is_compiled_form

_FRONT_METHODS = ("_calc_pareto_front", "pareto_front")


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
    return _from_problem(problem) if twin is None else _of_stock(problem, twin, first)


def _of_stock(problem: Any, twin: Any, first: bool) -> KnownFront | None:
    # These are slow to import, and a study without pymoo's problems has no use for them.
    from pymoo.problems.many.dtlz import ConvexProblem, ScaledProblem

    from mobench.registry.known_fronts.stock import constructed, mapped

    if is_compiled_form(type(twin)):
        return known_front(twin.original(), first)
    if isinstance(twin, ScaledProblem | ConvexProblem):
        inner = known_front(problem.problem, first=False)
        return None if inner is None else mapped(problem, inner, first)
    return constructed(problem, twin, first) or _from_problem(problem)


def _from_problem(problem: Problem) -> KnownFront | None:
    if (points := own_front(problem)) is None or not len(points):
        return None
    check_feasible(problem)
    return KnownFront(points, "problem", None)
