"""The problems of Huband, Hingston, Barone and While (2006), compiled.

Each scales its variables to [0, 1], then shifts, biases and reduces them to `n_obj` numbers. The
first `k` variables give the positions along the front, and the other `l` the distance from it.
"""

from typing import ClassVar

import numpy as np
from pymoo.problems.many import wfg

from mobench import InputError
from mobench.modelling import Floats, jitable, kernel, parameters
from mobench.problems._stock import StockProblem
from mobench.problems._wfg_parts import (
    bias_by_earlier,
    bias_by_later,
    deceptive,
    flat,
    linear,
    multimodal,
    non_separable,
    shape,
    weighted_mean,
)


@kernel
def _transform(y: Floats, number: int, k: int) -> int:
    """Change `y` in place, and return how many of its values are left."""
    n = len(y)
    if number in (7, 9):
        bias_by_later(y, k if number == 7 else n - 1)
    elif number == 8:
        bias_by_earlier(y, k)
    for i in range(n):
        if number == 4:
            y[i] = multimodal(y[i], 10.0)
        elif number == 5 or (number == 9 and i < k):
            y[i] = deceptive(y[i])
        elif i >= k:
            y[i] = multimodal(y[i], 95.0) if number == 9 else linear(y[i])
        if number == 1:
            y[i] = (y[i] if i < k else flat(y[i])) ** 0.02
    if number not in (2, 3):
        return n
    pairs = (n - k) // 2
    for pair in range(pairs):
        y[k + pair] = non_separable(y, k + 2 * pair, k + 2 * pair + 2)
    return k + pairs


@kernel
def _reduce(y: Floats, number: int, start: int, stop: int) -> float:
    if number in (6, 9):
        return non_separable(y, start, stop)
    return weighted_mean(y, start, stop, number == 1)


@jitable
def _wfg(x: Floats, data: tuple[int, int, int]) -> Floats:
    number, n_obj, k = data
    y, f = np.empty(len(x)), np.empty(n_obj)
    for i in range(len(x)):
        y[i] = x[i] / (2 * i + 2)
    distance = _reduce(y, number, k, _transform(y, number, k))
    group = k // (n_obj - 1)
    for m in range(n_obj - 1):
        y[m] = _reduce(y, number, m * group, (m + 1) * group)
        if number == 3 and m:  # on the line, all positions but the first are 1/2
            y[m] = 0.5 + distance * (y[m] - 0.5)
    shape(y, f, number)
    for m in range(n_obj):
        f[m] = distance + (2 * m + 2) * f[m]
    return f


class _WFG(StockProblem):
    """All nine have one function, so they need no switch."""

    number: ClassVar[int]
    function = staticmethod(_wfg)

    def __init__(
        self,
        n_var: int,
        n_obj: int,
        k: int | None = None,
        l: int | None = None,  # noqa: E741
    ) -> None:
        n_obj = parameters.count("n_obj", n_obj, least=2)
        k = parameters.count("k", k or max(4, 2 * (n_obj - 1)), least=4)
        n_var = parameters.count("n_var", n_var, least=k + (2 if self.number in (2, 3) else 1))
        distances = parameters.count("l", l or n_var - k)
        if k % (n_obj - 1):
            raise InputError(f"k is {k}; give a multiple of n_obj - 1, which is {n_obj - 1}")
        if self.number in (2, 3) and distances % 2:
            raise InputError(f"WFG{self.number} needs an even n_var - k, not {distances}")
        super().__init__((self.number, n_obj, k), n_var=n_var, n_obj=n_obj, k=k, l=distances)


class WFG1(_WFG):
    """A convex front with a wavy edge, behind flat regions and a strong bias."""

    number = 1
    stands_in_for = wfg.WFG1


class WFG2(_WFG):
    """A convex front in pieces."""

    number = 2
    stands_in_for = wfg.WFG2


class WFG3(_WFG):
    """A line, with a wider part behind it from three objectives on."""

    number = 3
    stands_in_for = wfg.WFG3


class WFG4(_WFG):
    """An ellipsoid, behind many local fronts."""

    number = 4
    stands_in_for = wfg.WFG4


class WFG5(_WFG):
    """An ellipsoid, with deceptive minima."""

    number = 5
    stands_in_for = wfg.WFG5


class WFG6(_WFG):
    """An ellipsoid, whose variables cannot be optimised one at a time."""

    number = 6
    stands_in_for = wfg.WFG6


class WFG7(_WFG):
    """An ellipsoid, whose positions are biased by the distance variables."""

    number = 7
    stands_in_for = wfg.WFG7


class WFG8(_WFG):
    """An ellipsoid, whose distance variables are biased by the positions."""

    number = 8
    stands_in_for = wfg.WFG8


class WFG9(_WFG):
    """An ellipsoid: biased, deceptive, with local fronts, and not separable."""

    number = 9
    stands_in_for = wfg.WFG9
