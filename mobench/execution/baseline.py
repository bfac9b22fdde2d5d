"""What a worker does with a baseline, which travels in the place of a task's problem."""

import json
import time
from collections.abc import Callable

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population

from mobench.execution.perform import restore_data
from mobench.execution.provenance import environment
from mobench.execution.solution_text import as_text
from mobench.execution.tasks import Outcome, Task
from mobench.modelling.baseline import Baseline
from mobench.search.archive import Archive

ACTION = f"{__name__}:compute"


def compute(task: Task, on_start: Callable[[], None]) -> Outcome:
    restore_data(task)
    baseline: Baseline = task.problem.open()
    problem = baseline.problem
    archive = Archive(problem.n_obj)
    on_start()
    began, cpu = time.perf_counter(), time.process_time()
    found = baseline.run()
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
    if len(found.variables):
        archive.add(Evaluator().eval(problem, Population.new(X=found.variables)))
    members = list(archive.population()) if archive.feasible else []
    facts = {"cpu_seconds": cpu, "parameters": json.dumps(baseline.settings), **environment()}
    if found.proven is not None:
        facts |= {"proven": found.proven, "complete": found.complete}
    if found.rejection:
        facts["rejection"] = found.rejection
    return Outcome(
        front=np.reshape([member.F for member in members], (len(members), problem.n_obj)),
        solutions=as_text(problem, [member.X for member in members]),
        seconds=seconds,
        provenance=facts,
    )
