"""CTP1 to CTP8 (Deb, Pratap and Meyarivan 2001), with either of pymoo's distance functions."""

import functools
from typing import Any

import numpy as np
from pymoo.problems.multi import ctp

from mobench.registry.known_fronts.constrained.definition import evaluate, same_space
from mobench.registry.known_fronts.constrained.distance import traced
from mobench.registry.known_fronts.constrained.sampling import nondominated

KINDS = tuple(getattr(ctp, f"CTP{number}") for number in range(1, 9))

_OPTIONS: dict[Any, str] = {ctp.g_linear: "linear", ctp.g_multimodal: "multimodal"}


def front(kind: type, problem: Any) -> np.ndarray | None:
    option = _OPTIONS.get(getattr(problem, "calc_g", None))
    if option is None or problem.n_var < 2 or problem.n_ieq_constr < 1:
        return None
    if not same_space(problem, _stock(kind, problem.n_ieq_constr, problem.n_var, option)):
        return None
    return _front(kind, problem.n_ieq_constr)


def designs(kind: type, n_constraints: int) -> np.ndarray:
    """The front as rows of (f1, g). Two variables reach every g that it needs."""
    model = _model(kind, n_constraints)
    if kind in (ctp.CTP3, ctp.CTP4):
        return _tips(power=1)
    if kind is ctp.CTP5:  # an arc from the first tip, until the second dominates it
        tips = _tips(power=2)[1:]
        arc = traced(model, np.linspace(0, tips[0, 0] - 1e-5, 501), np.linspace(1, 2, 41))
        return np.vstack([arc, tips])
    farthest = 6 if kind in (ctp.CTP6, ctp.CTP8) else 2
    return traced(model, np.linspace(0, 1, 2001), np.linspace(1, farthest, 61))


@functools.cache
def _front(kind: type, n_constraints: int) -> np.ndarray:
    points = evaluate(_model(kind, n_constraints), designs(kind, n_constraints))[0]
    return np.asarray(points[nondominated(points)])


def _stock(kind: type, n_constraints: int, n_var: int = 2, option: str = "linear") -> Any:
    scalable = {"n_ieq_constr": n_constraints} if kind is ctp.CTP1 else {}
    return kind(n_var=n_var, option=option, **scalable)


def _model(kind: type, n_constraints: int) -> Any:
    model = _stock(kind, n_constraints)
    model.calc_g = lambda rest: rest[:, 0]
    return model


def _tips(power: int) -> np.ndarray:
    """Where the feasible tunnels meet the line through (0, 1): at u ** power = k / 10 along it.

    pymoo's constraint is 0 / 0 at a tip, so each point lies a millionth inside its tunnel.
    """
    along, inside, angle = (np.arange(20) / 10) ** (1 / power), 1e-6, 0.2 * np.pi
    f1 = along * np.cos(angle) + inside * np.sin(angle)
    f2 = 1 - along * np.sin(angle) + inside * np.cos(angle)
    distance = ((np.sqrt(f1) + np.sqrt(f1 + 4 * f2)) / 2) ** 2  # f2 = g - sqrt(f1 g)
    return np.asarray(np.column_stack([f1, distance])[f1 <= 1])
