"""The fronts of DTLZ5, DTLZ6 and WFG3, which were meant to be curves and are more.

At the least distance from the front, all position variables but the first are tied to the middle
of their range. The range opens as the distance grows, and some of the points that it then admits
are dominated by none. A weighted norm of the objectives grows with the distance alone, so of all
the solutions that are no worse than a given point, the one at the least distance is Pareto-optimal.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mobench.registry.known_fronts.sampling import POINTS, draws, nested, spread
from mobench.search.arrays import Floats

_SAMPLE = 8000
_LEVELS = 48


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
        curve = self._at(np.linspace(0, 1, POINTS // 5), 0.5, np.zeros(POINTS // 5))
        rest = self._with_extremes(self._optimal(np.vstack([self._corners(), self._sample()])))
        return spread(np.vstack([curve, rest]))

    def _at(self, first: Floats, tied: Floats | float, distance: Floats) -> Floats:
        d = distance[:, None]
        least = self.least_share(d) * np.ones(self.n_obj - 2)
        shares = np.column_stack([first, least + (1 - 2 * least) * tied])
        return self.offset(d) + self.scale(d) * nested(shares, 1 - shares) ** (1 / self.power)

    def _corners(self) -> Floats:
        """Where one objective has all that it can, at several distances."""
        tied = np.repeat(np.tri(self.n_obj - 1, self.n_obj - 2, -1), _LEVELS, axis=0)
        distance = np.tile(np.linspace(0, 1, _LEVELS), self.n_obj - 1)
        return self._at(np.ones(len(tied)), tied, distance)

    def _sample(self) -> Floats:
        """Mostly at the ends of the ranges, where the optimal points off the curve are."""
        rng = draws()
        first = np.clip(1.1 * (1 - rng.rand(_SAMPLE) ** (2 * self.power)), 0, 1)
        tied = np.clip(3 * rng.rand(_SAMPLE, self.n_obj - 2) - 1, 0, 1)
        leading = np.arange(self.n_obj - 2) < rng.randint(self.n_obj - 1, size=(_SAMPLE, 1))
        tied[leading & (rng.rand(_SAMPLE, 1) < 0.5)] = 1
        return self._at(first, tied, np.clip(1.1 * rng.rand(_SAMPLE) ** 1.5, 0, 1))

    def _with_extremes(self, points: Floats) -> Floats:
        """With each objective's greatest value, by a narrowing search around the best so far."""
        rng = draws()
        ends = points[points.argmax(axis=0)]
        for width in np.geomspace(0.5, 1e-4, 24):
            near = np.repeat(ends, 40, axis=0)
            moved = rng.rand(*near.shape) < rng.rand(len(near), 1)
            near *= np.exp(width * moved * rng.randn(*near.shape))
            tried = np.vstack([ends, self._optimal(near)])
            ends = tried[tried.argmax(axis=0)]
        return np.vstack([ends, points])

    def _optimal(self, points: Floats) -> Floats:
        """For each point that some solution is no worse than, such a solution on the front."""
        levels = np.linspace(0, 1, _LEVELS) ** 2
        reached = np.array([self._reaches(points, np.array([[level]])) for level in levels])
        points, step = points[reached.any(axis=0)], reached.argmax(axis=0)[reached.any(axis=0)]
        low, high = levels[np.maximum(step - 1, 0), None], levels[step, None]
        for _ in range(28):
            middle = (low + high) / 2
            enough = self._reaches(points, middle)[:, None]
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        shares = np.column_stack(self._largest(points, high)[1][::-1])
        shape = nested(shares, 1 - shares) ** (1 / self.power)
        return self.offset(high) + self.scale(high) * shape

    def _reaches(self, points: Floats, distance: Floats) -> Floats:
        within = (points >= self.offset(distance)).all(axis=1)
        return np.asarray(within & (self._largest(points, distance)[0] >= 1 - 1e-12))

    def _largest(self, points: Floats, distance: Floats) -> tuple[Floats, list[Floats]]:
        """The size of the largest shape under each point, and its shares from last to first."""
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
        return size, shares
