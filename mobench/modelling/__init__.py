"""What the author of a compiled problem imports. docs/modelling.md shows how."""

from mobench.compiling.arrays import Floats, Index, Integers
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import larger, random_index
from mobench.modelling.compiled_problem import (
    CompiledProblem,
    MoveMutation,
    PairCrossover,
    StartSampling,
)
from mobench.modelling.formats import NumberLines
from mobench.modelling.function_problem import FunctionProblem
from mobench.modelling.instances import bounded, given_or_generated, whole_numbers
from mobench.modelling.kernels import Kernels
from mobench.modelling.operators import Operators
from mobench.modelling.permutations import checked_permutations, order_crossover, shuffle
from mobench.search import parameters

__all__ = [
    "CompiledProblem",
    "Floats",
    "FunctionProblem",
    "Index",
    "Integers",
    "Kernels",
    "MoveMutation",
    "NumberLines",
    "Operators",
    "PairCrossover",
    "StartSampling",
    "bounded",
    "checked_permutations",
    "given_or_generated",
    "jitable",
    "kernel",
    "larger",
    "order_crossover",
    "parameters",
    "random_index",
    "shuffle",
    "whole_numbers",
]
