"""Opens stored results, with no study and no runs."""

import os
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from mobench.errors import InputError, Interruption
from mobench.store import database
from mobench.store.records import StudyRecord
from mobench.store.runs import Store
from mobench.study.outputs import started

if TYPE_CHECKING:
    from mobench.results.frames import Results


def load(folder: str | PathLike[str]) -> "Results":
    """The results in a folder that `Study.run`, `mobench run` or `mobench compare` wrote.

    Nothing is run or written. Of an unfinished study, these are the runs that have ended so far.

    Raises:
        InputError: if the folder holds no results that can be read.
    """
    from mobench.report.notebook import DisplayedResults

    if not isinstance(folder, str | PathLike):
        raise InputError(f"load takes the path of a study's folder, not {type(folder).__name__}")
    path = Path(folder).expanduser()
    try:
        _require_store(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    return DisplayedResults(started(_record(path), path))


def _record(path: Path) -> StudyRecord | None:
    try:
        with database.reading(path) as connection:
            return Store(connection).record()
    except Interruption as error:
        if getattr(error.__cause__, "sqlite_errorname", "") != "SQLITE_READONLY_ROLLBACK":
            raise
        raise InputError(
            f"{path} is read-only, and its study was killed in the middle of a write, which must "
            "first be undone; load a copy of the folder"
        ) from None


def _require_store(path: Path) -> None:
    store, remedy = path / database.STORE, "name a folder that a study or mobench compare wrote"
    if not path.exists():
        raise InputError(f"{path.absolute()}: no such folder; {remedy}")
    if not path.is_dir():
        raise InputError(f"{path} is a file; {remedy}{_such_as([path.with_name(database.STORE)])}")
    if not store.exists():
        inner = sorted(path.glob(f"*/{database.STORE}"))
        raise InputError(f"{path} has no {database.STORE}; {remedy}{_such_as(inner)}")
    if not os.access(store, os.R_OK):
        raise InputError(f"{store} cannot be read; check its permissions")


def _such_as(stores: list[Path]) -> str:
    return next((f", such as {store.parent}" for store in stores if store.is_file()), "")
