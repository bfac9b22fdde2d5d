"""The genetic algorithms against genoxide's and pygmo's: time, and the fronts found in it."""

import numpy as np

from benchmarks.contenders import BUDGET, CROSSING, PYGMO, mobench_case, peer_cases
from benchmarks.functions import DTLZ2, ZDT1, Function, NumpyProblem
from benchmarks.targets import report, report_no_worse
from benchmarks.timing import Run, in_turns, rate

SEEDS_A_ROUND = 2
"""These runs are short, and the fronts need more seeds than the times do."""


def _describe(name: str, runs: list[Run], hypervolume: float) -> None:
    spent = np.mean([run.evaluations for run in runs])
    figures = f"{1000 * BUDGET / rate(runs):7,.0f} ms  {spent:,.0f} evaluations"
    print(f"    {name:18}{figures}  hypervolume {hypervolume:.4f}")


def compare(name: str, function: Function, compiled: bool, rounds: int) -> None:
    problem = function.compiled() if compiled else NumpyProblem(function)
    peers = peer_cases(name, function, built_in=compiled)
    cases = {"mobench": mobench_case(name, function, problem)} | peers
    runs = in_turns(cases, SEEDS_A_ROUND * rounds)
    fastest = max(peers, key=lambda peer: rate(runs[peer]))
    what = f"{name} on {'compiled' if compiled else 'numpy'} {function.name} / {fastest}"
    report(what, rate(runs["mobench"]) / rate(runs[fastest]), "x")

    found = {who: function.hypervolumes(run.front for run in its) for who, its in runs.items()}
    last = function.hypervolumes(run.population for run in runs["mobench"])
    report_no_worse("  hypervolume, our archive / its result", found["mobench"], found[fastest])
    report_no_worse("  hypervolume, our last population / its result", last, found[fastest])
    for who in runs:
        _describe(who, runs[who], found[who].mean)


def peers(rounds: int) -> None:
    print(f"pygmo has no {' and no '.join(name for name in CROSSING if name not in PYGMO)}.")
    for compiled, names in ((False, ("nsga2", "spea2")), (True, CROSSING)):
        for name in names:
            for function in (ZDT1, DTLZ2):
                compare(name, function, compiled, rounds)
