"""Tells whether the user has changed a step that the compiled loop would pass by."""

from types import FunctionType
from typing import Any

import numpy as np
from pymoo.core.duplicate import NoDuplicateElimination

from mobench.evolution.adapters import OneChildEach, RuleSelection, RuleSurvival
from mobench.evolution.breeding import CarefulMating
from mobench.evolution.duplicates import PreferNew
from mobench.search.overrides import overrides
from mobench.search.populations import Unrepaired

_PYMOO_STEPS = (
    *("infill", "_infill", "_initialize_infill", "advance", "_advance", "_initialize_advance"),
    *("next", "_post_advance", "_set_optimum"),
)


def has_own_steps(algorithm: Any, base: type) -> bool:
    return overrides(algorithm, base, _PYMOO_STEPS)


def part_of_rule(algorithm: Any, base: type, name: str) -> Any:
    """`select` or `survive`. A subclass in pymoo's style may call something else of its own so."""
    own = getattr(algorithm, name)
    if isinstance(own, FunctionType) or (callable(own) and not has_own_steps(algorithm, base)):
        return own
    parts = (vars(kind).get(name) for kind in type(algorithm).__mro__)
    return next(part for part in parts if isinstance(part, staticmethod)).__func__


def has_own_operators(algorithm: Any) -> bool:
    """Apart from the crossover and the mutation, whose origin only the algorithm knows."""
    mating = algorithm.mating
    return not (
        type(mating) in (CarefulMating, OneChildEach)
        and type(mating.selection) is RuleSelection
        and type(algorithm.survival) is RuleSurvival
        and type(mating.repair) is type(algorithm.initialization.repair) is Unrepaired
        and type(mating.eliminate_duplicates) in (PreferNew, NoDuplicateElimination)
    )


def settings_of(algorithm: Any) -> list[Any]:
    """The problem, the sizes, the operators and their parameters, to be compared later."""
    mating, problem = algorithm.mating, algorithm.problem
    settings = [algorithm.pop_size, algorithm.n_offsprings, algorithm.survival, mating]
    settings += (problem, problem.xl, problem.xu, *vars(algorithm.initialization).values())
    settings += vars(mating).values()
    for name in ("crossover", "mutation"):
        values = getattr(getattr(mating, name, None), "__dict__", {}).values()
        settings += (getattr(value, "value", value) for value in values)
    return [value.tolist() if isinstance(value, np.ndarray) else value for value in settings]
