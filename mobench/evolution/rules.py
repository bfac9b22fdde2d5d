"""What a genetic algorithm's selection and survival see."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers


class Pool(NamedTuple):
    """What `survive` chooses from: the population in its order, and then its children.

    It holds only feasible solutions, and never none, unless the class sets `sees_infeasible`.
    With `smoothing`, the points are stand-ins for the objectives.
    """

    points: Floats
    violations: Floats
    """0 if feasible. A failed evaluation has infinity here, and in all of its point."""
    parents: int
    """How many rows are the population's. In the first generation, none."""
    places: int
    """How many may survive: at least 1, and at most all."""
    fitness: Floats
    """For `survive` to write, and `select` to read: a column for each of `fitness_names`.

    The population has what it was given last, and the children 0."""
    matings: Integers
    """For a child, its place among the children. With one child a mating, that is its mating."""


class Members(NamedTuple):
    """The population that `select` draws parents from, in the order that `survive` gave."""

    points: Floats
    violations: Floats
    fitness: Floats
    """As `survive` wrote it; infinite for a member that it has not seen."""


class Rule(NamedTuple):
    """All that the loop knows of an algorithm."""

    select: Callable[[Members, Integers, Any, np.random.Generator], None]
    survive: Callable[[Pool, Any, np.random.Generator], Integers]
    children_per_mating: int
    sees_infeasible: bool
