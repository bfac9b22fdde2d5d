"""Opens a study's folder for one writer, and puts the file system's faults into words."""

import errno
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, Literal

from filelock import FileLock, Timeout

from mobench.errors import InputError, Interruption
from mobench.store import schema

STORE = "study.sqlite"
WORKSPACE = ".mobench"
"""A folder for the lock, and for files until they are whole."""

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))
_READ_ONLY = (errno.EACCES, errno.EPERM, errno.EROFS)
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, 524)
"""524 is Linux's internal ENOTSUPP, which some network file systems pass on."""
_LOCK_FAILED = (
    "SQLITE_IOERR_LOCK",
    "SQLITE_IOERR_RDLOCK",
    "SQLITE_IOERR_UNLOCK",
    "SQLITE_IOERR_CHECKRESERVEDLOCK",
)
_DAMAGED = ("SQLITE_NOTADB", "SQLITE_CORRUPT")
_PATIENCE = 60


@contextmanager
def writing(folder: Path) -> Iterator[sqlite3.Connection]:
    """Create the store if there is none. The system frees the lock however the process ends."""
    with _in_words(folder):
        if (folder / STORE).exists():
            with closing(_connect(folder)) as connection:
                _version(connection, folder)  # before anything is added to the folder
        with _locked(folder), closing(_connect(folder)) as connection:
            # A rollback journal, because a write-ahead log fails on network file systems.
            connection.execute("PRAGMA journal_mode = TRUNCATE")
            version = _version(connection, folder)
            if version < schema.VERSION:
                with transaction(connection):
                    schema.upgrade(connection, version)
            yield connection
            connection.execute("PRAGMA journal_mode = DELETE")


@contextmanager
def reading(folder: Path) -> Iterator[sqlite3.Connection]:
    """A private copy in the current format, or an empty store if there is none."""
    with _in_words(folder), closing(sqlite3.connect("", isolation_level=None)) as copy:
        if (folder / STORE).exists():
            with closing(_connect(folder)) as connection:
                _version(connection, folder)
                connection.backup(copy)
        schema.upgrade(copy, _version(copy, folder))
        yield copy


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


def _connect(folder: Path) -> sqlite3.Connection:
    if (folder / STORE).is_dir():
        raise _foreign(folder)
    _require_locks(folder, "fcntl")
    return sqlite3.connect(folder.absolute() / STORE, isolation_level=None, timeout=_PATIENCE)


def _version(connection: sqlite3.Connection, folder: Path) -> int:
    owner, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if owner != schema.APPLICATION_ID and (owner or version or tables):
        raise _foreign(folder)
    if version > schema.VERSION:
        raise InputError(
            f"{folder / STORE} has format version {version}, from a newer mobench; "
            f"this one reads up to version {schema.VERSION}. Upgrade mobench"
        )
    return int(version)


def _foreign(folder: Path) -> InputError:
    return InputError(
        f"{folder / STORE} is damaged, or is not a mobench store; move it, or choose another folder"
    )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    try:
        (folder / WORKSPACE).mkdir(parents=True, exist_ok=True)
        _require_locks(folder, "flock")
        lock = FileLock(folder / WORKSPACE / "lock", timeout=0).acquire()
    except Timeout:
        raise InputError(
            f"{folder} is busy: another mobench is running in it; "
            "wait for that to end, or choose another folder"
        ) from None
    except OSError as error:
        if error.errno in _NO_ROOM:
            raise
        raise InputError(f"{folder} cannot be written to: {error.strerror}") from None
    with lock:
        yield


def _require_locks(folder: Path, call: Literal["flock", "fcntl"]) -> None:
    """Try the kind of lock that filelock (flock) or SQLite (fcntl) is about to take.

    Neither says reliably that there is none. SQLite takes ENOLCK for a rival's lock, and waits.
    filelock may do the same, or settle for a marker file, which would outlive a killed process.
    """
    if sys.platform == "win32":
        return
    import fcntl

    try:
        with _file_to_lock(folder) as file:
            if call == "flock":
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            else:
                fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB, 1)  # SQLite locks other bytes
    except OSError as error:
        # Any other fault will meet the real work too, which has the words for it.
        if error.errno in _NO_LOCKS:
            raise _without_locks(folder, f"{call}: {error.strerror}") from error


def _file_to_lock(folder: Path) -> IO[bytes]:
    """Not the store if we could be writing to it: closing it frees all this process's locks."""
    try:
        return tempfile.TemporaryFile(dir=folder)
    except OSError as error:
        if error.errno not in _READ_ONLY:
            raise
        return (folder / STORE).open("rb")


def _without_locks(folder: Path, evidence: str) -> InputError:
    return InputError(
        f"{folder} is on a file system without working locks ({evidence}), and the store needs "
        "them; work in a folder on a local disk (--out, or a copy of this one) and copy it back "
        "afterwards, or have the file system mounted with locks"
    )


@contextmanager
def _in_words(folder: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(_DAMAGED):
            raise _foreign(folder) from error
        if not isinstance(error, sqlite3.OperationalError):
            raise
        if name in _LOCK_FAILED:
            raise _without_locks(folder, name) from error
        if name.startswith("SQLITE_BUSY"):  # also how locks show that have failed since the start
            _require_locks(folder, "fcntl")
        hint = " (is the disk full?)" if name.startswith("SQLITE_IOERR") else ""
        raise Interruption(f"{folder / STORE} cannot be written: {error}{hint}") from error
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        raise Interruption(f"{folder} cannot be written: {error.strerror}") from error
