"""Other tools' results, given the tables and the report of a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mobench.errors import InputError, unknown
from mobench.imports import assembly
from mobench.imports.accounts import how_read
from mobench.imports.choices import Choices
from mobench.imports.file_contents import Found, FoundRun
from mobench.imports.files import read_one_front, read_results, storable
from mobench.report.rounding import counted
from mobench.results.catalogue import indicator_name
from mobench.store.records import ProblemRecord, StudyRecord
from mobench.study.options import with_options
from mobench.study.spec import ReportSpec, parse_as


@dataclass(frozen=True)
class Reading:
    """How to understand the files. The fields are options of `mobench compare`."""

    problem: str | None = None
    layout: str | None = None
    objectives: Sequence[str] = ()
    maximise: Sequence[str] = ()
    reference_fronts: Sequence[Path] = ()
    directions: Mapping[str, bool] = field(default_factory=dict)
    run: str | None = None
    violation: Sequence[str] = ()
    header: bool | None = None
    encoding: str | None = None
    budget: str | None = None

    @property
    def choices(self) -> Choices:
        given = self.objectives, self.run, self.violation, self.header, self.encoding
        return Choices(*given, budget=self.budget)


def comparison_record(
    name: str, files: Sequence[Path], reading: Reading, options: Mapping[str, Any]
) -> StudyRecord:
    """Read and check everything. `options` are the report's keys of a study file."""
    spec = parse_as(ReportSpec, options)
    found = read_results(files, reading.layout, reading.choices)
    roles = {role for account in found.accounts for role, _ in account.columns}
    if reading.budget is not None and "budget" not in roles:
        raise InputError("--budget: no file has a study's column of budgets; leave it out")
    unnamed = reading.problem or _default_problem(found.runs)
    for run in found.runs:
        run.problem = run.problem or unnamed
    reported = _reported(found, reading, spec)
    runs = _merged(found.runs) if reported else found.runs
    assembly.check_distinct(runs, "--layout")
    groups: dict[str, list[FoundRun]] = {}
    for run in runs:
        groups.setdefault(str(run.problem), []).append(run)
    problems = {label: ProblemRecord(label, (), ()) for label in groups}
    if not reported:
        problems = _with_references(_problems(groups, reading), reading, found)
    records = tuple(assembly.run_record(run, problems[str(run.problem)]) for run in runs)
    algorithms = tuple(dict.fromkeys(run.algorithm for run in records))
    spellings = (*assembly.spelling_notes(algorithms), *assembly.spelling_notes(problems))
    record = StudyRecord(
        name=name,
        budget="not known",
        problems=tuple(problems.values()),
        algorithms=algorithms,
        runs=records,
        notes=(
            *how_read(found.accounts, found.skipped),
            *assembly.dropped_note(runs, records),
            *spellings,
        ),
        reported=reported,
        is_comparison=True,
    )
    return with_options(record, spec, Path())[0]


def description(record: StudyRecord) -> str:
    """What was read, so that a wrong guess at the files' meaning shows at once."""
    objectives = (
        name + " (maximised)" * maximised
        for problem in record.problems
        for name, maximised in zip(problem.objectives, problem.maximised, strict=True)
    )
    kind, measures = (
        ("Indicators", record.reported) if record.reported else ("Objectives", objectives)
    )
    lone = len(record.algorithms) == 1 and len(record.problems) > 1
    return (
        f"Read {counted(len(record.runs), 'run')}. Algorithms: {_some(record.algorithms)}. "
        f"Problems: {_some(p.label for p in record.problems)}. {kind}: {_some(measures)}."
    ) + " If those problems are algorithms, add --layout algorithm." * lone


def _default_problem(runs: list[FoundRun]) -> str:
    """One file with several algorithms is named for its problem."""
    one_file = len({run.path for run in runs}) == 1 and len({run.algorithm for run in runs}) > 1
    return storable(runs[0].path.stem) if one_file else "problem"


def _some(names: Iterable[str]) -> str:
    every = [name if name.isprintable() else ascii(name) for name in dict.fromkeys(names)]
    return ", ".join(every[:12]) + f" and {len(every) - 12} more" * (len(every) > 12)


