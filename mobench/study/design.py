"""All that a study's keys ask for, read and checked."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mobench.errors import InputError, unknown
from mobench.modelling.operators import GuessedEncoding
from mobench.registry.files import fresh_imports
from mobench.results.catalogue import OwnIndicators
from mobench.store.records import ContestRecord, RunRecord, StudyRecord, all_budgets
from mobench.study import plan
from mobench.study.algorithms import AlgorithmEntry, expand_algorithm
from mobench.study.baselines import baseline_slot, offered
from mobench.study.budgets import check_own_budget, check_timeout
from mobench.study.cautions import cautions
from mobench.study.dependencies import files_of
from mobench.study.exact_references import reference_slot
from mobench.study.imported import ImportedAlgorithm, import_algorithm
from mobench.study.options import with_options
from mobench.study.problem_records import EXACT
from mobench.study.problems import ProblemEntry, expand_problem
from mobench.study.reach import forget_sources
from mobench.study.spec import BudgetSpec, ProblemSpec, StudySpec, at
from mobench.study.tuning.training import Training, budgets_of, check_keys, namesakes, training_of
from mobench.study.values import MOST_RUNS

Entrant = AlgorithmEntry | ImportedAlgorithm


@dataclass(frozen=True, eq=False)
class Design:
    record: StudyRecord
    slots: list[plan.Slot]
    references: list[plan.Slot]
    """The exact reference fronts."""
    imported: list[RunRecord]
    how_read: list[str]
    """What the problems say of their files."""
    cautions: list[str]
    """What was guessed, or is not run quite as it was given."""
    own_indicators: OwnIndicators
    training: Training | None


def design(spec: StudySpec, folder: Path) -> Design:
    forget_sources()
    with fresh_imports(), warnings.catch_warnings(action="ignore", category=GuessedEncoding):
        return _design(spec, folder)


def _design(spec: StudySpec, folder: Path) -> Design:
    check_keys(spec)
    problems, references = _problems(spec, spec.problems, spec.budget, folder)
    with at("tuning"):
        asked = spec.tuning.problems if spec.tuning else []
        trained_on, their_references = _problems(spec, asked, budgets_of(spec), folder)
    entrants = _entrants(spec, folder, problems, trained_on)
    labels = [entry.label for entry in entrants]
    total = spec.runs * len(problems) * len(labels) * len(spec.budget)
    if total > MOST_RUNS:
        raise InputError(f"runs: that makes {total:,} in all; at most {MOST_RUNS:,} are supported")
    slots = []
    for index, baseline in enumerate(spec.baselines):
        labels.append(baseline.label or baseline.name)
        with at("baselines", index):
            _check_distinct(labels)
            slots += [
                baseline_slot(baseline, labels[-1], p, folder, spec.timeout) for p in problems
            ]
    running = [entry for entry in entrants if isinstance(entry, AlgorithmEntry)]
    slots += plan.expand(spec, problems, running)
    slots, references = _watching(spec, slots), _watching(spec, references)
    files_of({pattern for slot in slots for pattern in slot.depends_on}, folder)
    files_of({pattern for entry in trained_on for pattern in entry.depends_on}, folder)
    training = training_of(spec, trained_on, _watching(spec, their_references), problems, running)
    imported = [entry for entry in entrants if isinstance(entry, ImportedAlgorithm)]
    tuned = [replace(its, encodings=its.training_encodings) for its in running if its.space]
    guesses = list(dict.fromkeys([*cautions(problems, running), *cautions(trained_on, tuned)]))
    guesses += namesakes(training, problems) if training else ()
    notes = [*spec.notes, *(problem.note for problem in problems if problem.note), *guesses]
    record = StudyRecord(
        name=spec.name,
        budget="",
        problems=tuple(problem.record for problem in problems),
        algorithms=tuple(labels),
        runs=(),
        notes=(*notes, *(note for entry in imported for note in entry.notes)),
        baselines=tuple(labels[len(entrants) :]),
        seed=spec.seed,
        contests=tuple(_contests(spec, labels)),
    )
    runs = [run for entry in imported for run in entry.runs]
    how_read = [
        line for its in (*problems, *trained_on) for line in getattr(its.problem, "how_read", ())
    ]
    record, own = with_options(record, spec, folder)
    record = _at_each_budget(record, spec, training)
    return Design(record, slots, references, runs, how_read, guesses, own, training)


def _watching(spec: StudySpec, slots: list[plan.Slot]) -> list[plan.Slot]:
    if not spec.depends_on:
        return slots
    return [replace(slot, depends_on=(*spec.depends_on, *slot.depends_on)) for slot in slots]


def _at_each_budget(record: StudyRecord, spec: StudySpec, training: Training | None) -> StudyRecord:
    return all_budgets(
        [
            replace(
                record,
                budget=str(budget.built()),
                evaluations=budget.evaluations,
                tuning=training.courses[place].record if training else None,
            )
            for place, budget in enumerate(spec.budget)
        ]
    )


def _problems(
    spec: StudySpec, asked: list[ProblemSpec], budgets: list[BudgetSpec], folder: Path
) -> tuple[list[ProblemEntry], list[plan.Slot]]:
    problems: list[ProblemEntry] = []
    references: list[plan.Slot] = []
    for index, problem in enumerate(asked):
        check_timeout(spec.timeout, [problem.budget] if problem.budget else budgets)
        with at("problems", index):
            check_own_budget(problem, budgets)
            entries = list(expand_problem(problem, folder, spec.scaling))
            problems += entries
            _check_distinct([entry.record.label for entry in problems])
            if problem.reference_front == EXACT:
                references += map(reference_slot, entries)
    return problems, references


def _entrants(
    spec: StudySpec, folder: Path, problems: list[ProblemEntry], training: list[ProblemEntry]
) -> list[Entrant]:
    entrants: list[Entrant] = []
    for index, algorithm in enumerate(spec.algorithms):
        with at("algorithms", index):
            if algorithm.fronts is not None:
                records = [problem.record for problem in problems]
                entrants.append(import_algorithm(algorithm, folder, records))
            else:
                entrants += _variants(spec, index, folder, problems, training)
            _check_distinct([entry.label for entry in entrants])
    return entrants


def _variants(
    spec: StudySpec,
    index: int,
    folder: Path,
    problems: list[ProblemEntry],
    training: list[ProblemEntry],
) -> list[AlgorithmEntry]:
    name = spec.algorithms[index].name
    try:
        return list(expand_algorithm(spec.algorithms[index], folder, problems, training))
    except InputError as error:
        if (
            str(error).startswith("name:")
            and isinstance(name, str)
            and name in offered(problems[0])
        ):
            raise InputError(f"name: {name} is a baseline; put it under [[baselines]]") from None
        raise


def _contests(spec: StudySpec, labels: list[str]) -> Iterator[ContestRecord]:
    for index, contest in enumerate(spec.contests):
        with at("contests", index):
            _check_distinct([other.title for other in spec.contests[: index + 1]], "title")
            for name in contest.algorithms:
                if name not in labels:
                    raise InputError(f"algorithms: {unknown('label', name, labels)}")
                if contest.algorithms.count(name) > 1:
                    raise InputError(f"algorithms: {name} stands twice; keep one")
        yield ContestRecord(contest.title, tuple(contest.algorithms))


def _check_distinct(texts: Sequence[str], key: str = "label") -> None:
    seen = set()
    for text in texts:
        if text in seen:
            hint = ' (in Python, as {"label": item, ...})' * (key == "label")
            raise InputError(f"{key}: duplicate {key} {text!r}; give each its own{hint}")
        seen.add(text)
