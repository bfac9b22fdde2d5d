"""Writes files whole or not at all, so that a failed write leaves what was there before.

Content is first written under another name, and gets its own only when it is complete.
"""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from mobench.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def create(path: Path, content: bytes) -> None:
    """Write a new file. Anything of that name, even a broken link, is a `FileExistsError`."""
    _check_absent(path)
    with _draft(path, content) as draft:
        try:
            os.link(draft, path)  # unlike a renaming, this never replaces
        except OSError:  # not every file system has links
            _check_absent(path)
            draft.rename(path)


def overwrite(path: Path, content: bytes) -> None:
    """As `Path.write_bytes`: links are followed, and a device or a pipe is written to."""
    if path.exists() and (not path.is_file() or _names_a_stream(path)):
        path.write_bytes(content)
        return
    target = path.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    with _draft(target, content) as draft:
        put(draft, target)


def stage(files: Iterable[tuple[str, bytes]], staging: Path) -> dict[str, Path]:
    """Drafts by name, in a folder that the caller removes. `put` gives each its place."""
    drafts = {}
    for number, (name, content) in enumerate(files):
        drafts[name] = staging / str(number)
        drafts[name].write_bytes(content)
    return drafts


def put(draft: Path, target: Path) -> None:
    """Give a complete file its name, and the permissions of the file that it replaces."""
    with contextlib.suppress(OSError):
        shutil.copymode(target, draft)
    try:
        draft.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV or draft.parent == target.parent:
            raise
        with _draft(target, draft.read_bytes()) as near:  # a link leads to another disk
            put(near, target)


@contextlib.contextmanager
def explained(path: Path, remedy: str) -> Iterator[None]:
    """Turn a failure to write into a message. `remedy` says how to choose another place."""
    try:
        yield
    except FileExistsError as error:
        raise InputError(f"{error.filename or path} exists already; {remedy}") from None
    except OSError as error:
        if error.errno in _NO_ROOM:
            remedy = f"make room, or {remedy}"
        elif error.filename2:
            path, remedy = error.filename2, f"close any program that has it open, or {remedy}"
        raise InputError(f"{path} cannot be written: {error.strerror}; {remedy}") from None


def _names_a_stream(path: Path) -> bool:
    """As /dev/stdout does, even where the shell has sent it to a file."""
    folder = path.absolute().parent.resolve()
    return any(map(folder.match, ("/dev", "/dev/fd", "/proc/*/fd")))


def _check_absent(path: Path) -> None:
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))


@contextlib.contextmanager
def _draft(beside: Path, content: bytes) -> Iterator[Path]:
    draft = beside.with_name(f".mobench-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:  # tempfile would hide it from all but its owner
            file.write(content)
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
