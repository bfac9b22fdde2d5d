"""The specialist for parallel machines against best-known values, exact fronts and MOSARTS+.

python -m benchmarks.specialist [published] [books] [generated] [objectives] [large]

As in `solve`, a result merges the runs of two cores. Here they run one after the other, each for
`--seconds` of CPU time. `published` reads the folder that MOBENCH_DATA names.
"""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import moocore
import numpy as np
import pandas as pd
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination
from scipy.stats import mannwhitneyu

from benchmarks.instances import bundled
from benchmarks.quality import known_front, public
from benchmarks.targets import report
from mobench.algorithms import MOSARTSPlus
from mobench.indicators import hypervolume_ratio
from mobench.problems.parallel_machines import Instance, ParallelMachines, dispatching, generate
from mobench.problems.parallel_machines.compiled.instance_arrays import OBJECTIVES
from mobench.problems.parallel_machines.schedule import encode
from mobench.problems.parallel_machines.specialist import Specialist

BOOKS = ("050x4", "060x5", "080x4", "100x6", "120x8", "160x5", "200x10", "250x10")


class Effort(NamedTuple):
    seconds: float
    seeds: int
    cores: int


def by_hand(instance: Instance, variables: Sequence[int]) -> dict[str, float]:
    """The objectives from their definitions, with none of the problem's code."""
    due = [0.0] * instance.n_jobs if instance.due is None else instance.due.tolist()
    if sorted(variables) != list(range(instance.n_jobs + instance.machines - 1)):
        raise SystemExit(f"a schedule of {instance.name} does not have each job once")
    ends, setups, machine, now, last = {}, 0.0, 0, 0.0, None
    for job in variables:
        if job >= instance.n_jobs:
            machine, now, last = machine + 1, 0.0, None
            continue
        family, release = instance.family[job], instance.release[job]
        first = instance.initial_setup[machine % len(instance.initial_setup)]
        row = first if last is None else instance.setup[machine % len(instance.setup)][last]
        early = instance.setup_before_release
        now = max(now + row[family], release) if early else max(now, release) + row[family]
        now += instance.processing[machine % len(instance.processing)][job]
        ends[job], setups, last = now, setups + row[family], family
    late = [max(0.0, ends[job] - due[job]) for job in range(instance.n_jobs)]
    weighted = sum(weight * time for weight, time in zip(instance.weight, late, strict=True))
    values = max(ends.values()), sum(late), weighted, max(late), sum(map(bool, late))
    return dict(zip(OBJECTIVES, (*values, sum(ends.values()), setups), strict=True))


