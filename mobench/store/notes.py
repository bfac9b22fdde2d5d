"""What a reader of the tables must know about how the runs were made."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from mobench.errors import InputError
from mobench.store.failed_evaluations import failure_counts
from mobench.store.records import Extent, RunRecord, StudyRecord

_TOLERATED_OVERRUN = 0.1
_MOST_NAMED = 12


def notes_on(study: StudyRecord, missing: int, elsewhere: int = 0) -> Iterator[str]:
    """`missing` counts at all budgets, and `elsewhere` the finished runs of the other ones."""
    done = [run for run in study.runs if run.error is None]
    if missing:
        planned = missing + len(study.runs) + elsewhere
        yield (
            f"The study is unfinished: {missing:,} of its {planned:,} runs "
            "are missing. Run it again to complete it."
        )
    if older := [run for run in done if run.provenance.get("code") == "older"]:
        yield f"Made by older code and kept: {_tally(study, older)}."
    for name in study.baselines:
        yield from _proofs(name, [run for run in done if run.algorithm == name])
    done = [run for run in done if run.algorithm not in study.baselines]
    if study.evaluations:
        budgets = {its.label: its.evaluations or study.evaluations for its in study.problems}
        if short := [run for run in done if run.evaluations < budgets[run.problem]]:
            yield f"Stopped before the budget was spent: {_tally(study, short)}."
    elif mixed := _compiled_among_interpreted(study, done):
        yield (
            f"This time budget pits compiled code ({', '.join(mixed)}) against interpreted code, "
            "so it compares implementations as well as algorithms. "
            "runs.csv has the evaluations that each run made."
        )
    yield from _overruns(study, done)
    yield from _failed_evaluations(study)
    yield from unrepeatable(study)


def refusal(study: StudyRecord, runs: Iterable[tuple[str, Extent]]) -> InputError | None:
    """If any of these runs, by algorithm, does not hold the front that is to be scored."""
    lacks = Counter(
        (name, lack) for name, its in runs if (lack := its.lack(study.scored, study.front_size))
    )
    if not lacks:
        return None
    parts = [
        f"{count:,} {'run' if count == 1 else 'runs'} of {name} ({lack})"
        for (name, lack), count in sorted(lacks.items())
    ]
    size = f"front_size = {study.front_size}" if study.front_size else "no front_size"
    return InputError(
        f'scored = "{study.scored}" with {size} needs points that the store lacks: {some(parts)}. '
        "Undo the change, or have mobench run make those runs again"
    )


def unrepeatable(study: StudyRecord) -> Iterator[str]:
    """A sentence for each reason, and for each set of problems on which it holds."""
    affected: dict[str, dict[str, set[str]]] = {}
    for run in study.runs:
        if reason := run.provenance.get("unrepeatable"):
            affected.setdefault(reason, {}).setdefault(run.algorithm, set()).add(run.problem)
    for reason, where in sorted(affected.items()):
        groups: dict[tuple[str, ...], list[str]] = {}
        for name in filter(where.__contains__, study.algorithms):
            problems = tuple(its.label for its in study.problems if its.label in where[name])
            groups.setdefault(problems, []).append(name)
        for problems, names in groups.items():
            on = f" on {some(problems)}" * (len(problems) < len(study.problems))
            yield (
                f"The runs of {', '.join(names)}{on} cannot be repeated from their seeds: "
                f"{reason.rstrip('.')}."
            )


def _overruns(study: StudyRecord, runs: list[RunRecord]) -> Iterator[str]:
    late = [run for run in runs if run.provenance.get("overrun", 0) > _TOLERATED_OVERRUN]
    parts = []
    for name in study.algorithms:
        if own := [run for run in late if run.algorithm == name]:
            excess, problem = max((run.provenance["overrun"], run.problem) for run in own)
            total = sum(run.algorithm == name for run in runs)
            parts.append(
                f"{len(own):,} of {total:,} {'run' if total == 1 else 'runs'} of {name}, "
                f"at worst by {excess:,.1%} on {problem}"
            )
    if parts:
        yield (
            f"Overran the time budget by more than {_TOLERATED_OVERRUN:.0%}: {'; '.join(parts)}. "
            "The extra time may flatter those runs; runs.csv has each run's seconds."
        )


def _failed_evaluations(study: StudyRecord) -> Iterator[str]:
    counts = sorted(failure_counts(study), key=lambda its: -its.share)
    parts = [
        f"{its.failed:,} of {its.made:,} ({its.percent}) for {its.algorithm} on {its.problem}"
        for its in counts
    ]
    if parts:
        yield (
            f"Failed evaluations, which gave NaN or an infinite objective: {some(parts, '; ')}. "
            "They count against the budget and enter no front; runs.csv has each run's."
        )


def some(names: Sequence[str], separator: str = ", ") -> str:
    rest = len(names) - _MOST_NAMED
    return separator.join([*names[:_MOST_NAMED], *[f"and {rest:,} more"] * (rest > 0)])


def _proofs(baseline: str, runs: list[RunRecord]) -> Iterator[str]:
    if partial := sum(run.provenance.get("complete") is False for run in runs):
        proven = sum(run.provenance["proven"] for run in runs)
        yield (
            f"The front of {baseline} is not proved complete"
            + f" on {partial} of {len(runs)} problems" * (len(runs) > 1)
            + f". Of its points, {proven} of {sum(len(run.front) for run in runs)} are proven."
        )
    if rejected := sorted((r.problem, why) for r in runs if (why := r.provenance.get("rejection"))):
        yield (
            f"The solver rejected a model of {baseline} on {some([p for p, _ in rejected])} "
            f"({rejected[0][1]}), so points may be missing. Look for extreme times or weights."
        )


def _tally(study: StudyRecord, runs: Iterable[RunRecord]) -> str:
    counts = Counter(run.algorithm for run in runs)
    return ", ".join(
        f"{counts[name]:,} {'run' if counts[name] == 1 else 'runs'} of {name}"
        for name in study.algorithms
        if name in counts
    )


def _compiled_among_interpreted(study: StudyRecord, runs: list[RunRecord]) -> list[str]:
    contested = {run.problem for run in runs if run.provenance.get("compiled") is False}
    compiled = {
        r.algorithm for r in runs if r.provenance.get("compiled") and r.problem in contested
    }
    return [name for name in study.algorithms if name in compiled]
