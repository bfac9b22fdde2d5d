"""A schedule as lists of jobs, as variables and as text.

The variables are a permutation of n jobs and m - 1 separators: the values from n up each end one
machine's jobs and begin the next's.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from mobench.compiling.arrays import Integers
from mobench.errors import InputError, suggestion
from mobench.problems.parallel_machines.formats.limits import MOST_PLAN_ROWS
from mobench.problems.parallel_machines.instance import Instance

Schedule = list[list[int]]

_PLAIN_NAME = r'[^\s|"]+'
_TOKEN = re.compile(rf'"(?:[^"]++|"")*"|{_PLAIN_NAME}|\S')


def decode(instance: Instance, variables: Iterable[int]) -> Schedule:
    schedule: Schedule = [[]]
    for value in variables:
        if value < instance.n_jobs:
            schedule[-1].append(int(value))
        else:
            schedule.append([])
    return schedule


def encode(instance: Instance, schedule: Sequence[Sequence[int]]) -> Integers:
    if len(schedule) != instance.machines:
        raise InputError(
            f"the schedule lists {len(schedule)} machine{'s' * (len(schedule) != 1)}, "
            f"but there are {instance.machines}; put | between machines, also around an empty one"
        )
    names = job_names(instance)
    jobs = [job for sequence in schedule for job in sequence]
    for job in jobs:
        if not 0 <= job < instance.n_jobs:
            raise InputError(f"the schedule has job {job}; jobs are 0 to {instance.n_jobs - 1}")
    times = np.bincount(np.array(jobs, dtype=int), minlength=instance.n_jobs)
    repeated = [
        f"job {names[job]} {times[job]} times" for job in range(len(names)) if times[job] > 1
    ]
    missing = [f"job {names[job]}" for job in range(len(names)) if times[job] == 0]
    faults = [f"has {_some(repeated)}"] * bool(repeated)
    faults += [f"is missing {_some(missing)}"] * bool(missing)
    if faults:
        raise InputError(f"the schedule {' and '.join(faults)}; list each job once")
    separated = [[*jobs, instance.n_jobs + machine] for machine, jobs in enumerate(schedule)]
    return np.concatenate(separated)[:-1].astype(np.int64)


def to_text(instance: Instance, schedule: Schedule) -> str:
    """Such as `3 0 5 | 1 2 4`. A name with a space, a bar or a quote is quoted as in CSV."""
    names = job_names(instance)
    words = [word for jobs in schedule for word in ("|", *(_quoted(names[job]) for job in jobs))]
    return " ".join(words[1:])


def from_text(instance: Instance, text: str) -> Schedule:
    index = {name: job for job, name in enumerate(job_names(instance))}
    schedule: Schedule = [[]]
    for count, found in enumerate(_TOKEN.finditer(text)):
        if count > MOST_PLAN_ROWS:
            raise InputError(f"the schedule is far too long for {instance.n_jobs:,} jobs; check it")
        token = found[0]
        if token == "|":
            schedule.append([])
            continue
        name = token[1:-1].replace('""', '"') if len(token) > 1 and token[0] == '"' else token
        if name not in index:
            raise InputError(f"the schedule has an {unknown_job(name, list(index))}")
        schedule[-1].append(index[name])
    return schedule


def unknown_job(name: str, names: Sequence[str]) -> str:
    return (
        f"unknown job {name!r:.60}; {suggestion(name[:60], names) or f'choose from {_some(names)}'}"
    )


def _some(items: Sequence[str]) -> str:
    return ", ".join(items[:10]) + (f" and {len(items) - 10:,} more" if len(items) > 10 else "")


def job_names(instance: Instance) -> Sequence[str]:
    return instance.jobs or [str(job) for job in range(instance.n_jobs)]


def _quoted(name: str) -> str:
    # In quotes, a name that starts like a formula stays text in a spreadsheet.
    plain = re.fullmatch(_PLAIN_NAME, name) and name[0] not in "=+-@"
    return name if plain else '"' + name.replace('"', '""') + '"'
