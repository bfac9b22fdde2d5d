"""Takes the races of all a study's algorithms to their end, and gives the study their settings."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from mobench.store.records import ProblemRecord, StudyRecord, all_budgets, each_budget
from mobench.store.training import TrainingStore
from mobench.study import plan
from mobench.study.dependencies import with_files
from mobench.study.messages import Messages
from mobench.study.runner import Executor
from mobench.study.tuning import summary
from mobench.study.tuning.replay import Replay, Wanted, training_run
from mobench.study.tuning.training import Training


class Tuner:
    """Begins where the stored runs end. It makes none until `run`."""

    def __init__(
        self,
        training: Training,
        problems: Sequence[ProblemRecord],
        store: TrainingStore,
        home: Path,
        keep: bool,
    ) -> None:
        self._training, self._store, self._keep = training, store, keep
        self._replays = {
            (course, algorithm.label): Replay(
                algorithm,
                with_files(course.cells[algorithm.label], home),
                problems,
                course.record.runs,
                training.seed,
            )
            for course in dict.fromkeys(training.courses)
            for algorithm in training.algorithms
        }
        self._advance()

    @property
    def left(self) -> int:
        return sum(replay.left for replay in self._replays.values())

    def _advance(self) -> None:
        for replay in self._replays.values():
            replay.advance(self._store, self._keep)

    def explain(self, in_full: bool) -> Iterator[str]:
        """A later round may find more runs stored than can be told now."""
        total = sum(course.record.runs for course, _ in self._replays)
        yield f"Tuning, {total:,} runs: {total - self.left:,} stored, {self.left:,} to run."
        for (course, label), replay in self._replays.items():
            reason = self._reason(replay)
            if replay.left and (in_full or reason != plan.NEW or self.left < total):
                yield f"  {label} at {course.record.budget}: {replay.left:,} to run ({reason})"

    def _reason(self, replay: Replay) -> str:
        missing = [its.identity for its in replay.missing]
        if any(self._store.forced & {its.problem, its.algorithm} for its in missing):
            return plan.FORCED
        if any(map(self._store.codes, missing)):
            return "code changed; --keep would accept the older runs"
        return plan.NEW

    def run(self, execute: Executor, messages: Messages) -> None:
        """The rounds of all algorithms and budgets share the workers."""
        with messages.progress(self.left) as advance:
            while wanted := [its for replay in self._replays.values() for its in replay.missing]:
                expected = self.left - len(wanted)
                for made in self._make(wanted, execute):
                    advance(made)
                self._advance()
                if self.left < expected:
                    advance(expected - self.left)

    def _make(self, wanted: list[Wanted], execute: Executor) -> Iterator[int]:
        scored = self._training.scored
        with closing(execute([its.task for its in wanted])) as finished:
            for batch in finished:
                ended = [(wanted[place], outcome) for place, outcome in batch]
                self._store.add(
                    (its.identity, its.trial, training_run(outcome, scored, its.trial == 0))
                    for its, outcome in ended
                )
                yield len(batch)

    def outcome(self) -> Iterator[str]:
        """A line for each algorithm, and what went wrong."""
        for (course, label), replay in self._replays.items():
            tuned = summary.tuned(label, replay.race)
            values = ", ".join(f"{name} = {value}" for name, value in tuned.chosen.items())
            chosen = "keeps its defaults" if tuned.kept_defaults else f"takes {values}"
            yield f"Tuned at {course.record.budget}, {label} {chosen}."
            yield from summary.notes_on(label, replay.race, course.record.problems)

    def settled(self, slots: Sequence[plan.Slot]) -> list[plan.Slot]:
        """With the chosen settings. A run whose setting is not known yet matches no stored one."""
        cells: dict[object, plan.Slot] = {}
        settled = []
        for slot in slots:
            course = self._training.courses[slot.budget or 0]
            if (replay := self._replays.get((course, slot.setup.algorithm))) and replay.left:
                slot = replace(slot, reason=plan.AFTER_TUNING)
            elif replay:
                if slot.setup not in cells:
                    setting = summary.chosen_in(replay.race).setting
                    cells[slot.setup] = plan.with_setting(slot, replay.algorithm, setting)
                cell = cells[slot.setup]
                task = replace(cell.task, seed=slot.task.seed)
                slot = replace(slot, setup=cell.setup, task=task)
            settled.append(slot)
        return settled

    def recorded(self, study: StudyRecord) -> StudyRecord:
        """With the races that have ended."""
        parts = []
        for part, course in zip(each_budget(study), self._training.courses, strict=True):
            notes, ended = list(part.notes), []
            for label in course.cells:
                replay = self._replays[course, label]
                if replay.left:
                    notes.append(f"The tuning of {label} is unfinished.")
                    continue
                ended.append(summary.tuned(label, replay.race))
                notes += summary.notes_on(label, replay.race, course.record.problems)
                if replay.older:
                    notes.append(f"{label} was tuned by runs that older code made.")
            tuning = replace(course.record, algorithms=tuple(ended)) if ended else None
            parts.append(replace(part, tuning=tuning, notes=tuple(notes)))
        return all_budgets(parts)
