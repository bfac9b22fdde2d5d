"""The genetic algorithms' last populations against those of pymoo's classes, over many seeds.

python -m benchmarks.oracles [--algorithms nsga3 moead] [--problems zdt1] [--cache FOLDER]

Both sides have their default parameters. A line is marked WORSE or better where a rank-sum test
says so at 5 %, after Holm's correction over all lines.
"""

import argparse
import importlib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np
import pymoo
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from scipy.stats import mannwhitneyu

import mobench.algorithms
from mobench.search.weights import lattice_within

CLASSES = {
    "nsga3": ("NSGA3", "nsga3.NSGA3"),
    "moead": ("MOEAD", "moead.ParallelMOEAD"),
    "sms-emoa": ("SMSEMOA", "sms.SMSEMOA"),
    "nsga2": ("NSGA2", "nsga2.NSGA2"),
    "spea2": ("SPEA2", "spea2.SPEA2"),
}
PROBLEMS = ("zdt1", "zdt2", "zdt4", "dtlz1", "dtlz2")


class Trial(NamedTuple):
    algorithm: str
    problem: str
    evaluations: int
    seeds: int
    size: int = 100


class Line(NamedTuple):
    what: str
    ours: float
    theirs: float
    ahead: bool
    p: float


def last_population(factory: Any, trial: Trial, seed: int) -> np.ndarray:
    problem = get_problem(trial.problem)
    directions = lattice_within(trial.size, problem.n_obj)
    directed = trial.algorithm in ("nsga3", "moead")
    size = len(directions) if directed else trial.size
    # Whole generations, since pymoo would overspend on the last.
    budget = ("n_eval", trial.evaluations // size * size)
    with warnings.catch_warnings():  # or pymoo switches all warnings off for good
        result = minimize(problem, factory(directions if directed else size), budget, seed=seed)
    return np.asarray(result.pop.get("F"))


def ours(trial: Trial) -> list[np.ndarray]:
    factory = getattr(mobench.algorithms, CLASSES[trial.algorithm][0])
    return [last_population(factory, trial, seed) for seed in range(trial.seeds)]


def theirs(trial: Trial, cache: Path | None = None) -> list[np.ndarray]:
    name = "-".join(map(str, (pymoo.__version__, *trial)))
    if cache and (cache / f"{name}.npy").exists():
        return list(np.load(cache / f"{name}.npy"))
    module, kind = CLASSES[trial.algorithm][1].split(".")
    factory = getattr(importlib.import_module(f"pymoo.algorithms.moo.{module}"), kind)
    populations = [last_population(factory, trial, seed) for seed in range(trial.seeds)]
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
        np.save(cache / f"{name}.npy", populations)
    return populations


def true_front(name: str) -> np.ndarray:
    problem = get_problem(name)
    if name.startswith("dtlz"):
        return np.asarray(problem.pareto_front(lattice_within(1000, problem.n_obj)))
    return np.asarray(problem.pareto_front(1000))


def compare(trial: Trial, cache: Path | None = None) -> Iterator[Line]:
    sides, front = (ours(trial), theirs(trial, cache)), true_front(trial.problem)
    # Beyond each run's best point, so that a run far from the front still has a volume.
    closest = [points.max(axis=1).min() for side in sides for points in side]
    corner = 1.1 * np.maximum(front.max(axis=0), max(closest))
    indicators: dict[str, tuple[int, Any]] = {
        "hypervolume": (1, lambda points: moocore.hypervolume(points, ref=corner) / corner.prod()),
        "IGD": (-1, lambda points: moocore.igd(points, front)),
    }
    for name, (sign, indicator) in indicators.items():
        mine, other = ([indicator(points) for points in side] for side in sides)
        test = mannwhitneyu(mine, other)
        ahead = sign * (test.statistic - trial.seeds**2 / 2) > 0
        what = f"{trial.algorithm} on {trial.problem}, {name}"
        yield Line(what, float(np.median(mine)), float(np.median(other)), ahead, test.pvalue)


def significant(lines: list[Line]) -> list[Line]:
    ordered = sorted(lines, key=lambda line: line.p)
    for place, line in enumerate(ordered):
        if line.p * (len(lines) - place) > 0.05:
            return ordered[:place]
    return ordered


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--algorithms", nargs="+", choices=CLASSES, default=list(CLASSES))
    parser.add_argument("--problems", nargs="+", default=PROBLEMS, help="of ZDT and DTLZ1 to 4")
    parser.add_argument("--evaluations", type=int, default=5000)
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--cache", type=Path, help="a folder that keeps pymoo's populations")
    options = parser.parse_args()
    trials = [
        Trial(algorithm, problem, options.evaluations, options.seeds)
        for algorithm in options.algorithms
        for problem in options.problems
    ]
    lines = [line for trial in trials for line in compare(trial, options.cache)]
    marked = significant(lines)
    print(f"{'median':34}{'mobench':>10}{'pymoo':>10}{'p':>9}")
    for line in lines:
        verdict = ("better" if line.ahead else "WORSE") if line in marked else ""
        print(f"{line.what:34}{line.ours:10.4f}{line.theirs:10.4f}{line.p:9.2g} {verdict}".rstrip())


if __name__ == "__main__":
    main()
