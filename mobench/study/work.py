"""What a folder lacks of a study, in the order of making: exact fronts, tuning, and the runs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mobench.store.records import ProblemRecord, StudyRecord
from mobench.store.runs import Store
from mobench.store.training import TrainingStore
from mobench.study import exact_references, plan
from mobench.study.dependencies import with_files
from mobench.study.design import Design
from mobench.study.imported import set_plan
from mobench.study.messages import Messages
from mobench.study.runner import Executor, run_slots
from mobench.study.tuning.tuner import Tuner


class Work:
    def __init__(
        self, design: Design, home: Path, store: Store, keep: bool, forced: set[str]
    ) -> None:
        self._design, self._home, self._store = design, home, store
        self._keep, self._forced, self._earlier = keep, forced, store.earlier_runs()
        self._references = self._matched(design.references)
        training = design.training
        self._trained_on = [entry.record for entry in training.problems] if training else []
        self._their_references = self._matched(training.references if training else [])

    def explain(self) -> Iterator[str]:
        """For a private copy of the store, since forced training runs are forgotten."""
        known = exact_references.with_stored(self._trained_on, self._their_references, self._store)
        if tuner := self._tuner(known):
            yield from tuner.explain(in_full=True)
        yield from plan.explain(self._slots(tuner), in_full=True)
        yield from exact_references.explain([*self._references, *self._their_references])

    def do(self, record: StudyRecord, execute: Executor, messages: Messages) -> None:
        self._store.set_aside(self._forced)
        means = self._store, execute, messages
        problems = exact_references.with_references(record.problems, self._references, *means)
        record = replace(record, problems=problems)
        tuner = self._tuner(
            exact_references.with_references(self._trained_on, self._their_references, *means)
        )
        if tuner:
            messages.say("\n".join(tuner.explain(in_full=False)))
        if tuner and tuner.left:
            self._set_plan(record, tuner)  # so that a study that is stopped now shows as unfinished
            tuner.run(execute, messages)
            messages.say("\n".join(tuner.outcome()))
        slots = self._set_plan(record, tuner)
        messages.say("\n".join(plan.explain(slots, in_full=False)))
        run_slots([slot for slot in slots if slot.result is None], execute, self._store, messages)

    def _tuner(self, problems: Sequence[ProblemRecord]) -> Tuner | None:
        if self._design.training is None:
            return None
        store = TrainingStore(self._store.connection, self._forced)
        return Tuner(self._design.training, problems, store, self._home, self._keep)

    def _set_plan(self, record: StudyRecord, tuner: Tuner | None) -> list[plan.Slot]:
        slots, record = self._slots(tuner), tuner.recorded(record) if tuner else record
        set_plan(self._store, record, [slot.planned for slot in slots], self._design.imported)
        return slots

    def _slots(self, tuner: Tuner | None) -> list[plan.Slot]:
        return self._matched(tuner.settled(self._design.slots) if tuner else self._design.slots)

    def _matched(self, slots: Sequence[plan.Slot]) -> list[plan.Slot]:
        slots, scored = with_files(slots, self._home), self._design.record.scored
        return plan.forced(plan.match(slots, self._earlier, self._keep, scored), self._forced)
