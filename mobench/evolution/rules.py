"""What a genetic algorithm's selection and survival see."""

from typing import NamedTuple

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
    """For `survive` to write, and `select` to read: a column for each of `fitness_names`."""
    matings: Integers
    """For a child's row: the row of the table of parents that it was bred from."""


class Members(NamedTuple):
    """The population that `select` draws parents from, in the order that `survive` gave."""

    points: Floats
    violations: Floats
    fitness: Floats
    """As `survive` wrote it; infinite for a member that it has not seen."""
