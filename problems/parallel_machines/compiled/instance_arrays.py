"""An instance and its objectives, laid out for compiled code."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Floats
from mobench.problems.parallel_machines.instance import Instance

Indices = NDArray[np.uint32]
"""Unsigned, which spares compiled code the check for a negative index."""

OBJECTIVES = (
    "makespan",
    "total_tardiness",
    "weighted_tardiness",
    "max_tardiness",
    "tardy_jobs",
    "total_completion",
    "total_setup",
)
END, TARDINESS, WEIGHTED, WORST, TARDY, COMPLETION, SETUP = range(len(OBJECTIVES))
NEED_DUE_DATES = OBJECTIVES[TARDINESS : TARDY + 1]

# Decimals; and minutes or seconds written as hours or days.
_TICKS = (1, 10, 100, 1000, 60, 3600, 86_400, 10**6, 86_400_000, 10**9)


class Shop(NamedTuple):
    """Times are whole numbers of ticks where a tick can be found, so that sums are exact.

    Otherwise 0.1 + 0.2 would be late for a due date of 0.3, and two equal makespans could differ
    in their last digit and both enter a front.
    """

    processing: Floats
    """By machine, then job."""
    release: Floats
    due: Floats
    weight: Floats
    family: Indices
    setups: Floats
    """Rows of one time for each following family: all matrices, then all initial setups."""
    matrix_row: Indices
    """The first row of each machine's matrix."""
    initial_row: Indices
    waits: float
    """1 if a setup waits for its job's release, else 0."""
    objectives: Indices
    all_totals: bool
    """Whether any objective is not the makespan or the total tardiness, or setups wait."""
    ticks: Floats
    """What each objective is divided by, to be in the instance's units again."""
    peak: Floats
    blend: Floats
    """A smoothed objective is `peak` times its value and `blend` times its sum over machines."""
    overhang: float
    """A lone makespan adds this times the root mean square of the ends' excess over their mean."""


def build_shop(instance: Instance, objectives: Sequence[str]) -> Shop:
    m, n, g = instance.machines, instance.n_jobs, instance.setup.shape[1]
    due = np.zeros(n) if instance.due is None else instance.due
    setups = np.concatenate([instance.setup.reshape(-1, g), instance.initial_setup])
    per_unit, times = _in_ticks(instance.processing, instance.release, due, setups)
    per_weight, (weight,) = _in_ticks(instance.weight)
    ticks = np.full(len(OBJECTIVES), float(per_unit))
    ticks[WEIGHTED], ticks[TARDY] = per_unit * per_weight, 1
    chosen = np.array([OBJECTIVES.index(name) for name in objectives], dtype=np.uint32)
    machine, matrices = np.arange(m, dtype=np.uint32), len(instance.setup)
    # The worst machine counts for more where less else keeps the machines level.
    own = 0.1 + 0.2 * (not instance.identical) + 0.3 * (len(chosen) == 1)
    lone_makespan = m > 1 and chosen.tolist() == [END]
    own = 0.3 if lone_makespan else own
    peak = np.where(np.isin(chosen, (END, WORST)) & (m > 1), own, 1.0)
    return Shop(
        processing=np.broadcast_to(times[0], (m, n)).copy(),
        release=times[1],
        due=times[2],
        weight=weight,
        family=instance.family.astype(np.uint32),
        setups=times[3],
        matrix_row=machine % matrices * g,
        initial_row=machine % len(instance.initial_setup) + matrices * g,
        waits=float(not instance.setup_before_release),
        objectives=chosen,
        all_totals=bool(chosen.max() > TARDINESS or not instance.setup_before_release),
        ticks=ticks[chosen],
        peak=peak,
        blend=(1 - peak) / (m * ticks[chosen]),
        overhang=0.5 * lone_makespan,
    )


def _in_ticks(*arrays: Floats) -> tuple[int, list[Floats]]:
    """The first number of ticks a unit that makes every value whole, and the values in ticks."""
    for ticks in _TICKS:
        scaled = (array * ticks for array in arrays)
        if all(np.allclose(values, values.round(), rtol=2e-15, atol=0) for values in scaled):
            return ticks, [np.ascontiguousarray((array * ticks).round()) for array in arrays]
    return 1, [array.copy() for array in arrays]
