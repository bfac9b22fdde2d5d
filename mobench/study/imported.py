"""Runs that other tools made, as algorithms of a study and as rows of its store."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mobench.store.records import ProblemRecord, RunRecord, StudyRecord
from mobench.store.runs import Planned, Setup, Store
from mobench.study.spec import AlgorithmSpec, at


@dataclass(frozen=True, eq=False)
class ImportedAlgorithm:
    label: str
    runs: list[RunRecord]
    notes: tuple[str, ...]


def import_algorithm(
    spec: AlgorithmSpec, folder: Path, problems: Sequence[ProblemRecord]
) -> ImportedAlgorithm:
    """The runs that `fronts` has on the study's problems, numbered from 1 as the study's are."""
    # The readers bring SciPy with them, which a study that imports nothing need not wait for.
    from mobench.imports import assembly
    from mobench.study.imported_files import runs_by_problem

    label = spec.label or spec.name
    with at("fronts"):
        found, how_read = runs_by_problem(spec, folder, problems)
        runs = [
            replace(assembly.run_record(run, problem), algorithm=label, run=number)
            for problem in problems
            for number, run in enumerate(found[problem.label], start=1)
        ]
    notes = how_read + assembly.dropped_note((run for its in found.values() for run in its), runs)
    notes += (f"The runs of {label} were imported, so their budget may differ from the study's.",)
    if lacking := [name for name, its in found.items() if not its]:
        notes += (f"No runs of {label} were imported for {', '.join(lacking)}.",)
    return ImportedAlgorithm(label, runs, notes)


def set_plan(
    store: Store, study: StudyRecord, slots: Sequence[Planned], runs: Sequence[RunRecord]
) -> None:
    """Plan the slots and the imported runs, and store those of the latter that are new."""
    groups: dict[tuple[str, str], list[RunRecord]] = {}
    for run in runs:
        groups.setdefault((run.problem, run.algorithm), []).append(run)
    stored, planned, new = store.earlier_runs() if runs else {}, list(slots), []
    for key, group in groups.items():
        setup = Setup(*key, {"imported": _digest(group)}, {})
        for run in group:
            earlier = stored.get((*key, run.run), [])
            same = next((its.id for its in earlier if its.setup.settings == setup.settings), None)
            planned.append(Planned(setup, run.run, same))
            new += [(setup, run)] * (same is None)
    store.set_plan(study, planned)
    store.add(new)


def _digest(runs: list[RunRecord]) -> str:
    digest = hashlib.sha256()
    for run in runs:
        digest.update(json.dumps([run.run, run.front.shape, run.provenance]).encode())
        digest.update(run.front.tobytes())
    return digest.hexdigest()
