"""What the author of an annealing rule imports. docs/extending.md shows how."""

from mobench.annealing.annealer import Annealer
from mobench.annealing.clustering import representatives
from mobench.annealing.rules import (
    JUMP,
    RESTART,
    STAY,
    TRESPASS,
    Position,
    Step,
    cooled_metropolis,
    extent,
    metropolis,
    temperature,
)
from mobench.annealing.saved_solutions import (
    Shelf,
    move_row,
    new_shelf,
    set_aside,
    take_up,
    take_up_archived,
)
from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import copy_into, larger, random_index
from mobench.modelling.real_variables import has_real_variables
from mobench.search import parameters
from mobench.search.weights import lattice_within, random_weights, redraw, spread_weights

__all__ = [
    "JUMP",
    "RESTART",
    "STAY",
    "TRESPASS",
    "Annealer",
    "Floats",
    "Integers",
    "Position",
    "Shelf",
    "Step",
    "cooled_metropolis",
    "copy_into",
    "extent",
    "has_real_variables",
    "jitable",
    "kernel",
    "larger",
    "lattice_within",
    "metropolis",
    "move_row",
    "new_shelf",
    "parameters",
    "random_index",
    "random_weights",
    "redraw",
    "representatives",
    "set_aside",
    "spread_weights",
    "take_up",
    "take_up_archived",
    "temperature",
]
