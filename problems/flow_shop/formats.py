"""The format of Liefooghe's instances: jobs, machines, a seed, and three lines for each job."""

from pathlib import Path

from mobench.modelling import NumberLines
from mobench.problems.flow_shop.instance import (
    MOST_DUE,
    MOST_JOBS,
    MOST_MACHINES,
    MOST_TIME,
    Instance,
)


def read_instance(path: Path) -> Instance:
    lines = NumberLines(path)
    jobs = lines.number("the number of jobs", MOST_JOBS, least=1)
    machines = lines.number("the number of machines", MOST_MACHINES, least=1)
    lines.number("the generator's seed", 10**18 - 1)
    processing, due = [], []
    for job in range(jobs):
        index = lines.number(f"the index of job {job}", MOST_DUE)
        if index != job:
            raise lines.error(f"expected the index {job}, not {index}; jobs count from 0, in order")
        due.append(lines.number(f"the due date of job {job}", MOST_DUE))
        processing.append(lines.row(f"the processing times of job {job}", machines, MOST_TIME))
    lines.finish(f"its {jobs} jobs")
    return Instance(processing, due, path.stem)