def checked_run(problem: ParallelMachines, kind: Any, seconds: float, seed: int) -> np.ndarray:
    with patch("time.time", time.process_time):
        result = minimize(problem, kind(), TimeBasedTermination(seconds), seed=seed)
    X, F = np.atleast_2d(result.X, result.F)
    for row in range(0, len(X), 1 + len(X) // 200):
        values = by_hand(problem.instance, X[row].tolist())
        if [values[name] for name in problem.objectives] != F[row].tolist():
            raise SystemExit(f"{problem.format_solution(X[row])} does not have {F[row]}")
    return np.asarray(F)


def results(problem: ParallelMachines, effort: Effort, kind: Any = Specialist) -> list[np.ndarray]:
    seeds = 1 + np.arange(effort.seeds * effort.cores).reshape(effort.seeds, -1)
    return [
        np.vstack([checked_run(problem, kind, effort.seconds, seed) for seed in row])
        for row in seeds.tolist()
    ]


def published(effort: Effort) -> None:
    table = pd.read_csv(public("best_known.csv"))
    cicirello, lin_hsieh = (table.file.str.startswith(name) for name in ("cici", "lin"))
    vallada = table.file.str.startswith("vallada") & ~table.proven_optimal
    print("| File | Listed | Mean | Best | Mean above listed |\n|---|---|---|---|---|")
    for row in table[vallada | cicirello | lin_hsieh].itertuples():
        problem = ParallelMachines.from_file(public(row.file), [row.objective])
        values = [F.min() for F in results(problem, effort)]
        mean = float(np.mean(values))
        gap = 100 * (mean - row.value) / max(row.value, 1)
        table.loc[row.Index, "gap"] = gap
        figures = f"{row.value:,} | {mean:,.1f} | {min(values):,.0f} | {gap:+.2f}%"
        print(f"| {Path(row.file).stem} | {figures} |", flush=True)
    report("Vallada and Ruiz's six, above the listed", table.gap[vallada].mean(), "%")
    report("the worst of Cicirello's eight, above the optimum", table.gap[cicirello].max(), "%")


def books(effort: Effort) -> None:
    for name in ("mill-24-a", "mill-24-b", "mill-24-c"):
        shares = [hypervolume_ratio(F, known_front(name)) for F in results(bundled(name), effort)]
        report(f"{name}, of the exact hypervolume", 100 * float(np.mean(shares)), "%")


def contest(label: str, problem: ParallelMachines, effort: Effort) -> int:
    """1 if the specialist is better than MOSARTS+ by a rank-sum test at 5%, -1 if worse, or 0."""
    sides = [results(problem, effort, kind) for kind in (Specialist, MOSARTSPlus)]
    if problem.n_obj == 1:
        ours, theirs = ([-F.min() for F in side] for side in sides)
    else:
        best = moocore.filter_dominated(np.vstack(sides[0] + sides[1]))
        ours, theirs = ([hypervolume_ratio(F, best) for F in side] for side in sides)
    chance = mannwhitneyu(ours, theirs).pvalue
    figures = f"{abs(np.mean(ours)):,.6g} | {abs(np.mean(theirs)):,.6g} | {chance:.3f}"
    print(f"| {label} | {figures} |", flush=True)
    return int(np.sign(np.mean(ours) - np.mean(theirs))) if chance < 0.05 else 0


def generated(effort: Effort) -> None:
    """Hypervolumes are shares of that of all runs together. The test needs four seeds."""
    print("| Book | Specialist | MOSARTS+ | p |\n|---|---|---|---|")
    verdicts = [contest(name, bundled(f"generated/{name}"), effort) for name in BOOKS]
    report("books with significantly more hypervolume, of 8", verdicts.count(1), "")
    report("books with significantly less", verdicts.count(-1), "")


def objectives(effort: Effort) -> None:
    print("| Book and objectives | Specialist | MOSARTS+ | p |\n|---|---|---|---|")
    several = ["tardy_jobs", "total_setup"], ["makespan", "max_tardiness", "total_completion"]
    for name in ("050x4", "200x10"):
        for chosen in (*([one] for one in OBJECTIVES), *several):
            problem = ParallelMachines(bundled(f"generated/{name}").instance, chosen)
            contest(f"{name}, {', '.join(chosen)}", problem, effort)


def large(effort: Effort) -> None:
    problem = ParallelMachines(generate(2000, 20, seed=1001))
    plans = [dispatching.apparent_tardiness_cost(problem, 2, k2) for k2 in (1, 0.2)]
    plans.append(dispatching.earliest_due_date(problem))
    rules = problem.evaluate(np.array([encode(problem.instance, plan) for plan in plans]))
    result = minimize(problem, Specialist(), TimeBasedTermination(effort.seconds), seed=1)
    late = 100 * (result.exec_time / effort.seconds - 1)
    report("2,000 jobs on 20 machines, past the time limit", late, "%")
    beaten = sum((rule > result.F).all(axis=1).any() for rule in rules)
    report("dispatching rules beaten in both objectives, of 3", beaten, "")
    for name, share in zip(problem.objectives, result.F.min(0) / rules.min(0), strict=True):
        report(f"least {name} / the rules' least", share, "x")
    contest("2000x20", problem, effort)


def main() -> None:
    parts = {part.__name__: part for part in (published, books, generated, objectives, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--cores", type=int, default=2)
    options = parser.parse_args()
    if not set(options.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    for name in options.parts or parts:
        parts[name](Effort(options.seconds, options.seeds, options.cores))


if __name__ == "__main__":
    main()
