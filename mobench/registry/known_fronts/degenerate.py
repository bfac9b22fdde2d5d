"""The fronts of DTLZ5, DTLZ6 and WFG3, which were meant to be curves and are more.

At the least distance from the front, all position variables but the first are tied to the middle
of their range. The range opens as the distance grows, and some of the points that it then admits
are dominated by none. A weighted norm of the objectives grows with the distance alone, so of all
the solutions that are no worse than a given point, the one at the least distance is Pareto-optimal.

That widens the scale: WFG3's f1 reaches 3 and not 1 in three objectives, and in four the f3 of
DTLZ5 reaches 3.41 and that of DTLZ6 10.97, not 0.71.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mobench.compiling.arrays import Floats
from mobench.registry.known_fronts.sampling import POINTS, draws, nested, spread

_SAMPLE = 8000
_LEVELS = 48
_FRACTIONS = (1 - np.cos(np.linspace(0, np.pi, _LEVELS))) / 2
"""Of a solution's distance, where a better one is looked for before bisecting."""


@dataclass(frozen=True)
class Degenerate:
    """F = offset(d) + scale(d) * shape, for a distance d in [0, 1] and a shape of norm 1."""

    n_obj: int
    power: int
    """The norm's: 1 for a plane, 2 for a sphere."""
    offset: Callable[[Floats], Floats]
    scale: Callable[[Floats], Floats]
    least_share: Callable[[Floats], Floats]
    """How far from 0 and 1 a tied variable stays, as its share of shape ** power."""

    def front(self) -> Floats:
        curve = np.full((POINTS // 5, self.n_obj), 0.5)
        curve[:, 0], curve[:, -1] = np.linspace(0, 1, len(curve)), 0
        rest = self._optimal(np.vstack([self._corners(), self._sample()]))
        return spread(self._objectives(np.vstack([curve, self._extremes(rest), rest])))

    def _objectives(self, solutions: Floats) -> Floats:
        """A solution is the first share, each tied one's place in its range, and the distance."""
        distance = solutions[:, -1:]
        least = self.least_share(distance)
        shares = np.hstack([solutions[:, :1], least + (1 - 2 * least) * solutions[:, 1:-1]])
        shape = nested(shares, 1 - shares) ** (1 / self.power)
        return self.offset(distance) + self.scale(distance) * shape

    def _corners(self) -> Floats:
        """Where one objective has all that it can, at many distances."""
        shares = np.repeat(np.tri(self.n_obj - 1), _LEVELS, axis=0)
        return np.column_stack([shares, np.tile(np.linspace(0, 1, _LEVELS), self.n_obj - 1)])

    def _sample(self) -> Floats:
        """Mostly at the ends of the ranges, where the optimal points off the curve are."""
        rng = draws()
        first = 1.1 * (1 - rng.rand(_SAMPLE) ** (2 * self.power))
        tied = 3 * rng.rand(_SAMPLE, self.n_obj - 2) - 1
        leading = np.arange(self.n_obj - 2) < rng.randint(self.n_obj - 1, size=(_SAMPLE, 1))
        tied[leading & (rng.rand(_SAMPLE, 1) < 0.5)] = 1
        return np.column_stack([first, tied, 1.1 * rng.rand(_SAMPLE) ** 1.5]).clip(0, 1)

    def _extremes(self, solutions: Floats) -> Floats:
        """Those with each objective's greatest value, by a narrowing search around the best."""
        rng = draws()
        for width in np.geomspace(1, 1e-5, 30):
            ends = solutions[self._objectives(solutions).argmax(axis=0)]
            near = np.repeat(ends, 60, axis=0)
            moved = rng.rand(*near.shape) < rng.rand(len(near), 1) ** 2
            moved[:, -1] = True
            steps = moved * rng.randn(*near.shape) * width ** rng.rand(*near.shape)
            solutions = np.vstack([ends, self._optimal((near + steps).clip(0, 1))])
        return np.asarray(solutions[self._objectives(solutions).argmax(axis=0)])

    def _optimal(self, solutions: Floats) -> Floats:
        """For each solution, one on the front that is no worse."""
        points, own = self._objectives(solutions), solutions[:, -1:]
        reached = [self._reaches(points, own * fraction) for fraction in _FRACTIONS[:-1]]
        step = np.argmax([*reached, np.ones_like(own)], axis=0)
        low, high = own * _FRACTIONS[np.maximum(step - 1, 0)], own * _FRACTIONS[step]
        for _ in range(28):
            middle = (low + high) / 2
            enough = self._reaches(points, middle)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        shares, least = np.column_stack(self._largest(points, high)[1]), self.least_share(high)
        tied = (shares[:, 1:] - least) / np.maximum(1 - 2 * least, 1e-300)
        better = np.hstack([shares[:, :1], tied, high]).clip(0, 1)
        return np.where(high < own, better, solutions)

    def _reaches(self, points: Floats, distance: Floats) -> NDArray[np.bool_]:
        """Whether a solution at that distance is no worse than the point, as a column."""
        within = (points >= self.offset(distance)).all(axis=1)
        return np.asarray(within & (self._largest(points, distance)[0] >= 1))[:, None]

    def _largest(self, points: Floats, distance: Floats) -> tuple[Floats, list[Floats]]:
        """The size of the largest shape under each point, and its shares."""
        room = (np.maximum(points - self.offset(distance), 0) / self.scale(distance)) ** self.power
        least = self.least_share(distance)[:, 0]
        ratio = (1 - least) / np.maximum(least, 1e-15)
        size, shares = room[:, 0], []
        for column in range(1, self.n_obj):
            onward, aside = size, room[:, column]
            if column < self.n_obj - 1:
                onward, aside = np.minimum(onward, aside * ratio), np.minimum(aside, onward * ratio)
            size = onward + aside
            shares.append(onward / np.maximum(size, 1e-300))
        return size, shares[::-1]
