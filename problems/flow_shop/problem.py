"""The permutation flow shop as a pymoo problem."""

from os import PathLike
from pathlib import Path
from typing import Any, Self

from mobench.modelling import (
    CompiledProblem,
    Integers,
    Kernels,
    checked_permutations,
    given_or_generated,
)
from mobench.problems.flow_shop import line, moves
from mobench.problems.flow_shop.formats import read_instance
from mobench.problems.flow_shop.instance import Instance, generate


class FlowShop(CompiledProblem):
    """The permutation flow shop, with makespan and total tardiness.

    The variables are the jobs, from 0, in the order in which every machine runs them.

    Args:
        instance: the jobs. Without it they are generated.
        jobs, machines, seed: of a generated instance; by default 20, 5 and 1.
    """

    objectives = ("makespan", "total_tardiness")
    own_kernels = Kernels(
        moves.restart,
        moves.propose,
        line.evaluate,
        line.export,
        line.commit,
        line.load,
        cross=moves.cross,
    )

    def __init__(
        self,
        instance: Instance | None = None,
        *,
        jobs: int | None = None,
        machines: int | None = None,
        seed: int | None = None,
    ) -> None:
        self.instance = instance = given_or_generated(
            instance, Instance, generate, jobs=jobs, machines=machines, seed=seed
        )
        n = len(instance.due)
        super().__init__(n_var=n, n_obj=2, xl=0, xu=n - 1, vtype=int)

    @classmethod
    def from_file(cls, path: str | PathLike[str]) -> Self:
        """Read an instance in Liefooghe's format."""
        return cls(read_instance(Path(path)))

    def name(self) -> str:
        return self.instance.name

    def content(self) -> dict[str, Any]:
        """All that tells this instance from another. A stored run is redone when it changes."""
        return {"processing": self.instance.processing, "due": self.instance.due}

    def workspace(self) -> line.Line:
        return line.new_line(self.instance.processing, self.instance.due)

    def checked(self, X: Any) -> Integers:
        return checked_permutations(X, self.n_var)
