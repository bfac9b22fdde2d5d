"""An instance as the exact methods see it: a time for each machine, predecessor and job."""

from typing import NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.problems.parallel_machines.compiled.instance_arrays import build_shop
from mobench.problems.parallel_machines.instance import Instance


class Times(NamedTuple):
    """After job i, job j ends at max(i's end + step[machine, i, j], earliest[machine, i, j]).

    Predecessor n is the start of a machine. Where the problem counts in whole ticks, times are
    whole multiples of the longest tick that will do, and so are weights.
    """

    setup: Floats
    step: Floats
    earliest: Floats
    due: Floats
    weight: Floats
    per_time: float
    """Ticks in one of the instance's units."""
    per_weight: float
    whole_times: bool
    whole_weights: bool

    @property
    def identical(self) -> bool:
        """Whether all machines are alike."""
        return all((array == array[0]).all() for array in (self.setup, self.step, self.earliest))

    @property
    def horizon(self) -> float:
        """No job ends later, unless a machine waits without need."""
        longest = self.step.max(axis=(0, 1))
        return float(longest.sum() + max(0, (self.earliest.max(axis=(0, 1)) - longest).max()))

    def per_unit(self, objective: str) -> float:
        """Ticks in one unit of an objective."""
        special = {"weighted_tardiness": self.per_time * self.per_weight, "tardy_jobs": 1.0}
        return special.get(objective, self.per_time)

    def is_whole(self, objective: str) -> bool:
        return self.whole_times and (self.whole_weights or objective != "weighted_tardiness")


def build_times(instance: Instance) -> Times:
    m, n, family = instance.machines, instance.n_jobs, instance.family
    setup = np.empty((m, n + 1, n))
    setup[:, :n] = instance.setup[:, family[:, None], family]
    setup[:, n] = instance.initial_setup[:, family]
    setup[:, range(n), range(n)] = 0  # no job follows itself
    due = np.zeros(n) if instance.due is None else instance.due
    ticks, weighted_ticks = build_shop(instance, ("makespan", "weighted_tardiness")).ticks
    per_time, whole_times, (setup, processing, release, due) = _scaled(
        ticks, setup, instance.processing[:, None], instance.release, due
    )
    per_weight, whole_weights, (weight,) = _scaled(weighted_ticks / ticks, instance.weight)
    earliest = release + processing + (not instance.setup_before_release) * setup
    step = setup + processing
    return Times(
        setup, step, earliest, due, weight, per_time, per_weight, whole_times, whole_weights
    )


def _scaled(ticks: float, *arrays: Floats) -> tuple[float, bool, list[Floats]]:
    scaled = [array * ticks for array in arrays]
    values = np.concatenate([array.ravel() for array in scaled])
    if values.max() > 2**53 or not np.allclose(values, values.round(), rtol=2e-15, atol=0):
        return float(ticks), False, scaled
    divisor = int(np.gcd.reduce(values.round().astype(np.int64))) or 1
    return float(ticks / divisor), True, [array.round() / divisor for array in scaled]
