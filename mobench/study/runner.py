"""Makes the runs that are missing, and stores each as it ends."""

from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import UTC, datetime

from mobench.execution.local import Finished
from mobench.execution.tasks import Outcome, Task
from mobench.store.records import Checkpoint, RunRecord
from mobench.store.runs import Store
from mobench.study.growth import Growth
from mobench.study.messages import Messages
from mobench.study.plan import Slot

Executor = Callable[[Sequence[Task]], Finished]


def run_slots(slots: Sequence[Slot], execute: Executor, store: Store, messages: Messages) -> None:
    if not slots:
        return
    reported: set[str] = set()
    growth = Growth(len(slots))
    with (
        closing(execute([slot.task for slot in slots])) as finished,
        messages.progress(len(slots)) as advance,
    ):
        for batch in finished:
            runs = [
                (slots[place].setup, record_of(slots[place], outcome)) for place, outcome in batch
            ]
            store.add(runs)
            advance(len(runs))
            for _, run in runs:
                if warning := growth.after(run):
                    messages.say(warning)
                if run.error is not None and run.algorithm not in reported:
                    reported.add(run.algorithm)
                    messages.say(f"{run.algorithm} failed on {run.problem}: {run.error}")


def record_of(slot: Slot, outcome: Outcome) -> RunRecord:
    ended = datetime.now(UTC).isoformat(timespec="seconds")
    return RunRecord(
        problem=slot.setup.problem,
        algorithm=slot.setup.algorithm,
        run=slot.run,
        seed=slot.task.seed,
        evaluations=outcome.evaluations,
        seconds=outcome.seconds,
        front=outcome.front,
        solutions=outcome.solutions,
        error=outcome.error,
        checkpoints=tuple(Checkpoint(*mark) for mark in outcome.checkpoints),
        provenance={**outcome.provenance, "ended": ended},
        population=outcome.population,
        extent=outcome.extent,
    )
