"""How often MOSARTS and MOSA take each kind of move, over a run of the paper's study.

python -m benchmarks.acceptance [FIGURE.png]
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from benchmarks.instances import bundled
from mobench.algorithms import MOSA, MOSARTS
from mobench.annealing import Annealer, Position, Step, jitable
from mobench.compiling.compilation import kernel
from mobench.problems.parallel_machines import ParallelMachines

BINS, RUNS, EVALUATIONS = 20, 10, 1_000_000
INSTANCES = ("mill-24-a", "mill-24-b", "mill-24-c")
KINDS = ("trade-off moves taken", "dominated moves taken")


def watched(factory: Any, cycles: int) -> Any:
    """The same annealer with counters. Progress is within each of its `cycles` coolings."""
    rule: Callable[..., bool] = jitable(factory.accept)
    guide: Callable[..., int] = jitable(factory.steer)

    @kernel
    def accept(step: Step, state: Any, rng: np.random.Generator) -> bool:
        taken, counts = rule(step, state[0], rng), state[1]
        least, most = min(step.delta[0], step.delta[1]), max(step.delta[0], step.delta[1])
        if most > 0:
            moment = min(BINS - 1, int(step.progress * cycles % 1 * BINS))
            counts[int(least >= 0), moment, int(taken)] += 1
        return taken

    @kernel
    def steer(position: Position, progress: float, state: Any, rng: np.random.Generator) -> int:
        return guide(position, progress, state[0], rng)

    def new_state(self: Annealer, problem: Problem, rng: np.random.Generator) -> Any:
        return factory.new_state(self, problem, rng), np.zeros((len(KINDS), BINS, 2))

    parts = {"accept": staticmethod(accept), "steer": staticmethod(steer), "new_state": new_state}
    return type(factory.__name__, (factory,), parts)


def rates(annealer: Any) -> np.ndarray:
    """By kind of move and part of the cooling, over all runs."""
    problems = [ParallelMachines(bundled(name).instance, moves="plain") for name in INSTANCES]
    counts = sum(
        minimize(problem, annealer, ("n_eval", EVALUATIONS), seed=seed).algorithm.state[1]
        for problem in problems
        for seed in range(RUNS)
    )
    return np.asarray(counts[..., 1] / counts.sum(axis=2))


def main() -> None:
    mosarts, mosa = watched(MOSARTS, 1), watched(MOSA, 10)
    paper = {"units": "raw", "smoothing": False, "initial_temperature": 100, "final_temperature": 1}
    frozen = paper | {"initial_temperature": 0.01, "final_temperature": 0.0001}
    found = {
        "MOSARTS, 100 to 1": rates(mosarts(**paper)),
        "MOSARTS, 0.01 to 0.0001": rates(mosarts(**frozen)),
        "MOSA, 100 to 1": rates(mosa(chains=10, **paper)),
    }
    middles = (np.arange(BINS) + 0.5) / BINS
    figure = Figure(figsize=(7.2, 2.8), layout="constrained")
    for kind, axes in enumerate(figure.subplots(1, len(KINDS), sharey=True)):
        for (label, shares), colour in zip(
            found.items(), sns.color_palette("colorblind"), strict=False
        ):
            print(
                f"{label:26}{KINDS[kind]}: {shares[kind, 0]:.2%} first, {shares[kind, -1]:.2%} last"
            )
            axes.plot(middles, 100 * shares[kind], label=label, color=colour)
        axes.set(title=KINDS[kind], xlabel="share of the cooling", ylabel="" if kind else "%")
    axes.legend(frameon=False)
    if len(sys.argv) > 1:
        figure.savefig(sys.argv[1], dpi=110)


if __name__ == "__main__":
    main()
