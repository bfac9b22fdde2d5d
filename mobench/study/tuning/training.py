"""What a study's `tuning` asks for, read and checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mobench.errors import InputError
from mobench.store.notes import some
from mobench.store.tuning import TuningRecord
from mobench.study import plan
from mobench.study.algorithms import AlgorithmEntry
from mobench.study.problems import ProblemEntry
from mobench.study.spec import BudgetSpec, StudySpec, at
from mobench.study.tuning import scores
from mobench.study.tuning.overlap import overlap
from mobench.study.tuning.sampler import require_optuna


@dataclass(frozen=True, eq=False)
class Course:
    """The tuning of all algorithms at one budget."""

    record: TuningRecord
    """As yet with no algorithms."""
    cells: dict[str, list[plan.Slot]]
    """By algorithm: a run of its defaults on each training problem, with no seed."""


@dataclass(frozen=True, eq=False)
class Training:
    problems: list[ProblemEntry]
    references: list[plan.Slot]
    """The exact reference fronts."""
    algorithms: list[AlgorithmEntry]
    courses: list[Course]
    """One for each of the study's budgets. Where tuning has a budget of its own, all are one."""
    seed: int
    scored: str


def check_keys(spec: StudySpec) -> None:
    """All that needs no problem and no algorithm to be loaded."""
    tuned = [index for index, algorithm in enumerate(spec.algorithms) if algorithm.tune]
    if tuned and spec.tuning is None:
        with at("algorithms", tuned[0], "tune"):
            raise InputError(
                "the study has no tuning; add tuning = { runs = 100, problems = [...] }"
            )
    if spec.tuning is not None:
        with at("tuning"):
            if not tuned:
                raise InputError("no algorithm has tune; add tune = true to those to be tuned")
            require_optuna()


def budgets_of(spec: StudySpec) -> list[BudgetSpec]:
    """Those to tune at."""
    return [spec.tuning.budget] if spec.tuning and spec.tuning.budget else spec.budget


def training_of(
    spec: StudySpec,
    problems: list[ProblemEntry],
    references: list[plan.Slot],
    test: Sequence[ProblemEntry],
    algorithms: Sequence[AlgorithmEntry],
) -> Training | None:
    if spec.tuning is None:
        return None
    shared = overlap(problems, test)
    if shared and not spec.tuning.allow_test_problems:
        names = [one if one == other else f"{one} (as {other})" for one, other in shared]
        raise InputError(
            f"tuning: the study also tests on {some(names)}, so its results would flatter the "
            "tuned algorithms; train on other problems, or add allow_test_problems = true"
        )
    tuned, size = [its for its in algorithms if its.space], spec.front_size or scores.MOST_POINTS
    exact = {slot.setup.problem for slot in references}
    lacking = [its.record.label for its in problems if its.record.reference is None]
    record = TuningRecord(
        runs=spec.tuning.runs,
        problems=tuple(entry.record.label for entry in problems),
        test_problems=tuple(dict.fromkeys(label for _, label in shared)),
        budget="",
        scoring=scores.in_words(spec.scored, size, [its for its in lacking if its not in exact]),
        algorithms=(),
    )
    courses = []
    for budget in budgets_of(spec):
        words = dict.fromkeys(str((entry.budget or budget).built()) for entry in problems)
        cells = {
            its.label: [
                _cell(spec, cell, size) for cell in plan.cells(spec, budget, problems, [its])
            ]
            for its in tuned
        }
        courses.append(Course(replace(record, budget=" or ".join(words)), cells))
    courses *= len(spec.budget) // len(courses)
    return Training(problems, references, tuned, courses, spec.seed, spec.scored)


def namesakes(training: Training, test: Sequence[ProblemEntry]) -> Iterator[str]:
    """One label on both sides would read as an overlap, and the user may have meant one."""
    record = training.courses[0].record
    others = {entry.record.label for entry in test} - set(record.test_problems)
    if labels := [label for label in record.problems if label in others]:
        yield (
            f"The training problems share labels with test problems ({some(labels)}), but differ "
            "from them in their parameters or data."
        )


def _cell(spec: StudySpec, cell: plan.Slot, size: int) -> plan.Slot:
    """Only the scored front is stored, so what is scored belongs to the run's identity."""
    settings = {**cell.setup.settings, "scored": spec.scored, "front_size": size}
    return replace(
        cell,
        setup=replace(cell.setup, settings=settings),
        task=replace(cell.task, front_size=size),
        depends_on=(*spec.depends_on, *cell.depends_on),
    )
