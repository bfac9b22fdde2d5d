"""Makes a study's records of runs that were read from files."""

import math
import shlex
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from mobench.errors import InputError, unknown
from mobench.imports.column_names import are_positional, key_of
from mobench.imports.file_contents import FoundRun, numbered_objectives
from mobench.indicators.dominance import non_dominated
from mobench.indicators.points import Points
from mobench.results.catalogue import KNOWN, indicator_name, known_indicator
from mobench.results.yardstick import natural_signs
from mobench.store.records import ProblemRecord, RunRecord

# Tools write the largest float where nothing is feasible, and its square would overflow.
_LARGEST = 1e150


def check_distinct(runs: Iterable[FoundRun], layout_option: str) -> None:
    seen: dict[object, FoundRun] = {}
    for run in runs:
        first = seen.setdefault((run.problem, run.algorithm, run.run), run)
        if first is not run:
            raise InputError(
                f"{first.path} and {run.path} both have run {run.run} of {run.algorithm} on "
                f"{run.problem}; leave one out, or say what their paths name with {layout_option}, "
                "such as algorithm/problem, problem/algorithm or algorithm/run"
            )


def objectives_of(runs: Sequence[FoundRun]) -> tuple[str, ...]:
    """The first real names that any of one problem's files gives, or else f1, f2 and so on."""
    filled = [run for run in runs if len(run.points)]
    if not filled:
        raise InputError(f"{runs[0].path}: no run on {runs[0].problem} has a point; leave it out")
    named = (run.objectives for run in filled if not are_positional(run.objectives))
    return next(named, None) or numbered_objectives(filled[0].points.shape[1])


def front_of(run: FoundRun, problem: ProblemRecord) -> Points:
    """Distinct non-dominated points, minimised. Columns match by name where both have names."""
    wanted, points = problem.objectives, run.points
    if not len(points):
        return np.empty((0, len(wanted)))
    order = _order(run, problem)
    for name, ours, theirs in zip(
        wanted, problem.maximised, directions_in(run, problem), strict=True
    ):
        if theirs is not None and theirs != ours:
            said, taken = ("maximised", "minimised") if theirs else ("minimised", "maximised")
            raise InputError(
                f"{run.path}: it says that {name} is {said}, but on {problem.label} it is {taken}; "
                "make the files and the directions that you gave agree"
            )
    if np.abs(points).max() > _LARGEST:
        raise InputError(
            f"{run.path}: a value is {points.flat[np.abs(points).argmax()]:g}; if it marks an "
            "infeasible point, remove that point"
        )
    in_order = order == sorted(order)
    return non_dominated(natural_signs(problem, points if in_order else points[:, order]))


def directions_in(run: FoundRun, problem: ProblemRecord) -> list[bool | None]:
    """Whether the file says that each of the problem's objectives is maximised."""
    return [run.maximised[place] if run.maximised else None for place in _order(run, problem)]


def _order(run: FoundRun, problem: ProblemRecord) -> list[int]:
    wanted, width = problem.objectives, run.points.shape[1]
    if width != len(wanted):
        named = f" ({', '.join(run.objectives)})" if run.objectives else ""
        raise InputError(
            f"{run.path}: its points have {width} values{named}, but {problem.label} has "
            f"{len(wanted)} objectives ({', '.join(wanted)}); give one value an objective, or "
            "pick columns by number or name with the objectives option"
        )
    theirs, ours = ([key_of(name) for name in names] for names in (run.objectives or (), wanted))
    if are_positional(run.objectives) or are_positional(wanted):
        return list(range(width))
    if sorted(theirs) != sorted(ours):
        raise InputError(
            f"{run.path}: its objectives are {', '.join(run.objectives or ())}, but those of "
            f"{problem.label} are {', '.join(wanted)}; make the headers agree, or if a comment "
            "was taken for a header, give --no-header (in a study, header = false)"
        )
    return [theirs.index(name) for name in ours] if len(set(ours)) == width else list(range(width))


def run_record(run: FoundRun, problem: ProblemRecord) -> RunRecord:
    assert run.algorithm is not None
    assert run.run is not None
    facts: dict[str, object] = {"code": "imported", "imported": run.path.name}
    if run.values:
        facts["values"] = {
            name: math.copysign(math.inf, value) if abs(value) > _LARGEST else value
            for name, value in run.values.items()
        }
    front = front_of(run, problem)
    return RunRecord(problem.label, run.algorithm, run.run, 0, 0, 0.0, front, (), provenance=facts)


def dropped_note(found: Iterable[FoundRun], kept: Iterable[RunRecord]) -> tuple[str, ...]:
    total = sum(len(run.points) for run in found)
    dropped = total - sum(len(run.front) for run in kept)
    text = (
        f"{dropped:,} of the {total:,} imported points were dominated or repeated within their "
        "own run, and are left out."
    ) + " If an objective is maximised, declare it." * (2 * dropped > total)
    return (text,) if dropped else ()


def spelling_notes(names: Iterable[str]) -> tuple[str, ...]:
    """Two tools may write one problem as ZDT1 and zdt1, or they may mean two."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), []).append(
            name
        )
    return tuple(
        f"{' and '.join(its)} are kept apart. If they are the same, spell them alike."
        for its in alike.values()
        if len(its) > 1
    )


def maximised_of(objectives: tuple[str, ...], choices: Sequence[str]) -> dict[str, list[int]]:
    """The positions that each choice means: by name, by number from 1, or `all`."""
    names = [{key_of(name), "all"} for name in objectives]
    counted = [{str(n + 1), f"f{n + 1}"} for n in range(len(objectives))]
    return {
        choice: [place for place, its in enumerate(names) if key_of(choice) in its]
        or [place for place, its in enumerate(counted) if key_of(choice) in its]
        for choice in choices
    }


def directions_of(
    runs: Sequence[FoundRun], said: Mapping[str, bool], wanted: Sequence[str]
) -> dict[str, bool]:
    """Each indicator that will be reported, in our order, and whether higher is better."""
    sources = {name: run.path for run in runs for name in run.values}
    ours = [indicator.name for indicator in KNOWN]
    found = {}
    for name in sorted(sources, key=lambda name: ours.index(name) if name in ours else len(ours)):
        known = known_indicator(name)
        if name in said or known:
            found[name] = said.get(name, bool(known and known.higher_is_better))
        elif not wanted or name in map(indicator_name, wanted):
            word = shlex.quote(name) if name.isprintable() else "NAME"
            raise InputError(
                f"{sources[name]}: mobench does not know the indicator {name!r}; say which way is "
                f"better with --higher-is-better {word} or --lower-is-better {word}"
            )
    if not found:
        raise InputError(f"indicators: {unknown('indicator', wanted[0], sources)}")
    return found
