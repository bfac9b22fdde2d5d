"""The shifts, biases, reductions and shapes that WFG is built from. All map into [0, 1]."""

import numpy as np

from mobench.modelling import Floats, kernel

_BEST = 0.35
"""Where each shift is 0."""
_APERTURE, _DECOY = 0.001, 0.05
_NEUTRAL = 0.98 / 49.98
"""The share of the way from 0.02 to 50 at which an exponent is 1."""


@kernel
def _unit(value: float) -> float:
    """Undo a rounding that left [0, 1]."""
    return 0.0 if value < 0 else 1.0 if value > 1 else value


@kernel
def linear(y: float) -> float:
    return _unit((_BEST - y) / _BEST if y <= _BEST else (y - _BEST) / (1 - _BEST))


@kernel
def deceptive(y: float) -> float:
    """A narrow well, from whose rim wide slopes lead down to a decoy at each end."""
    gap = abs(y - _BEST)
    if gap <= _APERTURE:
        return gap / _APERTURE
    slope = (_BEST if y < _BEST else 1 - _BEST) - _APERTURE
    return _unit(1 - (1 - _DECOY) * (gap - _APERTURE) / slope)


@kernel
def multimodal(y: float, hill: float) -> float:
    """A parabola with 30 local minima on each side. A greater `hill` makes them shallower."""
    half = (_BEST - y) / (2 * (_BEST if y <= _BEST else 1 - _BEST))
    return _unit((1 + np.cos(122 * np.pi * (0.5 - half)) + 4 * hill * half**2) / (hill + 2))


@kernel
def flat(y: float) -> float:
    """0.8 from 0.75 to 0.85, and straight on either side."""
    if y < 0.75:
        return _unit(0.8 - 0.8 * (0.75 - y) / 0.75)
    return _unit(0.8 + 0.2 * (y - 0.85) / 0.15) if y > 0.85 else 0.8


@kernel
def _biased(y: float, others: float) -> float:
    """`y` to a power that rises with the mean of the `others`: 0.02 at 0, 1 at 1/2, 50 at 1."""
    share = _NEUTRAL - (1 - 2 * others) * (_NEUTRAL if others <= 0.5 else 1 - _NEUTRAL)
    return _unit(y ** (0.02 + 49.98 * share))


@kernel
def bias_by_later(y: Floats, stop: int) -> None:
    """Bias each of `y[:stop]` by the values that follow it, as they were."""
    total = 0.0
    for i in range(len(y) - 1, -1, -1):
        before = y[i]
        if i < stop:
            y[i] = _biased(before, total / (len(y) - 1 - i))
        total += before


@kernel
def bias_by_earlier(y: Floats, start: int) -> None:
    """Bias each of `y[start:]` by the values that precede it, as they were."""
    total = 0.0
    for i in range(len(y)):
        before = y[i]
        if i >= start:
            y[i] = _biased(before, total / i)
        total += before


@kernel
def weighted_mean(y: Floats, start: int, stop: int, by_index: bool) -> float:
    total = weights = 0.0
    for i in range(start, stop):
        weight = i + 1 if by_index else 1
        total += weight * y[i]
        weights += weight
    return _unit(total / weights)


@kernel
def non_separable(y: Floats, start: int, stop: int) -> float:
    """The values and all their differences, as a share of the most that these can sum to."""
    total = 0.0
    for i in range(start, stop):
        total += y[i]
        for j in range(start, i):
            total += 2 * abs(y[i] - y[j])
    half = (stop - start + 1) // 2
    return _unit(total / (half * (1 + 2 * (stop - start - half))))


@kernel
def shape(position: Floats, h: Floats, number: int) -> None:
    """Write the point of problem `number`'s front, in the unit cube, at the given position."""
    last = len(h) - 1
    h[0] = 1.0
    for i in range(last):
        if number == 3:
            kept, split = position[i], 1 - position[i]
        else:
            sine, cosine = np.sin(position[i] * np.pi / 2), np.cos(position[i] * np.pi / 2)
            kept, split = (sine, cosine) if number > 3 else (1 - cosine, 1 - sine)
        h[last - i] = h[0] * split
        h[0] *= kept
    first = position[0]
    if number == 1:
        h[last] = _unit(1 - first + np.sin(10 * np.pi * first) / (10 * np.pi))
    elif number == 2:
        h[last] = 1 - first * np.cos(5 * np.pi * first) ** 2
