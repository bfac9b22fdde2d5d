"""Makes the best-found fronts that mobench ships, for the problems with no construction.

python -m benchmarks.known_fronts [NAME ...]

Each file holds the variables of the solutions, so that pymoo itself gives their objectives.
An archive of random solutions is mutated in ever smaller steps, and then polished by SLSQP.
"""

import functools
import sys
from pathlib import Path

import numpy as np
from pymoo.core.problem import Problem
from pymoo.problems import get_problem
from scipy.optimize import minimize

from mobench.registry.known_fronts.constrained import best_found
from mobench.registry.known_fronts.constrained.definition import evaluate, feasible_objectives
from mobench.registry.known_fronts.constrained.sampling import (
    along_curve,
    nondominated,
    over_surface,
)

DECIMALS, MARGIN = 9, 2e-8  # the margin keeps a solution feasible once it is rounded


def best_of(problem: Problem, rows: np.ndarray, count: int) -> np.ndarray:
    """An even sample of the feasible non-dominated solutions, as they will be written."""
    rows = rows.round(DECIMALS).clip(problem.xl, problem.xu)
    points = feasible_objectives(problem, rows, tolerance=0)
    best = nondominated(points)
    if len(best) <= count:
        return rows[best]
    thin = along_curve if problem.n_obj == 2 else over_surface
    return rows[best[thin(points[best], count)]]


def search(problem: Problem, rng: np.random.Generator, rounds: int, brood: int) -> np.ndarray:
    span = problem.xu - problem.xl
    archive = problem.xl + span * rng.random((10 * brood, problem.n_var))
    for step in np.geomspace(0.3, 1e-5, rounds):
        archive = archive[nondominated(feasible_objectives(problem, archive, tolerance=0))]
        if len(archive) > brood:
            archive = best_of(problem, archive, 4000)
        parents = archive[rng.integers(len(archive), size=brood)]
        sizes = step * 10 ** rng.uniform(-1, 1, (brood, 1)) * (rng.random(parents.shape) < 0.6)
        children = parents + span * sizes * rng.standard_normal(parents.shape)
        children[np.abs(children) < span / 200] = 0  # Kursawe's optima lie in cusps at zero
        archive = np.vstack([archive, children.clip(problem.xl, problem.xu)])
    return archive


def polish(
    problem: Problem, start: np.ndarray, weights: np.ndarray, limits: np.ndarray
) -> np.ndarray:
    """The least weighted sum of the objectives near `start`, with none above its limit."""
    span, bounded = problem.xu - problem.xl, np.isfinite(limits)

    @functools.cache
    def local(*unit: float) -> tuple[np.ndarray, np.ndarray]:
        """The sum and then the slacks, and their slopes."""
        steps = np.vstack([np.zeros(len(unit)), 1e-8 * np.eye(len(unit))])
        points, constraints = evaluate(problem, problem.xl + span * (unit + steps))
        room = (limits - points)[:, bounded] * weights[bounded]
        values = np.column_stack([points @ weights, -constraints - MARGIN, room])
        return values[0], (values[1:] - values[0]).T / 1e-8

    result = minimize(
        lambda unit: local(*unit)[0][0],
        (start - problem.xl) / span,
        jac=lambda unit: local(*unit)[1][0].copy(),
        method="SLSQP",
        bounds=[(0, 1)] * problem.n_var,
        constraints={
            "type": "ineq",
            "fun": lambda unit: local(*unit)[0][1:],
            "jac": lambda unit: local(*unit)[1][1:],
        },
        options={"ftol": 1e-12, "maxiter": 60},
    )
    return problem.xl + span * result.x


def polished(problem: Problem, rows: np.ndarray) -> np.ndarray:
    """Each solution or a better one, and the optimum of each objective."""
    points = evaluate(problem, rows)[0]
    weights, free = 1 / np.ptp(points, axis=0), np.full(problem.n_obj, np.inf)
    ends = [
        polish(problem, rows[best], weights * (axis + 1e-4), free)
        for axis, best in zip(np.eye(problem.n_obj), points.argmin(axis=0), strict=True)
    ]
    better = [polish(problem, row, weights, point) for row, point in zip(rows, points, strict=True)]
    gain = (points - feasible_objectives(problem, np.array(better), -MARGIN / 2)) @ weights
    return np.vstack([np.where(gain[:, None] > 0, better, rows), ends])


def make(problem: Problem, rounds: int = 120, brood: int = 30_000, count: int = 1000) -> np.ndarray:
    rows = search(problem, np.random.default_rng(0), rounds, brood)
    if not problem.has_constraints():  # Kursawe, whose cusps have no slope
        return best_of(problem, rows, count)
    rows = polished(problem, best_of(problem, rows, 2 * count))
    return best_of(problem, polished(problem, best_of(problem, rows, count)), count)


def main(names: list[str]) -> None:
    shipped = sorted(set(best_found.KINDS.values()))
    if unknown := set(names) - set(shipped):
        sys.exit(f"No front is shipped for {', '.join(unknown)}. Choose from {', '.join(shipped)}.")
    for name in names or shipped:
        problem = get_problem(name)
        rows = make(problem, count=1000 if problem.n_obj == 2 else 2500)
        file = Path(best_found.__file__).with_name(f"{name}.csv")
        header = f"The variables of the best solutions of {name} found by benchmarks.known_fronts"
        np.savetxt(file, rows + 0.0, fmt="%.11g", delimiter=",", header=header)
        print(f"{name}: {len(rows)} solutions")


if __name__ == "__main__":
    main(sys.argv[1:])
