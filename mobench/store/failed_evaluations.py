"""How many evaluations gave NaN or an infinite objective."""

from collections import Counter
from itertools import product
from typing import NamedTuple

from mobench.store.records import RunRecord, StudyRecord


class FailureCount(NamedTuple):
    """Over an algorithm's finished runs on a problem, as far as they were counted."""

    problem: str
    algorithm: str
    failed: int
    made: int

    @property
    def share(self) -> float:
        return self.failed / max(self.made, self.failed)

    @property
    def percent(self) -> str:
        """Never rounded to none or to all."""
        if self.share < 0.001:
            return "under 0.1%"
        return "over 99.9%" if 0.999 < self.share < 1 else f"{self.share:.1%}"


def failed_in(run: RunRecord) -> int | None:
    """None if unknown: the run is imported, is older than the count, or broke off."""
    counted = run.provenance.get("counts_failures") and run.error is None
    count: int | None = run.provenance.get("failed_evaluations", 0 if counted else None)
    return count


def failure_counts(study: StudyRecord) -> list[FailureCount]:
    """In the study's order, and only where some failed."""
    failed, made = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for run in study.runs:
        if run.error is None and (count := failed_in(run)) is not None:
            failed[run.problem, run.algorithm] += count
            made[run.problem, run.algorithm] += run.evaluations
    pairs = product((problem.label for problem in study.problems), study.algorithms)
    return [FailureCount(*pair, failed[pair], made[pair]) for pair in pairs if failed[pair]]
