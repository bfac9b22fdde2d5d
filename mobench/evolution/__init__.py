"""What the author of a genetic algorithm imports. docs/extending.md shows how."""

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import compiled, jitable, kernel
from mobench.evolution.genetic import Breeding, Genetic

__all__ = ["Breeding", "Floats", "Genetic", "Integers", "compiled", "jitable", "kernel"]
