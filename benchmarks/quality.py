"""MOSARTS+ against exact fronts, as means over seeds.

python -m benchmarks.quality [books] [knapsack]

The last reads other people's files from the folder that MOBENCH_DATA names.
"""

import os
import sys
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pymoo.optimize import minimize

from benchmarks.instances import bundled
from benchmarks.targets import report
from mobench.algorithms import MOSARTSPlus
from mobench.indicators import hypervolume_ratio
from mobench.problems import Knapsack, ParallelMachines
from mobench.problems.parallel_machines import generate
from mobench.problems.parallel_machines.exact import exact_front

FRESH = range(1001, 1007)
"""Seeds of order books that played no part in choosing any constant."""


def fronts(problem: Any, evaluations: int, runs: int) -> list[np.ndarray]:
    budget = ("n_eval", evaluations)
    return [minimize(problem, MOSARTSPlus(), budget, seed=1 + run).F for run in range(runs)]


def share(problem: Any, exact: np.ndarray, evaluations: int) -> float:
    return float(np.mean([hypervolume_ratio(F, exact) for F in fronts(problem, evaluations, 20)]))


def known_front(name: str) -> np.ndarray:
    table = pd.read_csv(str(files("mobench.studies") / "instances" / f"{name}.front.csv"))
    return table[["makespan", "total_tardiness"]].to_numpy(dtype=float)


def fresh_book(seed: int) -> tuple[ParallelMachines, np.ndarray]:
    problem = ParallelMachines(generate(24, 2, seed))
    front = exact_front(problem)
    if not front.complete:
        sys.exit(f"the exact front of {problem.name()} is incomplete")
    return problem, front.points


def books() -> None:
    groups = {
        "bundled": ((bundled(f"mill-24-{x}"), known_front(f"mill-24-{x}")) for x in "abc"),
        "generated": map(fresh_book, FRESH),
    }
    for group, cases in groups.items():
        shares = []
        for problem, exact in cases:
            shares.append(100 * share(problem, exact, 10_000_000))
            report(f"{problem.name()}, of the exact hypervolume", shares[-1], "%", least=90)
        report(f"mean of the {group} books", float(np.mean(shares)), "%", least=97)


def public(name: str) -> Path:
    path = Path(os.environ.get("MOBENCH_DATA", "")) / "public" / name
    if not path.exists():
        sys.exit(f"MOBENCH_DATA does not name a folder with public/{name}")
    return path


def knapsack() -> None:
    for path in sorted(public("knapsack").glob("*.in")):
        problem = Knapsack.from_file(path)
        found = 100 * share(problem, problem.pareto_front(), 1_000_000)
        report(f"{path.stem}, of the exact hypervolume", found, "%", least=99)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (books, knapsack)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
