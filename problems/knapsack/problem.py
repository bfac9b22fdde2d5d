"""The multi-objective knapsack as a pymoo problem."""

from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from mobench.modelling import CompiledProblem, Floats, Kernels, given_or_generated
from mobench.problems.knapsack import moves, packing
from mobench.problems.knapsack.formats import read_instance
from mobench.problems.knapsack.instance import Instance, generate


class Knapsack(CompiledProblem):
    """The 0/1 knapsack with one capacity and several profits, all maximised.

    pymoo minimises, so `F` holds the negated profits. `G` is the weight less the capacity.

    Args:
        instance: the items. Without it they are generated.
        items, objectives, seed: of a generated instance; by default 100, 2 and 1.
    """

    own_kernels = Kernels(
        moves.restart,
        moves.propose,
        packing.evaluate,
        packing.export,
        packing.commit,
        packing.load,
        cross=moves.cross,
    )

    def __init__(
        self,
        instance: Instance | None = None,
        *,
        items: int | None = None,
        objectives: int | None = None,
        seed: int | None = None,
    ) -> None:
        self.instance = instance = given_or_generated(
            instance, Instance, generate, items=items, objectives=objectives, seed=seed
        )
        n, k = instance.profits.shape
        self.objectives = tuple(f"profit_{number + 1}" for number in range(k))
        self.maximised = (True,) * k
        by_weight = np.argsort(instance.weights, kind="stable")
        self._items = packing.Items(
            instance.weights, instance.profits, instance.capacity, by_weight
        )
        super().__init__(n_var=n, n_obj=k, n_ieq_constr=1, xl=0, xu=1, vtype=bool)

    @classmethod
    def from_file(cls, path: str | PathLike[str]) -> Self:
        """Read an instance, and its exact front if the file has one."""
        return cls(read_instance(Path(path)))

    def name(self) -> str:
        return self.instance.name

    def content(self) -> dict[str, Any]:
        """All that tells this instance from another. A stored run is redone when it changes."""
        return {key: vars(self.instance)[key] for key in ("weights", "profits", "capacity")}

    def workspace(self) -> packing.Packing:
        return packing.new_packing(self._items)

    def checked(self, X: Any) -> packing.Flags:
        X = np.asarray(X)
        if X.ndim != 2 or X.shape[1] != self.n_var or ((X != 0) & (X != 1)).any():
            raise ValueError(
                f"a packing's variables are {self.n_var} times 0 or 1; "
                "give the algorithm the sampling, mutation and crossover of problem.operators()"
            )
        return np.array(X, dtype=np.bool_, order="C")

    def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        packed = self.checked(x)
        out["F"] = -(packed @ self._items.profits)
        out["G"] = packed @ self._items.weights - self._items.capacity

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats | None:
        return None if self.instance.front is None else (-self.instance.front).astype(float)
