"""What a study can show beside its algorithms: a given plan, a dispatching rule, an exact method.

Each class checks its parameters when it is constructed, and computes in `run`, on a worker.
"""

from typing import Any, ClassVar

import numpy as np

from mobench.errors import InputError
from mobench.modelling.baseline import Found
from mobench.problems.parallel_machines import dispatching
from mobench.problems.parallel_machines.exact import choose_method, exact_front
from mobench.problems.parallel_machines.exact.methods import MEMORY
from mobench.problems.parallel_machines.formats.clock import Clock
from mobench.problems.parallel_machines.formats.options import InputOptions, Reading
from mobench.problems.parallel_machines.formats.plans import read_plan
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.schedule import Schedule, encode

# The mixed-integer model proves fronts of about 8 jobs. Far past that it would never end.
_MOST_JOBS_UNLIMITED = 12


class _OneSchedule:
    """Made at once, so that a mistake shows before any run starts."""

    def __init__(self, problem: ParallelMachines, schedule: Schedule) -> None:
        self.problem, self.variables = problem, encode(problem.instance, schedule)
        self.settings: dict[str, Any] = {"schedule": problem.format_solution(self.variables)}

    def run(self) -> Found:
        return Found(np.array([self.variables]))


class GivenSchedule(_OneSchedule):
    file_options = ("file",)

    def __init__(self, problem: ParallelMachines, schedule: Any = None, file: Any = None) -> None:
        if (schedule is None) == (file is None):
            raise InputError('give either schedule = "3 0 5 | 1 2 4" or file = "plan.csv"')
        if file is not None and not file.is_file():
            raise InputError(f"{file}: no such file")
        reading = Reading(problem.instance, Clock(), machine_names=problem.machine_names)
        super().__init__(problem, read_plan(str(file or schedule), reading, InputOptions(), None))


class EarliestDueDate(_OneSchedule):
    def __init__(self, problem: ParallelMachines) -> None:
        super().__init__(problem, dispatching.earliest_due_date(problem))


class ApparentTardinessCost(_OneSchedule):
    def __init__(self, problem: ParallelMachines, k1: float = 2, k2: float = 1) -> None:
        super().__init__(problem, dispatching.apparent_tardiness_cost(problem, k1, k2))


class Exact:
    """The best method that applies."""

    method: ClassVar[str | None] = None

    def __init__(
        self, problem: ParallelMachines, seconds: float | None = None, memory: float = MEMORY
    ) -> None:
        method = choose_method(problem, self.method, seconds=seconds, memory=memory)
        jobs = problem.instance.n_jobs
        if method != "dp" and seconds is None and jobs > _MOST_JOBS_UNLIMITED:
            raise InputError(
                f"{method} would not end on {jobs} jobs; make it a baseline with a limit, "
                "as in params = { seconds = 60 }"
            )
        self.problem, self.memory = problem, memory
        self.settings: dict[str, Any] = {"method": method, "seconds": seconds}

    def run(self) -> Found:
        front = exact_front(self.problem, memory=self.memory, **self.settings)
        return Found(front.variables, int(front.proven.sum()), front.complete, front.rejection)


class DynamicProgramme(Exact):
    method = "dp"


class EpsilonConstraint(Exact):
    method = "epsilon-constraint"


class WeightedSum(Exact):
    method = "weighted-sum"


BASELINES = {
    "schedule": GivenSchedule,
    "edd": EarliestDueDate,
    "atcs": ApparentTardinessCost,
    "exact": Exact,
    "dp": DynamicProgramme,
    "epsilon-constraint": EpsilonConstraint,
    "weighted-sum": WeightedSum,
}