def _reported(found: Found, reading: Reading, spec: ReportSpec) -> dict[str, bool]:
    """The indicators of summaries, and their directions; nothing for fronts."""
    summaries = [run for run in found.runs if run.values]
    names = {name: None for run in summaries for name in run.values}
    said = {indicator_name(name): higher for name, higher in reading.directions.items()}
    if not summaries:
        for name in said:
            raise InputError(f"the files hold fronts, not {name}; for an objective use --maximise")
        return {}
    if front := next((run for run in found.runs if not run.values), None):
        raise InputError(
            f"{summaries[0].path} has indicator values and {front.path} has fronts, which would "
            "not be scored alike; compare one kind at a time"
        )
    if reading.maximise or reading.reference_fronts or reading.objectives:
        raise InputError(
            f"{summaries[0].path} has indicator values, so --maximise, --objectives and "
            "--reference-front do not apply; see --higher-is-better"
        )
    for name in sorted(said.keys() - names.keys()):
        raise InputError(f"{summaries[0].path}: {unknown('indicator', name, names)}")
    return assembly.directions_of(summaries, found.directions | said, spec.indicators or [])


def _merged(runs: list[FoundRun]) -> list[FoundRun]:
    """One run's values may stand in several files, so long as none is repeated."""
    first: dict[object, FoundRun] = {}
    merged = []
    for run in runs:
        known = first.setdefault((run.problem, run.algorithm, run.run), run)
        if known.values.keys() & run.values.keys():
            merged.append(run)
        else:
            known.values |= run.values
    return merged


def _problems(groups: Mapping[str, list[FoundRun]], reading: Reading) -> dict[str, ProblemRecord]:
    problems, unused = {}, set(reading.maximise)
    for choice in unused & set(reading.objectives):
        if choice.isdecimal() and (place := reading.objectives.index(choice) + 1) != int(choice):
            raise InputError(
                f"--maximise {choice} may count the columns or the objectives; for column "
                f"{choice} write --maximise f{place}, as it is objective {place}"
            )
    for label, runs in groups.items():
        named = reading.objectives and not any(map(str.isdecimal, reading.objectives))
        objectives = tuple(reading.objectives) if named else assembly.objectives_of(runs)
        meant = assembly.maximised_of(objectives, reading.maximise)
        unused -= {choice for choice, places in meant.items() if places}
        maximised = (any(n in places for places in meant.values()) for n in range(len(objectives)))
        problems[label] = _as_files_say(ProblemRecord(label, objectives, tuple(maximised)), runs)
    for choice in sorted(unused):
        known = dict.fromkeys(name for its in problems.values() for name in its.objectives)
        raise InputError(f"--maximise: {unknown('objective', choice, known)}")
    return problems


def _as_files_say(problem: ProblemRecord, runs: list[FoundRun]) -> ProblemRecord:
    """A file that does not tell may hold a maximised objective negated, so the user must say."""
    said = {run: assembly.directions_in(run, problem) for run in runs if len(run.points)}
    maximised = list(problem.maximised)
    for place, name in enumerate(problem.objectives):
        by_answer = {its[place]: run.path for run, its in said.items()}
        if True in by_answer and False in by_answer:
            raise InputError(
                f"{by_answer[True]} says that {name} is maximised, and {by_answer[False]} that it "
                "is minimised; compare files that agree"
            )
        if True in by_answer and None in by_answer and not maximised[place]:
            raise InputError(
                f"{by_answer[True]} says that {name} is maximised, and {by_answer[None]} does not "
                f"tell; if its values are not negated, give --maximise f{place + 1}"
            )
        maximised[place] |= True in by_answer
    return replace(problem, maximised=tuple(maximised))


def _with_references(
    problems: dict[str, ProblemRecord], reading: Reading, found: Found
) -> dict[str, ProblemRecord]:
    """A file belongs to the only problem, or to the one that it is named for, as DTLZ5.3D.csv."""
    for path in reading.reference_fronts:
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        alone = len(problems) == 1 and not path.is_dir()
        matches = {
            label: files if alone else _named_for(problems[label], files) for label in problems
        }
        if not any(matches.values()):
            raise InputError(
                f"{path}: no reference front there is named for a problem; "
                f"name one such as {next(iter(problems))}.csv"
            )
        for label, its in matches.items():
            if len(its) + (problems[label].reference is not None) > 1:
                raise InputError(f"{its[-1]} is a second reference front for {label}; name one")
            for file in its:
                choices = Choices(header=reading.header, encoding=reading.encoding)
                front = read_one_front(file, replace(choices, expected=problems[label].objectives))
                found.accounts += [replace(a, format="a reference front") for a in front.accounts]
                reference = assembly.front_of(front.runs[0], problems[label])
                problems[label] = replace(problems[label], reference=reference)
    return problems


def _named_for(problem: ProblemRecord, files: list[Path]) -> list[Path]:
    label, size = problem.label.lower(), len(problem.objectives)
    for stem in (f"{label}.{size}d", label, f"{label}.front"):
        if matches := [file for file in files if file.stem.lower() == stem]:
            return matches
    return []
