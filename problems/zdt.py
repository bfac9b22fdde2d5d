"""The real-valued problems of Zitzler, Deb and Thiele (2000), compiled."""

from typing import Any

import numpy as np
from pymoo.problems.multi import zdt

from mobench.modelling import Floats, jitable, kernel, parameters
from mobench.problems._stock import StockProblem


@kernel
def _mean_of_rest(x: Floats) -> float:
    total = 0.0
    for i in range(1, len(x)):
        total += x[i]
    return total / (len(x) - 1)


@jitable
def _zdt1(x: Floats, data: Any) -> tuple[float, float]:
    g = 1 + 9 * _mean_of_rest(x)
    return x[0], g * (1 - np.sqrt(x[0] / g))


@jitable
def _zdt2(x: Floats, data: Any) -> tuple[float, float]:
    g = 1 + 9 * _mean_of_rest(x)
    return x[0], g * (1 - (x[0] / g) ** 2)


@jitable
def _zdt3(x: Floats, data: Any) -> tuple[float, float]:
    g = 1 + 9 * _mean_of_rest(x)
    return x[0], g * (1 - np.sqrt(x[0] / g) - x[0] / g * np.sin(10 * np.pi * x[0]))


@jitable
def _zdt4(x: Floats, data: Any) -> tuple[float, float]:
    g = 1.0 + 10 * (len(x) - 1)
    for i in range(1, len(x)):
        g += x[i] ** 2 - 10 * np.cos(4 * np.pi * x[i])
    return x[0], g * (1 - np.sqrt(x[0] / g))


@jitable
def _zdt6(x: Floats, data: Any) -> tuple[float, float]:
    first = 1 - np.exp(-4 * x[0]) * np.sin(6 * np.pi * x[0]) ** 6
    g = 1 + 9 * _mean_of_rest(x) ** 0.25
    return first, g * (1 - (first / g) ** 2)


def _any_zdt(x: Floats, member: int) -> tuple[float, float]:
    if member == 0:
        return _zdt1(x, None)
    if member == 1:
        return _zdt2(x, None)
    if member == 2:
        return _zdt3(x, None)
    return _zdt4(x, None) if member == 3 else _zdt6(x, None)


class _ZDT(StockProblem):
    members = _zdt1, _zdt2, _zdt3, _zdt4, _zdt6
    switch = staticmethod(_any_zdt)

    def __init__(self, n_var: int = 30) -> None:
        super().__init__(n_var=parameters.count("n_var", n_var, least=2))


class ZDT1(_ZDT):
    """A convex front."""

    stands_in_for = zdt.ZDT1
    function = staticmethod(_zdt1)


class ZDT2(_ZDT):
    """A concave front."""

    stands_in_for = zdt.ZDT2
    function = staticmethod(_zdt2)


class ZDT3(_ZDT):
    """A front in five pieces."""

    stands_in_for = zdt.ZDT3
    function = staticmethod(_zdt3)


class ZDT4(_ZDT):
    """ZDT1's front, behind many local ones."""

    stands_in_for = zdt.ZDT4
    function = staticmethod(_zdt4)

    def __init__(self, n_var: int = 10) -> None:
        super().__init__(n_var)


class ZDT6(_ZDT):
    """A concave front, on which solutions lie unevenly."""

    stands_in_for = zdt.ZDT6
    function = staticmethod(_zdt6)

    def __init__(self, n_var: int = 10) -> None:
        super().__init__(n_var)
