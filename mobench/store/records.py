"""The plain data that a study leaves behind: all that scoring is allowed to see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.store.tuning import TuningRecord

BEST_KNOWN_ENDING = ".best-known.csv"
"""Of the name of a reference front's file whose points are the best known, and not proved exact."""
HOW_READ = "Read from "
"""How the notes begin that state the roles of imported columns and lines."""

BY_BUDGET = ("budget", "evaluations", "runs", "notes", "own_values", "tuning")
"""The fields of `StudyRecord` in which a study's budgets differ."""

ReferencePoint = float | tuple[float, ...] | Mapping[str, float]
"""Scaled, as one level or one an objective; or by objective, in its own units and sign."""


@dataclass(frozen=True, eq=False)
class ProblemRecord:
    """A problem of a study. Arrays have one column an objective, with every objective minimised."""

    label: str
    objectives: tuple[str, ...]
    maximised: tuple[bool, ...]
    """Which objectives are stored negated; outputs turn them back to their natural sign."""
    reference: NDArray[np.float64] | None = None
    bounds: NDArray[np.float64] | None = None
    """Rows `lower` and `upper`, which pin the scaling."""
    budget: str | None = None
    evaluations: int | None = None
    """As in `StudyRecord`, if the problem has a budget of its own."""
    reference_origin: str | None = None
    """Of a known front: "constructed", "best found" or "problem". Of a user's file: "best known"
    if its name says so, and otherwise None."""
    first_reference: NDArray[np.float64] | None = None
    """The sparser known front that `scaling = "all"` has always used, where the two differ."""


class ContestRecord(NamedTuple):
    """Some of a study's algorithms, which get a table and a figure to themselves."""

    title: str
    algorithms: tuple[str, ...]


class Checkpoint(NamedTuple):
    """A run's archive on its way. Its end is a checkpoint only where another front is scored."""

    evaluations: int
    seconds: float
    front: NDArray[np.float64]


class Survivors(NamedTuple):
    """The feasible, distinct, non-dominated members of a run's last population."""

    front: NDArray[np.float64]
    solutions: tuple[str, ...]


class Archived(NamedTuple):
    """What the store holds of a run's archive."""

    front: NDArray[np.float64]
    solutions: tuple[str, ...]
    checkpoints: tuple[Checkpoint, ...]
    replaced_under: tuple[str, int | None]
    """`scored` and `front_size`."""


class Extent(NamedTuple):
    """How much of a run was stored, and so which `scored` and `front_size` it can answer."""

    population_size: int | None = 0
    """0 if the algorithm has none. None if the run is older than the storing of populations."""
    archive_limit: int | None = None
    """The size to which the archive or a checkpoint was thinned, if any lost points."""
    population_limit: int | None = None

    def lack(self, scored: str, front_size: int | None) -> str | None:
        """Why the run cannot be scored so; None if it can."""
        if scored == "population" and self.population_size is None:
            return "stored without the last population"
        by_population = scored == "population" and self.population_size
        limit = self.population_limit if by_population else self.archive_limit
        if limit is not None and (front_size is None or front_size > limit):
            return f"stored with front_size = {limit}"
        return None


@dataclass(frozen=True, eq=False)
class RunRecord:
    """One run. A failed run has an `error`; a run that found nothing feasible has no points."""

    problem: str
    algorithm: str
    run: int
    seed: int
    evaluations: int
    seconds: float
    front: NDArray[np.float64]
    """Distinct non-dominated points, one a row, with every objective minimised."""
    solutions: tuple[str, ...]
    error: str | None = None
    checkpoints: tuple[Checkpoint, ...] = ()
    provenance: Mapping[str, Any] = field(default_factory=dict)
    """By the column names of provenance.csv."""
    population: Survivors | None = None
    extent: Extent = field(default_factory=Extent)
    archived: Archived | None = None
    """Set where `as_scored` has put what is scored in the place of what was stored."""

    @property
    def key(self) -> str:
        return f"{self.problem}\n{self.algorithm}\n{self.run}"

    @property
    def imported(self) -> str | None:
        """The name of the file, if another tool made the run. Its seed and cost are unknown."""
        return self.provenance.get("imported")

    @property
    def reported(self) -> Mapping[str, float]:
        """The indicator values of a run that was imported without its front."""
        return dict(self.provenance.get("values", {}))


@dataclass(frozen=True, eq=False)
class StudyRecord:
    """A whole study. Problems and algorithms stand in the study file's order."""

    name: str
    budget: str
    """In words, such as "50,000 evaluations"."""
    problems: tuple[ProblemRecord, ...]
    algorithms: tuple[str, ...]
    runs: tuple[RunRecord, ...]
    notes: tuple[str, ...] = ()
    """Sentences that a reader of the tables must see."""
    alpha: float = 0.05
    evaluations: int | None = None
    """The budget, if it is one of evaluations."""
    baselines: tuple[str, ...] = ()
    """Those of `algorithms` that have one front a problem. They are shown, but never tested."""
    indicators: tuple[str, ...] = ()
    """Those to report; all, if there are none."""
    control: str | None = None
    reference_point: ReferencePoint = 1.1
    rope: float = 0.01
    """The Bayesian test's region of practical equivalence."""
    reported: Mapping[str, bool] = field(default_factory=dict)
    """If the runs have values in place of fronts: each indicator, and whether higher is better."""
    seed: int | None = None
    source: str | None = None
    """The study file: its path from the study's folder, or `bundled:` and its name."""
    is_comparison: bool = False
    """Whether `mobench compare` made it."""
    contests: tuple[ContestRecord, ...] = ()
    scaling: str = "reference"
    """By the "reference" front, by "all" fronts, or "none"."""
    scaling_is_named: bool = False
    scaling_is_inherited: bool = False
    """Whether it is "all" only because the folder was made when there was no other rule."""
    statistic: str = "median"
    """Or "mean": what the tables by problem show."""
    scored: str = "archive"
    """Or the last "population"."""
    front_size: int | None = None
    own_indicators: Mapping[str, bool] = field(default_factory=dict)
    """The user's, and whether higher is better."""
    own_values: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Theirs, by indicator and `RunRecord.key`, so that a folder opens without their code."""
    tuning: TuningRecord | None = None
    """How the settings of this budget's runs were chosen, if any algorithm was tuned."""
    other_budgets: tuple["StudyRecord", ...] = ()
    """Of a study with several budgets this record is the last, and these are the earlier ones.

    Each has its own budget, runs, notes, tuning and `own_values`, and no other budgets.
    """

    @property
    def budget_text(self) -> str:
        budgets = list(dict.fromkeys(problem.budget or self.budget for problem in self.problems))
        return " or ".join(budgets or [self.budget]) + ", by problem" * (len(budgets) > 1)

    @property
    def contenders(self) -> tuple[str, ...]:
        """The algorithms whose runs are tested."""
        return tuple(name for name in self.algorithms if name not in self.baselines)


def each_budget(study: StudyRecord) -> list[StudyRecord]:
    """A one-budget record for each, in order. All have the problems and options of `study`."""
    return [
        replace(study, **{name: getattr(its, name) for name in BY_BUDGET}, other_budgets=())
        for its in (*study.other_budgets, study)
    ]


def all_budgets(parts: Sequence[StudyRecord]) -> StudyRecord:
    """The reverse of `each_budget`."""
    return replace(parts[-1], other_budgets=tuple(parts[:-1]))
