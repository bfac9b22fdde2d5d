"""The problems of Deb, Thiele, Laumanns and Zitzler (2005), compiled.

The first `n_obj` - 1 variables place a solution along the front. The rest give its distance, g.
"""

from typing import Any

import numpy as np
from pymoo.problems.many import dtlz

from mobench.modelling import Floats, jitable, kernel, parameters
from mobench.problems._stock import StockProblem


@kernel
def _bowl(x: Floats, n_obj: int) -> float:
    g = 0.0
    for i in range(n_obj - 1, len(x)):
        g += (x[i] - 0.5) ** 2
    return g


@kernel
def _rugged_bowl(x: Floats, n_obj: int) -> float:
    total = 0.0
    for i in range(n_obj - 1, len(x)):
        total += (x[i] - 0.5) ** 2 - np.cos(20 * np.pi * (x[i] - 0.5))
    return 100 * (len(x) - n_obj + 1 + total)


@kernel
def _turn(f: Floats, i: int, share: float) -> None:
    """Split the radius in f[0] by the i-th angle, which is a share of a right one."""
    angle = share * np.pi / 2
    f[len(f) - 1 - i] = f[0] * np.sin(angle)
    f[0] *= np.cos(angle)


@jitable
def _sphere(x: Floats, n_obj: int, g: float) -> Floats:
    f = np.empty(n_obj)
    f[0] = 1 + g
    for i in range(n_obj - 1):
        _turn(f, i, x[i])
    return f


@jitable
def _curve(x: Floats, n_obj: int, g: float) -> Floats:
    """As g falls, all angles but the first close in on 45 degrees."""
    f = np.empty(n_obj)
    f[0] = 1 + g
    for i in range(n_obj - 1):
        _turn(f, i, (1 + 2 * g * x[i]) / (2 * (1 + g)) if i else x[i])
    return f


class _DTLZ(StockProblem):
    def __init__(self, n_var: int = 10, n_obj: int = 3) -> None:
        sizes = _sizes(n_var, n_obj)
        super().__init__(sizes["n_obj"], **sizes)


def _sizes(n_var: int, n_obj: int) -> dict[str, Any]:
    n_obj = parameters.count("n_obj", n_obj, least=2)
    return {"n_var": parameters.count("n_var", n_var, least=n_obj), "n_obj": n_obj}


class DTLZ1(_DTLZ):
    """A plane, behind many local fronts."""

    stands_in_for = dtlz.DTLZ1

    def __init__(self, n_var: int = 7, n_obj: int = 3) -> None:
        super().__init__(n_var, n_obj)

    @staticmethod
    def function(x: Floats, n_obj: int) -> Floats:
        f = np.empty(n_obj)
        f[0] = 0.5 * (1 + _rugged_bowl(x, n_obj))
        for i in range(n_obj - 1):
            f[n_obj - 1 - i] = f[0] * (1 - x[i])
            f[0] *= x[i]
        return f


class DTLZ2(_DTLZ):
    """A sphere."""

    stands_in_for = dtlz.DTLZ2

    @staticmethod
    def function(x: Floats, n_obj: int) -> Floats:
        return _sphere(x, n_obj, _bowl(x, n_obj))


class DTLZ3(_DTLZ):
    """A sphere, behind many local fronts."""

    stands_in_for = dtlz.DTLZ3

    @staticmethod
    def function(x: Floats, n_obj: int) -> Floats:
        return _sphere(x, n_obj, _rugged_bowl(x, n_obj))


class DTLZ4(StockProblem):
    """A sphere, with most solutions near its edges: the more so, the greater `alpha`."""

    stands_in_for = dtlz.DTLZ4

    def __init__(self, n_var: int = 10, n_obj: int = 3, alpha: float = 100) -> None:
        sizes, alpha = _sizes(n_var, n_obj), parameters.positive("alpha", alpha)
        super().__init__((sizes["n_obj"], alpha), **sizes, alpha=alpha)

    @staticmethod
    def function(x: Floats, data: tuple[int, float]) -> Floats:
        n_obj, alpha = data
        f = np.empty(n_obj)
        f[0] = 1 + _bowl(x, n_obj)
        for i in range(n_obj - 1):
            _turn(f, i, x[i] ** alpha)
        return f


class DTLZ5(_DTLZ):
    """A curve, with up to three objectives."""

    stands_in_for = dtlz.DTLZ5

    @staticmethod
    def function(x: Floats, n_obj: int) -> Floats:
        return _curve(x, n_obj, _bowl(x, n_obj))


class DTLZ6(_DTLZ):
    """DTLZ5's curve, harder to reach."""

    stands_in_for = dtlz.DTLZ6

    @staticmethod
    def function(x: Floats, n_obj: int) -> Floats:
        g = 0.0
        for i in range(n_obj - 1, len(x)):
            g += x[i] ** 0.1
        return _curve(x, n_obj, g)


class DTLZ7(_DTLZ):
    """A front in 2 ** (n_obj - 1) patches."""

    stands_in_for = dtlz.DTLZ7

    @staticmethod
    def function(x: Floats, n_obj: int) -> Floats:
        f, total, ripples = np.empty(n_obj), 0.0, 0.0
        for i in range(n_obj - 1, len(x)):
            total += x[i]
        for i in range(n_obj - 1):
            f[i] = x[i]
            ripples += x[i] * (1 + np.sin(3 * np.pi * x[i]))
        g = 1 + 9 * total / (len(x) - n_obj + 1)
        f[n_obj - 1] = (1 + g) * n_obj - ripples
        return f
