"""Reference fronts that a study computes once, and then finds in its store.

Each is stored as the run of a baseline with no label, which no plan includes.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from mobench.errors import InputError
from mobench.store.records import ProblemRecord
from mobench.store.runs import Store
from mobench.study import plan
from mobench.study.baselines import baseline_slot, offered
from mobench.study.messages import Messages
from mobench.study.problem_records import EXACT
from mobench.study.problems import ProblemEntry
from mobench.study.runner import Executor, record_of
from mobench.study.spec import BaselineSpec, at


def reference_slot(entry: ProblemEntry) -> plan.Slot:
    with at("reference_front"):
        if EXACT not in offered(entry):
            raise InputError(f"{entry.record.label} has no exact method; name a file")
        return baseline_slot(BaselineSpec(name=EXACT), "", entry, Path(), timeout=None)


def explain(slots: Sequence[plan.Slot]) -> Iterator[str]:
    for slot in slots:
        if slot.result is None:
            yield f"The exact front of {slot.setup.problem} is to be computed ({slot.reason})."


def with_references(
    problems: Iterable[ProblemRecord],
    slots: Sequence[plan.Slot],
    store: Store,
    run: Executor,
    messages: Messages,
) -> tuple[ProblemRecord, ...]:
    """The missing ones are computed in turn, since each may take gigabytes."""
    found = {problem.label: problem for problem in with_stored(problems, slots, store)}
    for slot in (slot for slot in slots if slot.result is None):
        label = slot.setup.problem
        messages.say(f"Computing the exact front of {label} ({slot.reason}).")
        found[label] = _computed(found[label], slot, store, run)
    return tuple(found.values())


def with_stored(
    problems: Iterable[ProblemRecord], slots: Sequence[plan.Slot], store: Store
) -> list[ProblemRecord]:
    results = {slot.setup.problem: slot.result for slot in slots}
    return [
        replace(problem, reference=store.front(result, len(problem.objectives)))
        if (result := results.get(problem.label))
        else problem
        for problem in problems
    ]


def _computed(
    problem: ProblemRecord, slot: plan.Slot, store: Store, run: Executor
) -> ProblemRecord:
    with closing(run([slot.task])) as finished:
        ((_, outcome),) = next(finished)
    if outcome.error or not outcome.provenance["complete"]:
        cause = "the method could not prove it complete"
        if rejection := outcome.provenance.get("rejection"):
            cause = f"the solver rejected a model: {rejection}"
        raise InputError(
            f"reference_front: the exact front of {problem.label} could not be had "
            f"({outcome.error or cause}); write what "
            "mobench exact --format csv prints to a file, and name that"
        )
    store.add([(slot.setup, record_of(slot, outcome))])
    return replace(problem, reference=outcome.front)
