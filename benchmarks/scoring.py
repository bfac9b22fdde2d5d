"""How long scoring and reporting take. Run from the checkout:

python -m benchmarks.scoring [whole_report] [growth] [large_fronts]
"""

import os
import sys
import time
from typing import NamedTuple

import numpy as np

from benchmarks.targets import report
from mobench.report import render_outputs
from mobench.results.frames import Results
from mobench.store.records import Checkpoint, ProblemRecord, RunRecord, StudyRecord

SCORING = ("metrics", "coverage", "tests", "effects", "summary", "ranks", "friedman", "across")
EVALUATIONS = 50_000
MARKS = [round(EVALUATIONS * 10 ** (-step / 4)) for step in range(12, 0, -1)]


def synthetic(problems: int, algorithms: int, runs: int, points: int, width: int) -> StudyRecord:
    """Fronts on spheres of nearly one radius, so that most points need a close comparison."""
    rng = np.random.default_rng(1)
    objectives = tuple(f"f{number + 1}" for number in range(width))
    posed = tuple(ProblemRecord(f"p{n}", objectives, (False,) * width) for n in range(problems))
    labels = tuple(f"a{number}" for number in range(algorithms))
    records = []
    for problem in posed:
        for place, label in enumerate(labels):
            for run in range(1, runs + 1):
                front = np.abs(rng.normal(size=(points, width)))
                radius = rng.uniform(1, 1.02) + 0.001 * place
                front *= radius / np.linalg.norm(front, axis=1, keepdims=True)
                marks = tuple(
                    Checkpoint(mark, 0.0, front[: points * (step + 1) // 13] * (1 + 30 / mark))
                    for step, mark in enumerate(MARKS)
                )
                key = problem.label, label, run, run
                records.append(RunRecord(*key, EVALUATIONS, 1.0, front, (), checkpoints=marks))
    budget = f"{EVALUATIONS:,} evaluations"
    return StudyRecord("synthetic", budget, posed, labels, tuple(records), evaluations=EVALUATIONS)


class Cost(NamedTuple):
    scoring: float
    """In CPU seconds, as one core does it all."""
    clock: float
    cpu: float
    """This and `clock` are for scoring and all files."""
    megabytes: float


def score(results: Results) -> float:
    """The CPU seconds for all indicators and tests."""
    start = time.process_time()
    for frame in SCORING:
        getattr(results, frame)
    return time.process_time() - start


def scored(*sizes: int) -> float:
    return score(Results(synthetic(*sizes)))


def reported(*sizes: int) -> Cost:
    results = Results(synthetic(*sizes))
    clock, cpu = time.perf_counter(), sum(os.times()[:4])
    scoring, page = score(results), dict(render_outputs(results))["report.html"]
    return Cost(scoring, time.perf_counter() - clock, sum(os.times()[:4]) - cpu, len(page) / 1e6)


def whole_report() -> None:
    """10 algorithms, 30 runs and 100 points a front."""
    reported(1, 2, 2, 5, 2)  # imports matplotlib
    few, many = (reported(problems, 10, 30, 100, 2) for problems in (2, 20))
    report("indicators and tests, 20 problems", many.scoring, "s")
    report("the whole report, on the clock", many.clock, "s")
    report("the whole report, in CPU time on all cores", many.cpu, "s")
    report("report.html", many.megabytes, "MB")
    report("indicators and tests, 20 problems / 2", many.scoring / few.scoring, "x")
    report("the whole report's CPU time, 20 problems / 2", many.cpu / few.cpu, "x")


def growth() -> None:
    """The small case runs before and after, as a shared machine's speed drifts."""
    before, many, after = (scored(problems, 10, 30, 100, 2) for problems in (20, 200, 20))
    report("indicators and tests, 200 problems / 20", 2 * many / (before + after), "x")


def large_fronts() -> None:
    report("indicators and tests, 20 problems of 3 objectives", scored(20, 10, 30, 100, 3), "s")
    for points, width in ((20_000, 2), (10_000, 3), (1000, 7)):
        what = f"20 fronts of {points:,} points in {width} objectives"
        report(what, scored(1, 5, 4, points, width), "s")


PARTS = {part.__name__: part for part in (whole_report, growth, large_fronts)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
