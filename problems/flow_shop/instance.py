"""A flow shop's data, and their generator."""

import numpy as np
from numpy.typing import ArrayLike

from mobench import InputError
from mobench.modelling import bounded, parameters, whole_numbers

MOST_JOBS = 2_000
MOST_MACHINES = 200
MOST_TIME = 10**9
"""Total tardiness is at most n (n + m) times this: below 2^53, and so exact as a float."""
MOST_DUE = (MOST_JOBS + MOST_MACHINES) * MOST_TIME


class Instance:
    """Jobs that pass through all machines in one order. Times are whole numbers from 0.

    Args:
        processing: `[n][m]`, a row for each job.
        due: `[n]`.
    """

    def __init__(self, processing: ArrayLike, due: ArrayLike, name: str = "flow-shop") -> None:
        self.name = name
        self.processing = whole_numbers("processing", processing, 2, MOST_TIME)
        self.due = whole_numbers("due", due, 1, MOST_DUE)
        jobs = bounded("the number of jobs", len(self.processing), MOST_JOBS)
        bounded("the number of machines", self.processing.shape[1], MOST_MACHINES)
        if len(self.due) != jobs:
            raise InputError(f"due has {len(self.due)} dates; give one a row of processing, {jobs}")


def generate(jobs: int = 20, machines: int = 5, seed: int = 1) -> Instance:
    """Times uniform on 1 to 99. Due dates are uniform on 50 m to 50 (n + m - 1).

    Those are when the first and the last job would end if every time were the mean.
    """
    jobs = bounded("jobs", jobs, MOST_JOBS)
    machines = bounded("machines", machines, MOST_MACHINES)
    seed = parameters.count("seed", seed, least=0)
    rng = np.random.default_rng([seed, jobs, machines])
    processing = rng.integers(1, 100, (jobs, machines))
    due = rng.integers(50 * machines, 50 * (jobs + machines - 1), jobs, endpoint=True)
    return Instance(processing, due, f"flow-shop-{jobs}x{machines}-{seed}")
