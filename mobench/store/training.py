"""Reads and writes the runs of tuning. They have no solutions and no checkpoints."""

import hashlib
import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.store.database import transaction
from mobench.store.runs import Setup, as_blob, as_points


@dataclass(frozen=True, eq=False)
class TrainingRun:
    front: NDArray[np.float64]
    """The one that is scored."""
    violation: float = 0.0
    """The least, if nothing was feasible."""
    evaluations: int = 0
    seconds: float = 0.0
    error: str | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Of a run of the defaults: what they came to on its problem."""


class Identity(NamedTuple):
    """A stored run answers for another if all these agree, or under `keep` all but the code."""

    problem: str
    algorithm: str
    settings: str
    seed: int
    code: str


def identity_of(setup: Setup, seed: int) -> Identity:
    settings, code = (
        hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:24]
        for part in (setup.settings, setup.code)
    )
    return Identity(setup.problem, setup.algorithm, settings, seed, code)


class TrainingStore:
    def __init__(self, connection: sqlite3.Connection, forced: Iterable[str] = ()) -> None:
        """Forgets the runs of the `forced` problems and algorithms.

        A failure counts against its setting for good, unless the algorithm's defaults failed too.
        The fault then lay elsewhere and may be mended, so those failures are forgotten as well.
        """
        self._connection, self.forced = connection, frozenset(forced)
        with transaction(connection):
            connection.executemany(
                "DELETE FROM training WHERE ? IN (problem, algorithm)",
                [(its,) for its in self.forced],
            )
            connection.execute(
                "DELETE FROM training WHERE error IS NOT NULL AND algorithm IN "
                "(SELECT algorithm FROM training WHERE error IS NOT NULL AND trial = 0)"
            )
        self._rows: dict[tuple[Any, ...], dict[str, int]] = defaultdict(dict)
        for row, *key, code in connection.execute(
            f"SELECT id, {', '.join(Identity._fields)} FROM training ORDER BY id"
        ):
            self._rows[tuple(key)][code] = row

    def codes(self, identity: Identity) -> list[str]:
        """Of the stored runs that agree in all else, the newest last."""
        return list(self._rows.get(identity[:-1], ()))

    def run(self, identity: Identity) -> TrainingRun:
        front, objectives, *facts, parameters = self._connection.execute(
            "SELECT front, objectives, violation, evaluations, seconds, error, parameters "
            "FROM training WHERE id = ?",
            [self._rows[identity[:-1]][identity.code]],
        ).fetchone()
        violation, evaluations, seconds, error = facts
        points = as_points(front, objectives)
        return TrainingRun(points, violation, evaluations, seconds, error, json.loads(parameters))

    def add(self, runs: Iterable[tuple[Identity, int, TrainingRun]]) -> None:
        """Each with the number of its trial."""
        with transaction(self._connection):
            for identity, trial, run in runs:
                facts = (trial, run.evaluations, run.seconds, run.error, run.violation)
                found = (json.dumps(run.parameters), run.front.shape[1], as_blob(run.front))
                added = self._connection.execute(
                    f"INSERT INTO training VALUES (NULL{', ?' * 13})", (*identity, *facts, *found)
                )
                self._rows[identity[:-1]][identity.code] = added.lastrowid or 0
