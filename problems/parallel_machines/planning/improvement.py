"""Searches that improve a best-known front, and what they gained."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.execution.recipes import FromClass
from mobench.problems.parallel_machines.planning import search
from mobench.problems.parallel_machines.planning.best_known import add_to_file, read_front
from mobench.problems.parallel_machines.planning.search import GENERAL, SPECIALIST, Front
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.specialist import Specialist
from mobench.search.budget import Budget

RESUMED = f"{SPECIALIST}, from the front"
ROUNDS = (
    (SPECIALIST, 0.3),
    (GENERAL, 0.1),
    ("mosa", 0.05),
    ("serafini", 0.05),
    (RESUMED, 0.25),
    (RESUMED, 0.25),
)
"""Who searches, for what share of the time."""
_MOST_FOR_VOLUME = 3


class Resumed(Specialist):
    """The specialist, with given schedules in the archive from which its epochs start."""

    def __init__(self, *, known: Integers, **options: Any) -> None:
        super().__init__(**options)
        self.known = known

    def _setup(self, problem: Any, **kwargs: Any) -> None:
        super()._setup(problem, **kwargs)
        archive, known = self._search.archive, self.known
        points = problem.evaluate(known)
        archive.add_rows(known.astype(archive.solutions.dtype), points, np.zeros(len(known)), 0)
        archive.unreported[:] = True


class Round(NamedTuple):
    algorithm: str
    before: Front
    after: Front


def improve(
    problem: ParallelMachines, path: Path, seconds: float, seed: int, cores: int
) -> Iterator[Round]:
    """Every core searches in each round, and the file is written after each."""
    seeds = np.random.SeedSequence(seed).generate_state(len(ROUNDS)).tolist()
    for (name, share), own_seed in zip(ROUNDS, seeds, strict=True):
        before = read_front(path, problem)
        recipe = _resumed(problem, before) if name == RESUMED else search.named(name)
        searches = [(recipe, Budget(seconds=share * seconds))] * cores
        found = search.run_searches(search.plan_searches(problem, searches, own_seed), cores)
        found = search.with_rules(problem, found)
        yield Round(name, before, add_to_file(path, problem, found))


def _resumed(problem: ParallelMachines, front: Front) -> FromClass:
    known = np.array([problem.parse_solution(schedule) for schedule in front.schedules])
    return FromClass(Resumed, {"known": known})


def count_new(before: Floats, after: Floats) -> int:
    return len(set(map(tuple, after.tolist())) - set(map(tuple, before.tolist())))


def gains(objectives: Sequence[str], before: Floats, after: Floats) -> str:
    """Such as `4 are new, and beat 3 of the former 9. The least makespan fell from 81 to 80.`"""
    if not len(before):
        return "All are new."
    if not (new := count_new(before, after)):
        return "None is new."
    beaten = len(before) + new - len(after)
    sentences = [
        f"{new:,} {'is' if new == 1 else 'are'} new, "
        f"and {beaten:,} of the former {len(before):,} {'is' if beaten == 1 else 'are'} beaten."
    ]
    for name, was, now in zip(objectives, before.min(axis=0), after.min(axis=0), strict=True):
        if now < was:
            sentences.append(f"The least {name} fell from {was:.10g} to {now:.10g}.")
    if 1 < len(objectives) <= _MOST_FOR_VOLUME:
        share = _volume_share(before, after)
        sentences.append(
            f"The former front had {np.floor(1e4 * share) / 100:g}% of its hypervolume."
        )
    return " ".join(sentences)


def _volume_share(before: Floats, after: Floats) -> float:
    """On the scale that spans both fronts, up to 1.1."""
    both = np.vstack([before, after])
    least, spans = both.min(axis=0), np.ptp(both, axis=0)
    was, now = (
        moocore.hypervolume((points - least) / np.where(spans > 0, spans, 1), ref=1.1)
        for points in (before, after)
    )
    return float(was / now)
