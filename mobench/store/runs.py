"""Reads and writes a study's runs."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.store.database import transaction
from mobench.store.descriptions import described_study, description_of
from mobench.store.notes import notes_on, refusal
from mobench.store.records import (
    Checkpoint,
    Extent,
    RunRecord,
    StudyRecord,
    Survivors,
    all_budgets,
    each_budget,
)

_PLAIN = ("problem", "algorithm", "run", "seed", "evaluations", "seconds")
_SET_ASIDE = '{"set_aside": true, '
"""How the provenance of a run begins once it is set aside."""
_EXTENT = "population_size, archive_limit, population_limit"
_AT_BUDGET = "coalesce(plan.budget = ?, TRUE)"


@dataclass(frozen=True, eq=False)
class Setup:
    """An algorithm on a problem: all of a run's identity but its seed."""

    problem: str
    algorithm: str
    settings: Mapping[str, Any]
    code: Mapping[str, str]


class Earlier(NamedTuple):
    """A stored run, without its result."""

    id: int
    setup: Setup
    seed: int
    failed: bool
    planned: bool
    """Whether the tables show it."""
    set_aside: bool
    """Whether the user has asked for it to be made again."""
    extent: Extent


class Planned(NamedTuple):
    """A run that the study asks for."""

    setup: Setup
    run: int
    result: int | None
    """The stored run that answers it."""
    budget: int | None = None
    """Its budget's place among the study's. None if it stands at each, as a baseline does."""


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self._setup_ids: dict[Setup, int] = {}

    def earlier_runs(self) -> dict[tuple[str, str, int], list[Earlier]]:
        """By problem, algorithm and run, the newest first."""
        setups = {
            key: Setup(problem, algorithm, json.loads(settings), json.loads(code))
            for key, problem, algorithm, settings, code in self._rows("SELECT * FROM setups")
        }
        planned = {result for (result,) in self._rows("SELECT result FROM plan")}
        found = defaultdict(list)
        for key, setup_key, run, seed, failed, aside, *extent in self._rows(
            "SELECT id, setup, run, seed, error IS NOT NULL, instr(provenance, ?) = 1, "
            f"{_EXTENT} FROM runs LEFT JOIN extents ON result = id ORDER BY id DESC",
            _SET_ASIDE,
        ):
            setup = setups[setup_key]
            earlier = Earlier(
                key, setup, seed, bool(failed), key in planned, bool(aside), Extent(*extent)
            )
            found[setup.problem, setup.algorithm, run].append(earlier)
        return dict(found)

    def set_aside(self, labels: Iterable[str]) -> None:
        """Let no run of these problems and algorithms answer for the study again. The rows stay."""
        with transaction(self.connection):
            self.connection.executemany(
                "UPDATE runs SET provenance = :mark || substr(provenance, 2) "
                "WHERE instr(provenance, :mark) != 1 AND provenance != '{}' AND setup IN "
                "(SELECT id FROM setups WHERE :label IN (problem, algorithm) AND code != '{}')",
                [{"mark": _SET_ASIDE, "label": label} for label in labels],
            )

    def set_plan(self, study: StudyRecord, slots: Iterable[Planned]) -> None:
        """Say what the study now is."""
        with transaction(self.connection):
            self._describe(study)
            self._rows("DELETE FROM plan")
            rows = [(self._setup_id(setup), *rest) for setup, *rest in slots]
            self.connection.executemany("INSERT INTO plan VALUES (?, ?, ?, ?)", rows)

    def add(self, runs: Iterable[tuple[Setup, RunRecord]]) -> None:
        with transaction(self.connection):
            for setup, run in runs:
                self._add(self._setup_id(setup), run)

    def front(self, result: int, objectives: int) -> NDArray[np.float64]:
        (blob,) = self._rows("SELECT front FROM runs WHERE id = ?", result).fetchone()
        return as_points(blob, objectives)

    def description(self) -> StudyRecord | None:
        """The study without its runs; None if none was ever started here."""
        row = self._rows("SELECT description FROM study").fetchone()
        return None if row is None else described_study(json.loads(row[0]))

    def describe(self, study: StudyRecord) -> None:
        """Change how the planned runs are reported, unless they lack what would be scored."""
        rows = self._rows(
            f"SELECT algorithm, {_EXTENT} FROM plan JOIN runs ON runs.id = plan.result "
            "JOIN setups ON setups.id = plan.setup LEFT JOIN extents ON extents.result = runs.id "
            "WHERE error IS NULL AND code != '{}'"
        )
        made = [(name, Extent(*extent)) for name, *extent in rows if name not in study.baselines]
        if error := refusal(study, made):
            raise error
        self._describe(study)

    def _describe(self, study: StudyRecord) -> None:
        self._rows("REPLACE INTO study VALUES (1, ?)", json.dumps(description_of(study)))

    def record(self) -> StudyRecord | None:
        """The study as it now stands; None if none was ever started here."""
        study = self.description()
        if study is None:
            return None
        return all_budgets([self._with_runs(its, at) for at, its in enumerate(each_budget(study))])

    def _with_runs(self, study: StudyRecord, budget: int) -> StudyRecord:
        widths = {its.label: len(its.objectives) for its in study.problems}
        runs = self._planned_runs(widths, budget)
        planned, stored = self._rows("SELECT count(*), count(result) FROM plan").fetchone()
        made_here = replace(study, runs=tuple(run for run in runs if run.imported is None))
        notes = notes_on(made_here, planned - stored, stored - len(runs))
        return replace(study, runs=runs, notes=(*study.notes, *notes))

    def _rows(self, statement: str, *values: object) -> sqlite3.Cursor:
        return self.connection.execute(statement, values)

    def _setup_id(self, setup: Setup) -> int:
        if setup not in self._setup_ids:
            identity = (json.dumps(part, sort_keys=True) for part in (setup.settings, setup.code))
            values = (setup.problem, setup.algorithm, *identity)
            self._rows("INSERT OR IGNORE INTO setups VALUES (NULL, ?, ?, ?, ?)", *values)
            (self._setup_ids[setup],) = self._rows(
                "SELECT id FROM setups WHERE (problem, algorithm, settings, code) = (?, ?, ?, ?)",
                *values,
            ).fetchone()
        return self._setup_ids[setup]

    def _add(self, setup: int, run: RunRecord) -> None:
        key = self._rows(
            "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(setup, run.run, run.seed, run.evaluations, run.seconds, run.error),
            *(json.dumps(run.provenance), as_blob(run.front), json.dumps(run.solutions)),
        ).lastrowid
        self.connection.executemany(
            "INSERT INTO checkpoints VALUES (NULL, ?, ?, ?, ?)",
            [
                (key, mark.evaluations, mark.seconds, as_blob(mark.front))
                for mark in run.checkpoints
            ],
        )
        if run.extent.population_size is not None:
            self._rows("INSERT INTO extents VALUES (?, ?, ?, ?)", key, *run.extent)
        if run.population is not None:
            members = as_blob(run.population.front), json.dumps(run.population.solutions)
            self._rows("INSERT INTO populations VALUES (?, ?, ?)", key, *members)
        self._rows("UPDATE plan SET result = ? WHERE (setup, run) = (?, ?)", key, setup, run.run)

    def _planned_runs(self, widths: Mapping[str, int], budget: int) -> tuple[RunRecord, ...]:
        def parts(columns: str, table: str, order: str = "result") -> sqlite3.Cursor:
            planned = f"result IN (SELECT result FROM plan WHERE {_AT_BUDGET})"
            statement = f"SELECT {columns} FROM {table} WHERE {planned} ORDER BY {order}"
            return self._rows(statement, budget)

        marks = defaultdict(list)
        for key, *mark in parts("result, evaluations, seconds, front", "checkpoints", "id"):
            marks[key].append(mark)
        extents = {key: Extent(*its) for key, *its in parts("*", "extents")}
        last = {key: its for key, *its in parts("*", "populations")}
        rows = self._rows(
            "SELECT runs.id, runs.setup = plan.setup, provenance, front, solutions, error, "
            "problem, algorithm, plan.run, seed, evaluations, seconds FROM plan "
            "JOIN runs ON runs.id = result JOIN setups ON setups.id = plan.setup "
            f"WHERE {_AT_BUDGET}",
            budget,
        )
        return tuple(
            RunRecord(
                **dict(zip(_PLAIN, (problem, *rest), strict=True)),
                front=as_points(front, widths[problem]),
                solutions=tuple(json.loads(solutions)),
                error=error,
                checkpoints=tuple(
                    Checkpoint(evaluations, seconds, as_points(blob, widths[problem]))
                    for evaluations, seconds, blob in marks.pop(key, ())
                ),
                provenance={"code": "current" if current else "older", **json.loads(facts)},
                population=_survivors(last.pop(key, None), widths[problem]),
                extent=extents.get(key, Extent(population_size=None)),
            )
            for key, current, facts, front, solutions, error, problem, *rest in rows
        )


def as_blob(front: NDArray[np.float64]) -> bytes:
    return np.asarray(front, dtype="<f8").tobytes()


def as_points(blob: bytes, objectives: int) -> NDArray[np.float64]:
    values = np.frombuffer(blob, dtype="<f8").astype(np.float64)
    return values.reshape(-1 if objectives else 0, objectives)


def _survivors(row: list[Any] | None, objectives: int) -> Survivors | None:
    if row is None:
        return None
    front, solutions = row
    return Survivors(as_points(front, objectives), tuple(json.loads(solutions)))
