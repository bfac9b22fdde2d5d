"""Seeded due dates, by tardiness factor and range.

Real makespans lie above the load on which they centre, and far above where setups are long, so even
a factor of 0 leaves late jobs.
"""

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.problems.parallel_machines.instance import Instance


def load_bound(instance: Instance) -> float:
    """A lower bound on the makespan, were no machine to start without a setup.

    Each job counts with its shortest setup and processing on any machine.
    """
    families = instance.setup.shape[1]
    alone = np.bincount(instance.family, minlength=families) < 2
    possible = ~np.diag(alone) if families > 1 else np.True_
    shortest = instance.setup.min(axis=1, where=possible, initial=instance.setup.max())
    work = (instance.processing + shortest[:, instance.family]).min(axis=0)
    return float(work.sum() / instance.machines)


def draw_due_dates(
    instance: Instance, factor: float, spread: float, rng: np.random.Generator
) -> Floats:
    """Whole numbers, uniform on P (1 - factor - spread / 2) to P (1 - factor + spread / 2).

    P is `load_bound`. No job is due before it could end if it were alone.
    """
    shares = 1 - factor + spread * (rng.random(instance.n_jobs) - 0.5)
    earliest = instance.release + instance.processing.min(axis=0)
    return np.asarray(np.maximum(np.round(load_bound(instance) * shares), np.ceil(earliest)))
