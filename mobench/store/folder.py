"""Puts files into a study's folder: whole or not at all, and never over anybody else's."""

import hashlib
import itertools
import shutil
import sqlite3
from collections.abc import Callable, Iterable
from pathlib import Path, PurePosixPath

from mobench import writing
from mobench.errors import InputError, Interruption
from mobench.store.database import WORKSPACE, transaction


class Folder:
    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path, self.connection = path, connection

    def check_free(self, names: Iterable[str]) -> None:
        """Refuse if a file that mobench did not write stands where one of these would go."""
        ours = self._written()
        for name in names:
            for parent in PurePosixPath(name).parents:
                if _exists(self.path / parent) and not (self.path / parent).is_dir():
                    raise _in_the_way(self.path / parent)
            if name not in ours and _exists(self.path / name):
                raise _in_the_way(self.path / name)

    def publish(self, files: Iterable[tuple[str, bytes]], say: Callable[[str], None]) -> None:
        """Replace the last outputs by these. Nothing changes until all of them are ready."""
        staging = self.path / WORKSPACE / "staging"
        try:
            staged = _stage(files, staging)
            earlier = self._written()
            # Recorded first, so that after a crash both the old and the new files count as ours.
            self._record({name: digest for name, (_, digest) in staged.items()}, only=False)
            for name, (file, digest) in staged.items():
                self._replace(name, file, earlier.get(name, set()) | {digest}, say)
            for name in earlier.keys() - staged.keys():
                self._remove(name, earlier[name])
            self._record({name: digest for name, (_, digest) in staged.items()}, only=True)
        except PermissionError as error:
            raise Interruption(
                f"{error.filename2 or error.filename} cannot be written: {error.strerror}; "
                "close any program that has it open"
            ) from error
        finally:
            shutil.rmtree(staging, ignore_errors=True)

    def _written(self) -> dict[str, set[str]]:
        written: dict[str, set[str]] = {}
        for name, digest in self.connection.execute("SELECT path, sha256 FROM outputs"):
            written.setdefault(name, set()).add(digest)
        return written

    def _record(self, digests: dict[str, str], only: bool) -> None:
        with transaction(self.connection):
            if only:
                self.connection.execute("DELETE FROM outputs")
            self.connection.executemany("REPLACE INTO outputs VALUES (?, ?)", digests.items())

    def _replace(self, name: str, file: Path, ours: set[str], say: Callable[[str], None]) -> None:
        target = self.path / name
        if _exists(target) and _digest_of(target) not in ours:
            spares = (target.with_stem(f"{target.stem}.edited-{n}") for n in itertools.count(1))
            spare = target.rename(next(path for path in spares if not _exists(path)))
            say(f"{target} had been edited; that version is now {spare.name}.")
        target.parent.mkdir(parents=True, exist_ok=True)
        writing.put(file, target)

    def _remove(self, name: str, ours: set[str]) -> None:
        target = self.path / name
        if target.resolve().is_relative_to(self.path.resolve()) and _digest_of(target) in ours:
            target.unlink()


def _stage(files: Iterable[tuple[str, bytes]], staging: Path) -> dict[str, tuple[Path, str]]:
    staging.mkdir(exist_ok=True)
    drafts = writing.stage(files, staging)
    return {name: (file, str(_digest_of(file))) for name, file in drafts.items()}


def _exists(path: Path) -> bool:
    return path.is_symlink() or path.exists()


def _digest_of(path: Path) -> str | None:
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _in_the_way(path: Path) -> InputError:
    return InputError(
        f"{path} was not written by mobench, and would be overwritten; "
        "move it, or choose another folder with --out"
    )
