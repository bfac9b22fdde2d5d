"""How each run gets an algorithm of its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pymoo.core.problem import Problem

from mobench.execution import algorithm_builder


@dataclass(frozen=True, eq=False)
class FromClass:
    factory: type
    params: Mapping[str, Any]

    def build(self, problem: Problem) -> Any:
        return algorithm_builder.build_algorithm(self.factory, self.params, problem)


@dataclass(frozen=True, eq=False)
class FromInstance:
    algorithm: Any
    """A copy, which `build` uses up."""
    defaults: frozenset[str]
    """The operators that the user left out. A copy cannot tell that any more."""
    params = None

    def build(self, problem: Problem) -> Any:
        return algorithm_builder.equip(self.algorithm, problem, self.defaults)


Recipe = FromClass | FromInstance
