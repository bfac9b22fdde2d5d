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


@jitable
def _dtlz1(x: Floats, n_obj: int) -> Floats:
    f = np.empty(n_obj)
    f[0] = 0.5 * (1 + _rugged_bowl(x, n_obj))
    for i in range(n_obj - 1):
        f[n_obj - 1 - i] = f[0] * (1 - x[i])
        f[0] *= x[i]
    return f


@jitable
def _dtlz2(x: Floats, n_obj: int) -> Floats:
    return _sphere(x, n_obj, _bowl(x, n_obj))


@jitable
def _dtlz3(x: Floats, n_obj: int) -> Floats:
    return _sphere(x, n_obj, _rugged_bowl(x, n_obj))


@jitable
def _dtlz4(x: Floats, data: tuple[int, float]) -> Floats:
    n_obj, alpha = data
    f = np.empty(n_obj)
    f[0] = 1 + _bowl(x, n_obj)
    for i in range(n_obj - 1):
        _turn(f, i, x[i] ** alpha)
    return f


@jitable
def _dtlz5(x: Floats, n_obj: int) -> Floats:
    return _curve(x, n_obj, _bowl(x, n_obj))


@jitable
def _dtlz6(x: Floats, n_obj: int) -> Floats:
    g = 0.0
    for i in range(n_obj - 1, len(x)):
        g += x[i] ** 0.1
    return _curve(x, n_obj, g)


@jitable
def _dtlz7(x: Floats, n_obj: int) -> Floats:
    f, total, ripples = np.empty(n_obj), 0.0, 0.0
    for i in range(n_obj - 1, len(x)):
        total += x[i]
    for i in range(n_obj - 1):
        f[i] = x[i]
        ripples += x[i] * (1 + np.sin(3 * np.pi * x[i]))
    g = 1 + 9 * total / (len(x) - n_obj + 1)
    f[n_obj - 1] = (1 + g) * n_obj - ripples
    return f


def _any_dtlz(x: Floats, data: tuple[int, int, float]) -> Floats:
    member, n_obj, alpha = data
    if member == 0:
        return _dtlz1(x, n_obj)
    if member < 3:
        return _dtlz2(x, n_obj) if member == 1 else _dtlz3(x, n_obj)
    if member < 5:
        return _dtlz4(x, (n_obj, alpha)) if member == 3 else _dtlz5(x, n_obj)
    return _dtlz6(x, n_obj) if member == 5 else _dtlz7(x, n_obj)


class _Suite(StockProblem):
    members = _dtlz1, _dtlz2, _dtlz3, _dtlz4, _dtlz5, _dtlz6, _dtlz7
    switch = staticmethod(_any_dtlz)

    def _switch_data(self, member: int) -> tuple[int, int, float]:
        n_obj, alpha = self.data if isinstance(self.data, tuple) else (self.data, 1)
        return member, n_obj, float(alpha)


class _DTLZ(_Suite):
    def __init__(self, n_var: int = 10, n_obj: int = 3) -> None:
        sizes = _sizes(n_var, n_obj)
        super().__init__(sizes["n_obj"], **sizes)


def _sizes(n_var: int, n_obj: int) -> dict[str, Any]:
    n_obj = parameters.count("n_obj", n_obj, least=2)
    return {"n_var": parameters.count("n_var", n_var, least=n_obj), "n_obj": n_obj}


class DTLZ1(_DTLZ):
    """A plane, behind many local fronts."""

    stands_in_for = dtlz.DTLZ1
    function = staticmethod(_dtlz1)

    def __init__(self, n_var: int = 7, n_obj: int = 3) -> None:
        super().__init__(n_var, n_obj)


class DTLZ2(_DTLZ):
    """A sphere."""

    stands_in_for = dtlz.DTLZ2
    function = staticmethod(_dtlz2)


class DTLZ3(_DTLZ):
    """A sphere, behind many local fronts."""

    stands_in_for = dtlz.DTLZ3
    function = staticmethod(_dtlz3)


class DTLZ4(_Suite):
    """A sphere, with most solutions near its edges: the more so, the greater `alpha`."""

    stands_in_for = dtlz.DTLZ4
    function = staticmethod(_dtlz4)

    def __init__(self, n_var: int = 10, n_obj: int = 3, alpha: float = 100) -> None:
        sizes, alpha = _sizes(n_var, n_obj), parameters.positive("alpha", alpha)
        super().__init__((sizes["n_obj"], alpha), **sizes, alpha=alpha)


class DTLZ5(_DTLZ):
    """A curve, with up to three objectives."""

    stands_in_for = dtlz.DTLZ5
    function = staticmethod(_dtlz5)


class DTLZ6(_DTLZ):
    """DTLZ5's curve, harder to reach."""

    stands_in_for = dtlz.DTLZ6
    function = staticmethod(_dtlz6)


class DTLZ7(_DTLZ):
    """A front in 2 ** (n_obj - 1) patches."""

    stands_in_for = dtlz.DTLZ7
    function = staticmethod(_dtlz7)
