"""What the author of a genetic algorithm imports. docs/extending.md shows how."""

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import compiled, jitable, kernel
from mobench.evolution.genetic import Breeding, Genetic
from mobench.evolution.normalisation import Normalisation, new_normalisation, normalise
from mobench.evolution.rules import Members, Pool
from mobench.evolution.selection import binary_tournaments, contestants
from mobench.evolution.sorting import dominates, order, ranks

__all__ = [
    "Breeding",
    "Floats",
    "Genetic",
    "Integers",
    "Members",
    "Normalisation",
    "Pool",
    "binary_tournaments",
    "compiled",
    "contestants",
    "dominates",
    "jitable",
    "kernel",
    "new_normalisation",
    "normalise",
    "order",
    "ranks",
]
