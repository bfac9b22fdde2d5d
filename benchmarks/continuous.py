"""The annealers on ZDT1, and how every algorithm's time grows with the budget on DTLZ2."""

import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.problems import get_problem

from benchmarks.functions import DTLZ2, ZDT1, NumpyProblem
from benchmarks.targets import report
from benchmarks.timing import Case, Run, algorithm, annealers, in_turns, pymoo_case, rate, rates
from mobench import algorithms
from mobench.discovery import module_names

BUDGET = 25_000
FASTEST = ("mosa", "mosarts-plus")


def bare_calls(problem: Problem) -> Case:
    def run(budget: int, seed: int) -> Run:
        rows = list(np.random.default_rng(seed).random((budget, 1, problem.n_var)))
        start = time.process_time()
        for row in rows:
            problem.evaluate(row)
        return Run(time.process_time() - start, budget)

    return Case(run, BUDGET)


def plain(rounds: int) -> None:
    problem = NumpyProblem(ZDT1)
    cases = {name: pymoo_case(problem, algorithm(name), BUDGET) for name in annealers()}
    found = rates({"bare": bare_calls(problem)} | cases, rounds)
    report("bare one-row calls of numpy ZDT1, a second", found["bare"], "")
    for name in cases:
        report(f"{name} on numpy ZDT1 / bare calls", found[name] / found["bare"], "x", least=0.7)


def compiled(rounds: int) -> None:
    """At stock NSGA-II's budget, where setting up counts, and at one where the archive does."""
    stock, problem = pymoo_case(get_problem("zdt1"), NSGA2, BUDGET), ZDT1.compiled()
    cases = {
        f"{name} on compiled ZDT1, {budget:,}": pymoo_case(problem, algorithm(name), budget)
        for name in FASTEST
        for budget in (BUDGET, 1_000_000)
    }
    runs = in_turns({"stock": stock} | cases, max(rounds, 2))
    found = {what: ZDT1.hypervolumes(run.front for run in its).mean for what, its in runs.items()}
    report("stock NSGA-II on pymoo's ZDT1, evaluations a second", rate(runs["stock"]), "")
    for what in cases:
        report(f"{what} / stock", rate(runs[what]) / rate(runs["stock"]), "x", least=100)
        report(f"  hypervolume / stock's after {BUDGET:,}", found[what] / found["stock"], "x")


def growth(rounds: int) -> None:
    """The longer runs are those whose archives reach tens of thousands of points."""
    problem, short = DTLZ2.compiled(), [(name, BUDGET) for name in module_names(algorithms)]
    for name, budget in short + [(name, 100_000) for name in ("nsga2", *FASTEST)]:
        cases = {times: pymoo_case(problem, algorithm(name), times * budget) for times in (1, 10)}
        runs = in_turns(cases, (rounds + 1) // 2)
        what = f"{name}, {10 * budget:,} / {budget:,} ({len(runs[10][0].front):,} points)"
        report(what, 10 * rate(runs[1]) / rate(runs[10]), "x", most=15)
