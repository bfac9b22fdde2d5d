"""One algorithm's race at one budget, taken as far as the stored runs reach."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mobench.execution.tasks import Outcome, Task
from mobench.store.records import ProblemRecord
from mobench.store.training import Identity, TrainingRun, TrainingStore, identity_of
from mobench.study import plan
from mobench.study.algorithms import AlgorithmEntry
from mobench.study.identity import run_seed
from mobench.study.tuning.race import Case, Entrant, Race
from mobench.study.tuning.ranges import is_scalar


class Wanted(NamedTuple):
    identity: Identity
    trial: int
    task: Task


class Replay:
    def __init__(
        self,
        algorithm: AlgorithmEntry,
        cells: Sequence[plan.Slot],
        problems: Sequence[ProblemRecord],
        runs: int,
        study_seed: int,
    ) -> None:
        assert algorithm.space is not None
        self.algorithm, self._cells, self._study_seed = algorithm, cells, study_seed
        self.race = Race(algorithm.space, problems, runs, self._seed)
        self._rounds = self.race.rounds()
        self._round = [self._wanted(*run) for run in next(self._rounds)]
        self.missing: list[Wanted] = []
        """The runs that the race waits for; none once it has ended."""
        self.older = 0
        """How many runs of older code it took."""

    @property
    def left(self) -> int:
        """The runs that are still to be made, or found in the store."""
        return self.race.left - len(self._round) + len(self.missing)

    def advance(self, store: TrainingStore, keep: bool) -> None:
        while self._round:
            found = [_stored(store, its.identity, keep) for its in self._round]
            self.missing = [its for its, row in zip(self._round, found, strict=True) if not row]
            if self.missing:
                return
            self.older += sum(
                row != its.identity for its, row in zip(self._round, found, strict=True)
            )
            try:
                asked = self._rounds.send([store.run(row) for row in found if row])
            except StopIteration:
                asked = []
            self._round = [self._wanted(*run) for run in asked]

    def _wanted(self, entrant: Entrant, case: Case) -> Wanted:
        slot = plan.with_setting(self._cells[case.problem], self.algorithm, entrant.setting)
        seed = self._seed(slot.setup.problem, case.number)
        return Wanted(identity_of(slot.setup, seed), entrant.number, replace(slot.task, seed=seed))

    def _seed(self, purpose: str, number: int = 0) -> int:
        """No label has a line break, so no run of the study itself is seeded alike."""
        return run_seed(self._study_seed, f"tuning\n{purpose}", self.algorithm.label, number)


def _stored(store: TrainingStore, identity: Identity, keep: bool) -> Identity | None:
    codes = store.codes(identity)
    if identity.code in codes:
        return identity
    return identity._replace(code=codes[-1]) if keep and codes else None


def training_run(outcome: Outcome, scored: str, is_default: bool) -> TrainingRun:
    last = outcome.population if scored == "population" else None
    used = json.loads(outcome.provenance.get("parameters", "{}")) if is_default else {}
    return TrainingRun(
        outcome.front if last is None else last.front,
        outcome.violation,
        outcome.evaluations,
        outcome.seconds,
        outcome.error,
        {name: value for name, value in used.items() if is_scalar(value)},
    )
