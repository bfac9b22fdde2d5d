"""Chooses the sampling, mutation and crossover for a problem: the same for every algorithm."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from mobench.errors import InputError
from mobench.modelling.permutations import PermutationMutation, PermutationSampling, first_value
from mobench.search.parameters import choice
from mobench.search.solutions import mixed_variables

ENCODINGS = ("real", "integer", "binary", "permutation")

# pymoo's own problems and operators do not state an encoding, so they are known by name.
_ENCODING_OF = {
    "TravelingSalesman": "permutation",
    "FlowshopScheduling": "permutation",
    "PermutationRandomSampling": "permutation",
    "InversionMutation": "permutation",
    "OrderCrossover": "permutation",
    "BinaryRandomSampling": "binary",
    "BitflipMutation": "binary",
    "ZDT5": "binary",
    "IntegerRandomSampling": "integer",
}


class GuessedEncoding(UserWarning):
    """For use outside a study. A study says it in its output and its report instead."""


class Operators(NamedTuple):
    sampling: Sampling
    mutation: Mutation
    crossover: Crossover


def operators_for(problem: Problem, *given: object) -> Operators:
    """The problem's own `operators()`, or pymoo's usual ones for its kind of variable.

    `given` are operators that the user chose, which can settle the kind.
    """
    if callable(getattr(problem, "operators", None)):
        return Operators(*problem.operators())  # type: ignore[attr-defined]
    warn_of_guess(problem, *given)
    encoding = encoding_of(problem, *given)
    if encoding == "mixed":
        return _mixed_operators(problem)
    return _stock_operators(encoding, problem)


def encoding_of(problem: Problem, *given: object) -> str:
    """The kind of variable: as the problem or an operator states it, or as the bounds suggest."""
    return _stated_encoding(problem, given) or _encoding_by_bounds(problem)


def guessed_encoding(problem: Problem, *given: object) -> str | None:
    """A sentence for the user, where the problem is searched as a permutation on a guess."""
    if callable(getattr(problem, "operators", None)) or _stated_encoding(problem, given):
        return None
    if not problem.has_bounds() or _encoding_by_bounds(problem) != "permutation":
        return None
    return (
        f"The bounds of {type(problem).__name__} are those of a permutation, so it is searched as "
        'one, and no value repeats in a solution. Give the problem `encoding = "integer"` if '
        'values may repeat, or `encoding = "permutation"` to confirm the guess.'
    )


def warn_of_guess(problem: Problem, *given: object) -> None:
    if guess := guessed_encoding(problem, *given):
        warnings.warn(guess, GuessedEncoding, stacklevel=3)


def _stated_encoding(problem: Problem, given: tuple[object, ...]) -> str | None:
    if mixed_variables(problem) is not None:
        return "mixed"
    if hasattr(problem, "encoding"):
        return choice(f"{type(problem).__name__}.encoding", problem.encoding, ENCODINGS)
    for base in (base for thing in (*given, problem) for base in type(thing).__mro__):
        if base.__module__.startswith("pymoo.") and base.__name__ in _ENCODING_OF:
            return _ENCODING_OF[base.__name__]
    return "binary" if np.dtype(problem.vtype or float).kind == "b" else None


def _encoding_by_bounds(problem: Problem) -> str:
    if not problem.has_bounds():
        raise InputError(
            f"{type(problem).__name__} has no bounds; give it xl and xu, or an `encoding`. If its "
            "variables are objects, give it an `operators()` that returns a sampling, a mutation "
            "and a crossover, or pass the algorithm each operator that it uses"
        )
    if np.dtype(problem.vtype or float).kind not in "iu":
        return "real"
    if np.all(problem.xl == 0) and np.all(problem.xu == 1):
        return "binary"
    if np.all(problem.xl == 0) and np.isin(problem.xu, (problem.n_var - 1, problem.n_var)).all():
        return "permutation"
    return "integer"


class _NoCrossover(Crossover):
    """For a permutation of one element, on which pymoo's raises."""

    def _do(self, *args: Any, **kwargs: Any) -> Any:
        return args[1]  # the parents


def _mixed_operators(problem: Problem) -> Operators:
    from mobench.modelling import mixed

    mixed.check_variables(problem)
    return Operators(mixed.MixedSampling(), mixed.MixedMutation(), mixed.MixedCrossover())


def _stock_operators(encoding: str, problem: Problem) -> Operators:
    # Imported here because they load SciPy, which a problem with its own operators does without.
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling import rnd

    if encoding == "permutation":
        sampling = (
            PermutationSampling() if first_value(problem) else rnd.PermutationRandomSampling()
        )
        crossover = OrderCrossover() if problem.n_var > 1 else _NoCrossover(2, 2)
        return Operators(sampling, PermutationMutation(), crossover)
    if encoding == "binary":
        return Operators(rnd.BinaryRandomSampling(), BitflipMutation(), UniformCrossover())
    if encoding == "integer":
        rounded = {"eta": 3.0, "vtype": float, "repair": RoundingRepair()}
        return Operators(rnd.IntegerRandomSampling(), PM(prob=1.0, **rounded), SBX(**rounded))
    return Operators(rnd.FloatRandomSampling(), PM(prob=1.0, eta=20), SBX(eta=15))
