"""pymoo's result, read from an archive's arrays."""

import time
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.result import Result

from mobench.search.archive import Archive
from mobench.search.populations import evaluated_population


class ArchiveResult(Result):
    """`opt` and `pop` are made when they are first read: an individual costs microseconds."""

    def __init__(self, opt: Callable[[], Any], pop: Callable[[], Any]) -> None:
        super().__init__()
        del self.opt, self.pop
        self._makers = {"opt": opt, "pop": pop}

    @cached_property
    def opt(self) -> Any:  # type: ignore[override]
        return self._makers["opt"]()

    @cached_property
    def pop(self) -> Any:  # type: ignore[override]
        return self._makers["pop"]()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"opt": self.opt, "pop": self.pop, "_makers": {}}


def archive_result(
    algorithm: Any, archive: Archive, pop: Callable[[], Any] | None = None
) -> Result:
    """As `Algorithm.result`, with the archive as the optimum, and by default as the population."""
    members, values = _members(archive)
    feasible = archive.front.violation[0] <= Individual.default_config().get("cv_eps", 0.0)
    found = len(archive) and (feasible or algorithm.return_least_infeasible)
    members, values = cache(members), values if found else (None,) * 5
    result = ArchiveResult(members if found else lambda: None, pop or members)
    if algorithm.problem.n_obj == 1 and values[0] is not None and len(values[0]) == 1:
        values = tuple(part[0] for part in values)
    result.X, result.F, result.CV, result.G, result.H = values
    result.start_time, result.end_time = algorithm.start_time, time.time()
    result.exec_time = result.end_time - algorithm.start_time
    result.archive, result.data = algorithm.archive, algorithm.data
    result.problem, result.history = algorithm.problem, algorithm.history
    return result


def _members(archive: Archive) -> tuple[Callable[[], Any], tuple[Any, ...]]:
    """What makes the individuals, and their X, F, CV, G and H."""
    X, points, violations, numbers = archive.rows()
    if (numbers < 0).any():
        members = archive.population()
        return lambda: members, members.get("X", "F", "CV", "G", "H")
    outputs = archive.outputs_of(X, numbers)
    G, H = (
        np.array([row.get(name, ()) for row in outputs]) if outputs else np.empty((len(X), 0))
        for name in "GH"
    )
    return lambda: archive.dated(evaluated_population(X, points, violations, outputs), numbers), (
        X.copy(),
        points.copy(),
        violations[:, None].copy(),
        G,
        H,
    )
