"""The store's format. Every released version must open in all later ones.

To change it, append the statements that lead from the last version to `UPGRADES`, and add a store
of the new version to the test fixtures.
"""

import sqlite3

APPLICATION_ID = int.from_bytes(b"MOBE")

# Fronts are little-endian doubles, row by row, with every objective minimised.
UPGRADES = (
    (
        "CREATE TABLE study (id INTEGER PRIMARY KEY CHECK (id = 1), description TEXT NOT NULL)",
        # An algorithm on a problem. `settings` and `code` are JSON; with a seed, a run's identity.
        """CREATE TABLE setups (
            id INTEGER PRIMARY KEY,
            problem TEXT NOT NULL, algorithm TEXT NOT NULL,
            settings TEXT NOT NULL, code TEXT NOT NULL,
            UNIQUE (problem, algorithm, settings, code))""",
        # Every run that ever ended. Rows are only added.
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY,
            setup INTEGER NOT NULL REFERENCES setups, run INTEGER NOT NULL, seed INTEGER NOT NULL,
            evaluations INTEGER NOT NULL, seconds REAL NOT NULL, error TEXT,
            provenance TEXT NOT NULL, front BLOB NOT NULL, solutions TEXT NOT NULL)""",
        """CREATE TABLE checkpoints (
            id INTEGER PRIMARY KEY,
            result INTEGER NOT NULL REFERENCES runs,
            evaluations INTEGER NOT NULL, seconds REAL NOT NULL, front BLOB NOT NULL)""",
        # The runs that the study now asks for, and the row that answers each. Tables show these.
        """CREATE TABLE plan (
            setup INTEGER NOT NULL REFERENCES setups, run INTEGER NOT NULL,
            result INTEGER REFERENCES runs,
            PRIMARY KEY (setup, run)) WITHOUT ROWID""",
        # The files that mobench wrote, and so may replace.
        """CREATE TABLE outputs (
            path TEXT NOT NULL, sha256 TEXT NOT NULL, PRIMARY KEY (path, sha256)) WITHOUT ROWID""",
    ),
    (
        # How much of a run is stored (see `Extent`), and its last population if it has one.
        # A run without a row is whole, and its population is not known.
        """CREATE TABLE extents (
            result INTEGER PRIMARY KEY REFERENCES runs,
            population_size INTEGER NOT NULL, archive_limit INTEGER, population_limit INTEGER)""",
        """CREATE TABLE populations (
            result INTEGER PRIMARY KEY REFERENCES runs,
            front BLOB NOT NULL, solutions TEXT NOT NULL)""",
        # The annealers of version 1, known by their parameters, had no population to store.
        r"""INSERT INTO extents SELECT id, 0, NULL, NULL FROM runs
            WHERE instr(provenance, '\"horizon\": ') AND instr(provenance, '\"batch\": ')
            AND instr(provenance, '\"compiled\": ') AND NOT instr(provenance, '\"pop_size\": ')""",
    ),
    (
        # The place of a run's budget among the study's. Without one, the run stands at each.
        "ALTER TABLE plan ADD COLUMN budget INTEGER",
        # The runs of tuning, which no plan includes. `settings` and `code` are digests.
        """CREATE TABLE training (
            id INTEGER PRIMARY KEY,
            problem TEXT NOT NULL, algorithm TEXT NOT NULL,
            settings TEXT NOT NULL, seed INTEGER NOT NULL, code TEXT NOT NULL,
            trial INTEGER NOT NULL, evaluations INTEGER NOT NULL, seconds REAL NOT NULL, error TEXT,
            violation REAL NOT NULL, parameters TEXT NOT NULL,
            objectives INTEGER NOT NULL, front BLOB NOT NULL)""",
    ),
)
VERSION = len(UPGRADES)


def upgrade(connection: sqlite3.Connection, version: int) -> None:
    """Bring a store to the current version, within the caller's transaction. 0 is an empty file."""
    for statements in UPGRADES[version:]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {VERSION}")
