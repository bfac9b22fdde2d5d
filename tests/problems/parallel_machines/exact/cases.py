"""Seeded small instances, and their fronts by a brute force that shares no code with mobench."""

import copy
from fractions import Fraction
from functools import cache
from itertools import count, permutations

import numpy as np

from mobench.problems.parallel_machines import Instance, ParallelMachines


def random_keys(seed, jobs, machines, unit=None):
    """Mixes conventions, unrelated machines, families, zero times and huge setups beside none."""
    rng = np.random.default_rng(seed)
    unit = unit or rng.choice([1, 1, 0.1, 1 / 60, 7])
    families = max(1, jobs // 2) if rng.random() < 0.3 else None
    g = families or jobs

    def times(most, *shape, zeros):
        shape = (machines, *shape) if unrelated and rng.random() < 0.7 else shape
        return rng.integers(1, most, shape) * (rng.random(shape) >= zeros) * unit

    unrelated = rng.random() < 0.5
    span = 25 * jobs // machines + 2
    return {
        "machines": machines,
        "processing": times(30, jobs, zeros=rng.choice([0, 0, 0.5])),
        "setup": times(rng.choice([10, 60]), g, g, zeros=0.3),
        "initial_setup": times(rng.choice([10, 200], p=[0.8, 0.2]), g, zeros=0.2),
        "family": rng.integers(0, g, jobs) if families else None,
        "release": rng.integers(0, span // 2, jobs) * rng.integers(0, 2, jobs) * unit,
        "due": rng.integers(0, span, jobs) * unit,
        "weight": rng.integers(0, 6, jobs) * rng.choice([1, 0.5]),
        "setup_before_release": bool(rng.random() < 0.5),
    }


def random_problem(seed, jobs, machines, objectives=None, unit=None):
    return ParallelMachines(Instance(**random_keys(seed, jobs, machines, unit)), objectives)


def conflicting_problem(seed, jobs, machines, objectives=None, unit=None, points=3):
    """The first instance from the seed on whose front has several points: most have one or two."""
    return copy.deepcopy(_first_conflict(seed, jobs, machines, objectives, unit, points))


@cache
def _first_conflict(seed, jobs, machines, objectives, unit, points):
    for attempt in count(1000 * seed):
        problem = random_problem(attempt, jobs, machines, objectives, unit)
        if len(front := brute_force(problem)) >= points:
            return problem, front


def objectives_of(instance, schedule):
    ends, setups = {}, 0.0
    for machine, jobs in enumerate(schedule):
        end, row = 0.0, instance.initial_setup[machine % len(instance.initial_setup)]
        for job in jobs:
            setup, release = row[instance.family[job]], instance.release[job]
            if instance.setup_before_release:
                start = max(end + setup, release)
            else:
                start = max(end, release) + setup
            end = ends[job] = start + instance.processing[machine % len(instance.processing), job]
            setups += setup
            row = instance.setup[machine % len(instance.setup), instance.family[job]]
    late = {job: max(0.0, end - instance.due[job]) for job, end in ends.items()}
    return {
        "makespan": max(ends.values()),
        "total_tardiness": sum(late.values()),
        "weighted_tardiness": sum(instance.weight[job] * by for job, by in late.items()),
        "max_tardiness": max(late.values()),
        "tardy_jobs": sum(by > 1e-9 for by in late.values()),
        "total_completion": sum(ends.values()),
        "total_setup": setups,
    }


def brute_force(problem):
    instance, points = problem.instance, set()
    for order in set(permutations([*range(instance.n_jobs), *[None] * (instance.machines - 1)])):
        schedule = [[]]
        for job in order:
            schedule.append([]) if job is None else schedule[-1].append(job)
        values = objectives_of(instance, schedule)
        points.add(tuple(float(values[name]) for name in problem.objectives))
    return non_dominated(list(points))


def non_dominated(points):
    """Sorted; values that differ by rounding alone count as equal."""
    front = []
    for point in sorted(points, key=lambda point: tuple(float(f"{x:.10g}") for x in point)):
        if not any(
            all(a <= b + 1e-9 * (1 + b) for a, b in zip(kept, point, strict=True)) for kept in front
        ):
            front.append(point)
    return np.array(front)


def supported(front):
    """The points that lie above no line between two others."""
    exact = [tuple(Fraction(x).limit_denominator(1000) for x in point) for point in front]

    def above(a, p, b):
        return (p[1] - a[1]) * (b[0] - a[0]) > (b[1] - a[1]) * (p[0] - a[0])

    return front[
        [
            not any(above(a, p, b) for a in exact[:row] for b in exact[row + 1 :])
            for row, p in enumerate(exact)
        ]
    ]


def assert_schedules_match(problem, front):
    assert len(front.schedules) == len(front.points)
    for text, point in zip(front.schedules, front.points, strict=True):
        schedule = [[int(job) for job in part.split()] for part in text.split("|")]
        values = objectives_of(problem.instance, schedule)
        np.testing.assert_allclose([values[name] for name in problem.objectives], point, atol=1e-9)
