"""MOSARTS: multi-objective simulated annealing with short- and long-term memory."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.annealing import Annealer, Floats, Step, kernel, metropolis, parameters


class Memory(NamedTuple):
    w1: Floats
    temperatures: Floats
    selection: Floats
    """FS of each objective for the move at hand."""
    last_cooling: Floats
    """The progress at which any objective last cooled."""
    cooling_rate: float
    """0 for paced cooling."""
    unchanged_take_part: bool
    against_highest: bool
    signed: bool


@kernel
def _relative_change(step: Step, i: int) -> float:
    """c = d / |f(x)|, or the sign of d where f(x) is 0."""
    change = step.after[i] - step.before[i]
    return float(change / abs(step.before[i]) if step.before[i] != 0 else np.sign(change))


@kernel
def _takes_part(step: Step, memory: Memory, i: int) -> bool:
    return bool(step.delta[i] != 0 or memory.unchanged_take_part)


@kernel
def _reference_objective(step: Step, memory: Memory, rng: np.random.Generator) -> int:
    """Roulette on FS = w1 F1 + (1 - w1) F2, with F1 = T / Tmax and F2 = 1 - c / sum |c|."""
    objectives, selection = len(step.delta), memory.selection
    all_changes, highest = 0.0, 0.0
    for i in range(objectives):
        selection[i] = _relative_change(step, i)
        all_changes += selection[i] if memory.signed else abs(selection[i])
        highest = max(highest, memory.temperatures[i])
    t_max = highest if memory.against_highest else step.initial_temperature

    total = 0.0
    for i in range(objectives):
        long_term = memory.temperatures[i] / t_max
        short_term = 1 - (selection[i] / all_changes if all_changes != 0 else 0.0)
        score = memory.w1[i] * long_term + (1 - memory.w1[i]) * short_term
        selection[i] = max(0.0, score) * _takes_part(step, memory, i)
        total += selection[i]
    if total == 0:
        for i in range(objectives):
            selection[i] = _takes_part(step, memory, i)
            total += selection[i]

    ball, reached, reference = rng.random() * total, 0.0, 0
    for i in range(objectives - 1):
        reached += selection[i]
        reference += int(ball >= reached)
    return reference


@kernel
def _cool(step: Step, memory: Memory, objective: int) -> None:
    """Paced: by (Tf / T0) ^ (k e), with e the share of the budget since any objective cooled."""
    factor = memory.cooling_rate
    if factor == 0:
        elapsed = max(0.0, step.progress - memory.last_cooling[0])
        factor = math.exp(step.log_cooling * len(step.delta) * elapsed)
    memory.last_cooling[0] = step.progress
    cooled = memory.temperatures[objective] * factor
    memory.temperatures[objective] = max(step.final_temperature, cooled)


class MOSARTS(Annealer):
    """Annealing in which two memories choose the objective that judges each move.

    Baesler, Moraga and Cornejo (2008). A move that worsens nothing is taken. Any other is judged
    by one reference objective r, with probability min(1, exp(-d_r / T_r)); if it is taken, T_r
    alone cools.

    Args:
        w1: weight of the long-term memory, one for all objectives or one each. The short-term
            memory has 1 - w1.
        unchanged: an objective that the move left alone is "excluded" from the roulette, or takes
            part and counts as "better".
        t_max: the long-term memory compares with the "initial" or the "highest" temperature.
        short_term_sum: F2 divides by the sum of the "absolute" changes, or as printed by the
            "signed" sum, under which a negative score counts as 0.
        cooling_rate: a fixed factor for each cooling. By default cooling is paced by the budget.
        options: those of `Annealer`.
    """

    temperatures = (1e-4, 3.3e-5)
    smooths = True
    ranges: ClassVar[Mapping[str, Any]] = {
        "initial_temperature": {"low": 1e-5, "high": 1.0, "log": True},
        "final_temperature": {
            "low": 1e-4,
            "high": 1.0,
            "log": True,
            "times": "initial_temperature",
        },
        "w1": {"low": 0.0, "high": 1.0},
    }

    def __init__(
        self,
        w1: float | Sequence[float] = 0.4,
        *,
        unchanged: str = "excluded",
        t_max: str = "initial",
        short_term_sum: str = "absolute",
        cooling_rate: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.w1: float | list[float] = (
            [parameters.share("w1", weight) for weight in w1]
            if isinstance(w1, list | tuple | np.ndarray)
            else parameters.share("w1", w1)  # type: ignore[arg-type]
        )
        self.unchanged = parameters.choice("unchanged", unchanged, ("excluded", "better"))
        self.t_max = parameters.choice("t_max", t_max, ("initial", "highest"))
        self.short_term_sum = parameters.choice(
            "short_term_sum", short_term_sum, ("absolute", "signed")
        )
        self.cooling_rate = cooling_rate
        if cooling_rate is not None:
            parameters.share("cooling_rate", parameters.positive("cooling_rate", cooling_rate))

    def check_problem(self, problem: Problem) -> None:
        super().check_problem(problem)
        if isinstance(self.w1, list) and len(self.w1) != problem.n_obj:
            raise InputError(
                f"w1 has {len(self.w1)} values for {problem.n_obj} objectives; "
                "give one for each, or a single number"
            )

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Memory:
        return Memory(
            w1=np.full(problem.n_obj, self.w1),
            temperatures=np.full(problem.n_obj, self.initial_temperature),
            selection=np.zeros(problem.n_obj),
            last_cooling=np.zeros(1),
            cooling_rate=float(self.cooling_rate or 0),
            unchanged_take_part=self.unchanged == "better",
            against_highest=self.t_max == "highest",
            signed=self.short_term_sum == "signed",
        )

    @staticmethod
    @kernel
    def accept(step: Step, state: Memory, rng: np.random.Generator) -> bool:
        worse = False
        for i in range(len(step.delta)):
            worse |= step.delta[i] > 0
        if not worse:
            return True
        reference = _reference_objective(step, state, rng)
        if not metropolis(step.delta[reference], state.temperatures[reference], rng):
            return False
        _cool(step, state, reference)
        return True
