"""A knapsack's data, and their generator."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from mobench import InputError
from mobench.modelling import Integers, bounded, parameters, whole_numbers

MOST_ITEMS = 10_000
MOST_OBJECTIVES = 20
MOST_VALUE = 10**9
MOST_TOTAL = MOST_ITEMS * MOST_VALUE
"""Below 2^53, so every objective is exact as a float."""


class Instance:
    """Items with a weight and one profit for each objective, all whole numbers from 0.

    Args:
        weights: `[n]`.
        profits: `[n][k]`.
        capacity: the most that the packed items may weigh.
        front: the exact Pareto front where it is known, `[points][k]`, as positive profits.
    """

    def __init__(
        self,
        weights: ArrayLike,
        profits: ArrayLike,
        capacity: int,
        front: ArrayLike | None = None,
        name: str = "knapsack",
    ) -> None:
        self.name = name
        self.weights = whole_numbers("weights", weights, 1, MOST_VALUE)
        self.profits = whole_numbers("profits", profits, 2, MOST_VALUE)
        self.capacity = bounded("capacity", capacity, MOST_TOTAL, least=0)
        items = bounded("the number of items", len(self.weights), MOST_ITEMS)
        bounded("the number of objectives", self.profits.shape[1], MOST_OBJECTIVES)
        if len(self.profits) != items:
            raise InputError(f"profits has {len(self.profits)} rows; give one an item, {items}")
        self.front = None if front is None else self._checked_front(front)

    def _checked_front(self, front: ArrayLike) -> Integers:
        """A front that outlived an edit to the items would be a false reference."""
        points = whole_numbers("front", front, 2, MOST_TOTAL)
        if points.shape[1] != self.profits.shape[1]:
            raise InputError(f"front needs {self.profits.shape[1]} profits in each row")
        for objective, best in enumerate(points.max(axis=0)):
            least, most = self._bounds_on_best(self.profits[:, objective])
            if not least <= best <= most:
                raise InputError(
                    f"the front is not that of these items: its best profit_{objective + 1} is "
                    f"{best}, and the optimum is from {least} to {most}; correct or remove it"
                )
        return points

    def _bounds_on_best(self, profits: Integers) -> tuple[int, int]:
        """The greedy packing by profit per weight, and Dantzig's bound from its first misfit."""
        items = zip(self.weights.tolist(), profits.tolist(), strict=True)
        room, total, bounds = self.capacity, 0, []
        for weight, profit in sorted(items, key=lambda item: Fraction(item[0], item[1] or 1)):
            if profit and weight <= room:
                room, total = room - weight, total + profit
            elif profit:
                bounds.append(total + profit * room // weight)
        return total, bounds[0] if bounds else total


def generate(items: int = 100, objectives: int = 2, seed: int = 1) -> Instance:
    """Weights and profits uniform on 1 to 300, and room for half the total weight."""
    items = bounded("items", items, MOST_ITEMS)
    objectives = bounded("objectives", objectives, MOST_OBJECTIVES)
    seed = parameters.count("seed", seed, least=0)
    table = np.random.default_rng([seed, items, objectives]).integers(
        1, 301, (items, 1 + objectives)
    )
    capacity = (int(table[:, 0].sum()) + 1) // 2
    name = f"knapsack-{items}x{objectives}-{seed}"
    return Instance(table[:, 0], table[:, 1:], capacity, name=name)
