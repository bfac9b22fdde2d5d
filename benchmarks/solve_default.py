"""Which algorithm `mobench solve` should run on two cores, at its default times.

python -m benchmarks.solve_default [SEED]

It sets two searches of the specialist beside two of MOSARTS+, and beside one of each. The searches
run in turn on one core. A score is the share of the hypervolume of all together, or with one
objective the value.
"""

import sys

import moocore
import numpy as np

from mobench.problems.parallel_machines import ParallelMachines, generate
from mobench.problems.parallel_machines.commands.solve import usual_seconds
from mobench.problems.parallel_machines.planning import search
from mobench.search.budget import Budget

ONE, LATE, TWO = ["makespan"], ["weighted_tardiness"], ["makespan", "total_tardiness"]
THREE, FOUR = [*TWO, "total_setup"], ["makespan", "max_tardiness", "tardy_jobs", "total_completion"]
CASES = [
    (12, 2, [TWO, FOUR]),
    (30, 3, [ONE, TWO, THREE, FOUR]),
    (50, 4, [TWO, THREE]),
    (70, 5, [TWO]),
    (100, 6, [ONE, LATE, TWO, THREE, FOUR]),
    (300, 10, [ONE, LATE, TWO, THREE, FOUR]),
    (2000, 20, [ONE, TWO, THREE]),
]
TEAMS = {"specialist": (0, 1), "one of each": (0, 2), "MOSARTS+": (2, 3)}


def scores(problem: ParallelMachines, seed: int) -> list[float]:
    budget = Budget(seconds=usual_seconds(problem.instance.n_jobs))
    names = [search.SPECIALIST] * 2 + [search.GENERAL] * 2
    tasks = search.plan_searches(problem, [(search.named(name), budget) for name in names], seed)
    found = [search.run_searches([task], 1) for task in tasks]
    teams = [search.merged(*(found[member] for member in team)) for team in TEAMS.values()]
    fronts = [search.with_rules(problem, front) for front in teams]
    if problem.n_obj == 1:
        return [front.points[0, 0] for front in fronts]
    best = search.merged(*fronts).points
    least = best.min(axis=0)
    # A front of nearly one point would make a slight loss look like a total one.
    spans = np.maximum(np.ptp(best, axis=0), np.maximum(0.05 * least, 1))
    whole = moocore.hypervolume((best - least) / spans, ref=1.1)
    return [moocore.hypervolume((one.points - least) / spans, ref=1.1) / whole for one in fronts]


def main(seed: int) -> None:
    print(f"{'book':10}", *(f"{team:>12}" for team in TEAMS), " objectives")
    for jobs, machines, choices in CASES:
        instance = generate(jobs, machines, seed=seed, unrelated=jobs in (30, 70, 300))
        for objectives in choices:
            values = scores(ParallelMachines(instance, objectives), seed)
            cells = (f"{value:12.{3 * (len(objectives) > 1)}f}" for value in values)
            print(f"{f'{jobs} x {machines}':10}", *cells, "", ",".join(objectives), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 8200)
