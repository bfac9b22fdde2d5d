"""Scheduling: each algorithm against stock pymoo, and on a large instance."""

from benchmarks.baseline import PlainProblem, stock_nsga2
from benchmarks.instances import bundled, generated
from benchmarks.quality import known_front
from benchmarks.targets import Sample, report
from benchmarks.timing import algorithm, annealers, pymoo_case, rates
from mobench.indicators import hypervolume_ratio

STOCK, BREEDING, ANNEALING = 10_000, 50_000, 2_000_000
"""Evaluations a run."""
SEEDS_A_ROUND = 8
GENETIC = ("nsga2", "spea2")


def shares(name: str, seeds: int) -> Sample:
    case, exact = (
        pymoo_case(bundled("mill-24-a"), algorithm(name), BREEDING),
        known_front("mill-24-a"),
    )
    return Sample.of(
        [hypervolume_ratio(case.run(BREEDING, 1 + seed).front, exact) for seed in range(seeds)]
    )


def measure(rounds: int) -> tuple[dict[str, float], dict[str, Sample]]:
    problem = bundled("mill-24-a")
    plain = PlainProblem(problem.instance)
    cases = {"stock": pymoo_case(plain, stock_nsga2, STOCK)}
    cases |= {name: pymoo_case(problem, algorithm(name), BREEDING) for name in GENETIC}
    cases |= {name: pymoo_case(problem, algorithm(name), ANNEALING) for name in annealers()}
    rate = rates(cases, rounds)
    report("stock NSGA-II on mill-24-a, evaluations a second", rate["stock"], "")
    ratios = {name: value / rate["stock"] for name, value in rate.items()}
    return ratios, {name: shares(name, SEEDS_A_ROUND * rounds) for name in GENETIC}


def mill(rounds: int) -> None:
    ratios, found = measure(rounds)
    for name in GENETIC:
        report(f"{name} / stock NSGA-II", ratios[name], "x")
        report("  of the exact hypervolume", 100 * found[name].mean, "%")
    for name in annealers():
        report(f"{name} / stock NSGA-II", ratios[name], "x")


def large(rounds: int) -> None:
    problems = {"small": bundled("mill-24-a"), "large": generated(250, 10)}
    for name in annealers():
        cases = {size: pymoo_case(p, algorithm(name), 500_000) for size, p in problems.items()}
        rate = rates(cases, rounds)
        report(f"{name}, 250 x 10 / 24 x 2", rate["large"] / rate["small"], "x")
