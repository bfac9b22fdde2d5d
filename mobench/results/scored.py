"""Gives each run the front that is scored: its archive or its last population, thinned."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mobench.results.thinning import thinned
from mobench.store.notes import refusal, some
from mobench.store.records import Archived, Checkpoint, RunRecord, StudyRecord


def as_scored(record: StudyRecord) -> StudyRecord:
    """The study with the fronts that `scored` and `front_size` ask for.

    Runs that are scored so already stay as they are, also in a part of the study.

    Raises:
        InputError: if a run does not hold them.
    """
    if record.reported or all(_is_scored(record, run) for run in record.runs):
        return record
    runs = [_as_stored(run) for run in record.runs]
    made = [run for run in runs if _is_made_here(record, run)]
    if error := refusal(record, [(run.algorithm, run.extent) for run in made]):
        raise error
    sizes = _rivals_sizes(record, runs) if record.scored == "population" else {}
    # Curves are compared too, so all of a problem's get as few points as any has.
    traced: dict[str, int | None] = {}
    for run in made:
        limits = (traced.get(run.problem), record.front_size, run.extent.archive_limit)
        traced[run.problem] = _least(*limits)
    scored = [_scored(record, run, sizes.get(run.problem), traced.get(run.problem)) for run in runs]
    notes = _notes(record, runs, sizes) if record.scored == "population" else ()
    new = [note for note in notes if note not in record.notes]
    return replace(record, runs=tuple(scored), notes=(*record.notes, *new))


def _is_scored(record: StudyRecord, run: RunRecord) -> bool:
    options = (record.scored, record.front_size)
    if run.archived is not None:
        return run.archived.replaced_under == options
    is_whole = options == ("archive", None) and run.extent.archive_limit is None
    return is_whole or run.error is not None


def _as_stored(run: RunRecord) -> RunRecord:
    if run.archived is None:
        return run
    front, solutions, checkpoints, _ = run.archived
    return replace(run, front=front, solutions=solutions, checkpoints=checkpoints, archived=None)


def _is_made_here(record: StudyRecord, run: RunRecord) -> bool:
    return run.error is None and run.imported is None and run.algorithm not in record.baselines


def _least(*limits: int | None) -> int | None:
    return min((limit for limit in limits if limit is not None), default=None)


def _rivals_sizes(record: StudyRecord, runs: Sequence[RunRecord]) -> dict[str, int | None]:
    """By problem: the largest population, or else the largest imported front."""
    populations: dict[str, int] = {}
    imported: dict[str, int] = {}
    for run in runs:
        if size := run.extent.population_size:
            populations[run.problem] = max(size, populations.get(run.problem, 0))
        elif run.imported is not None and len(run.front):
            imported[run.problem] = max(len(run.front), imported.get(run.problem, 0))
    largest = imported | populations
    return {its.label: _least(largest.get(its.label), record.front_size) for its in record.problems}


def _scored(
    record: StudyRecord, run: RunRecord, rivals: int | None, traced: int | None
) -> RunRecord:
    if run.error is not None or (record.scored == "archive" and record.front_size is None):
        return run
    marks = run.checkpoints
    front, solutions, size = run.front, run.solutions, record.front_size
    if record.scored == "population" and run.imported is None:
        if marks:
            marks = (*marks, Checkpoint(run.evaluations, run.seconds, run.front))
        if run.population is None:
            size = rivals
        else:
            front, solutions = run.population
    front, solutions = thinned(front, solutions, size)
    return replace(
        run,
        front=front,
        solutions=solutions,
        checkpoints=tuple(
            mark._replace(front=thinned(mark.front, (), traced)[0]) for mark in marks
        ),
        archived=Archived(
            run.front, run.solutions, run.checkpoints, (record.scored, record.front_size)
        ),
    )


def _notes(
    record: StudyRecord, runs: Sequence[RunRecord], sizes: dict[str, int | None]
) -> Iterator[str]:
    done = [run for run in runs if run.error is None]
    without = [run for run in done if run.population is None and run.imported is None]
    if bounded := [run for run in without if sizes[run.problem]]:
        limits = sorted({sizes[run.problem] or 0 for run in bounded})
        points = f"{limits[0]:,}" + f" to {limits[-1]:,}" * (len(limits) > 1)
        why = "front_size" if limits == [record.front_size] else "the size of the largest rival"
        yield (
            f"With no population to score, the fronts of {_names(record, bounded)} are thinned "
            f"to at most {points} points, {why}{' on each problem' * (len(limits) > 1)}."
        )
    if whole := {run.problem for run in without if not sizes[run.problem]}:
        problems = [its.label for its in record.problems if its.label in whole]
        yield (
            f"No algorithm has a population on {some(problems)}, so whole archives are scored "
            "there. Set front_size to score fronts of one size."
        )
    imported = [run for run in done if run.imported is not None]
    if imported and len(imported) < len(done):
        yield f"The imported fronts of {_names(record, imported)} are taken as last populations."


def _names(record: StudyRecord, runs: Sequence[RunRecord]) -> str:
    present = {run.algorithm for run in runs}
    return some([name for name in record.algorithms if name in present])
