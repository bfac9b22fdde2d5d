"""What the author of a genetic algorithm imports. docs/extending.md shows how."""

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import copy_into, larger, random_index
from mobench.evolution.contributions import least_contributors
from mobench.evolution.directions import checked_directions, directions_for, topped_up
from mobench.evolution.fronts import leading_fronts
from mobench.evolution.genetic import Genetic
from mobench.evolution.interpreted import Breeding
from mobench.evolution.neighbours import nth_least, squared_distances, truncation
from mobench.evolution.normalisation import Normalisation, new_normalisation, normalise
from mobench.evolution.rules import Members, Pool
from mobench.evolution.selection import binary_tournaments, contestants
from mobench.evolution.sorting import dominates, order, ranks
from mobench.search import parameters

__all__ = [
    "Breeding",
    "Floats",
    "Genetic",
    "Integers",
    "Members",
    "Normalisation",
    "Pool",
    "binary_tournaments",
    "checked_directions",
    "contestants",
    "copy_into",
    "directions_for",
    "dominates",
    "jitable",
    "kernel",
    "larger",
    "leading_fronts",
    "least_contributors",
    "new_normalisation",
    "normalise",
    "nth_least",
    "order",
    "parameters",
    "random_index",
    "ranks",
    "squared_distances",
    "topped_up",
    "truncation",
]
