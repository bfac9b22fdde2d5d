"""Dispatching rules: the plans that a planner might make by hand, as baselines.

Ties go to the job, and then the machine, that is listed first.
"""

import numpy as np

from mobench.compiling.arrays import Floats, Index, Integers
from mobench.errors import InputError
from mobench.problems.parallel_machines.instance import Instance
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.schedule import Schedule
from mobench.search import parameters


def earliest_due_date(problem: ParallelMachines) -> Schedule:
    """Take the jobs by rising due date, and put each last on the machine where it ends soonest."""
    plan = _Plan(problem.instance)
    for job in np.argsort(plan.due, kind="stable"):
        plan.append(plan.best_machine(job), job)
    return plan.schedule


def apparent_tardiness_cost(problem: ParallelMachines, k1: float = 2, k2: float = 1) -> Schedule:
    """Apparent tardiness cost with setups (ATCS).

    At the time t when a machine first falls free, take the job with the greatest

        w / p * exp(-max(d - p - t, 0) / (k1 * mean p)) * exp(-s / (k2 * mean s))

    on that machine, and put it last on the machine where it ends soonest. The means are over the
    whole instance, and s includes any wait for the job's release.

    Args:
        k1: how far the rule looks ahead to due dates, in mean processing times.
        k2: how long a setup it tolerates, in mean setup times.
    """
    instance = problem.instance
    plan = _Plan(instance)
    mean_processing = instance.processing.mean() or 1.0
    slack_scale = parameters.positive("k1", k1) * mean_processing
    setup_scale = parameters.positive("k2", k2) * (_mean_setup(instance) or mean_processing)
    jobs = np.arange(instance.n_jobs)
    while len(jobs):
        machine = int(plan.free.argmin())
        now, processing = plan.free[machine], plan.processing[machine, jobs]
        slack = np.maximum(plan.due[jobs] - processing - now, 0)
        setup = plan.starts(machine, jobs) - now
        # Logarithms, because the exponentials of distant due dates would all be 0.
        priority = _log(instance.weight[jobs]) - _log(processing)
        job = jobs[np.argmax(priority - slack / slack_scale - setup / setup_scale)]
        plan.append(plan.best_machine(job), job)
        jobs = jobs[jobs != job]
    return plan.schedule


def _log(values: Floats) -> Floats:
    return np.log(np.maximum(values, np.finfo(float).tiny))


def _mean_setup(instance: Instance) -> float:
    """Over all machines and all ordered pairs of different jobs."""
    n = instance.n_jobs
    sizes = np.bincount(instance.family, minlength=instance.setup.shape[1])
    pairs = np.outer(sizes, sizes) - np.diag(sizes)
    return float((instance.setup.mean(axis=0) * pairs).sum() / max(1, n * (n - 1)))


class _Plan:
    """A schedule that grows at the ends of its machines."""

    def __init__(self, instance: Instance) -> None:
        if instance.due is None:
            raise InputError(f"{instance.name} has no due dates; a dispatching rule needs them")
        m, n, g = instance.machines, instance.n_jobs, instance.setup.shape[1]
        self.instance, self.due = instance, instance.due
        self.processing = np.broadcast_to(instance.processing, (m, n))
        self.schedule: Schedule = [[] for _ in range(m)]
        self.free = np.zeros(m)
        self._setups = np.broadcast_to(instance.setup, (m, g, g))
        self._next_setup = np.broadcast_to(instance.initial_setup, (m, g)).copy()

    def starts(self, machines: Index | slice, jobs: Index | Integers) -> Floats:
        """When processing could begin: of several jobs on a machine, or of a job on several."""
        free, release = self.free[machines], self.instance.release[jobs]
        setup = self._next_setup[machines, self.instance.family[jobs]]
        if self.instance.setup_before_release:
            return np.asarray(np.maximum(free + setup, release))
        return np.asarray(np.maximum(free, release) + setup)

    def best_machine(self, job: Index) -> int:
        ends = self.starts(slice(None), job) + self.processing[:, job]
        # Rounding must not break a tie, or minutes and hours would give different plans.
        return int(np.argmax(ends <= ends.min() * (1 + 1e-12)))

    def append(self, machine: int, job: Index) -> None:
        self.free[machine] = self.starts(machine, job) + self.processing[machine, job]
        self._next_setup[machine] = self._setups[machine, self.instance.family[job]]
        self.schedule[machine].append(int(job))
