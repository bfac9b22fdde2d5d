"""Files that runs read as they go, which a study declares with `depends_on`."""

import functools
import glob
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from mobench.errors import InputError
from mobench.store.runs import Setup
from mobench.study.plan import Slot


def files_of(patterns: Iterable[str], folder: Path) -> list[Path]:
    """Each is a file, a pattern, or a folder that stands for all its files."""
    files = []
    for pattern in (str(Path(pattern).expanduser()) for pattern in patterns):
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        paths = [folder / name for name in ([pattern] if (folder / pattern).exists() else names)]
        found = [inner for path in paths for inner in (path, *path.rglob("*")) if inner.is_file()]
        if not found:
            raise InputError(f"depends_on: no file matches {folder / pattern}")
        files += sorted(file for file in found if "__pycache__" not in file.parts)
    return files


def with_files(slots: Sequence[Slot], folder: Path) -> list[Slot]:
    """With the present content of the declared files among each run's settings."""
    content = functools.cache(_content)

    @functools.cache
    def extended(setup: Setup, patterns: tuple[str, ...]) -> Setup:
        files = [[file.name, content(file)] for file in files_of(patterns, folder)]
        digest = hashlib.sha256(ascii(files).encode()).hexdigest()[:16]
        return replace(setup, settings={**setup.settings, "files": digest})

    return [
        replace(slot, setup=extended(slot.setup, slot.depends_on)) if slot.depends_on else slot
        for slot in slots
    ]


def _content(file: Path) -> str:
    try:
        with file.open("rb") as opened:
            return hashlib.file_digest(opened, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"depends_on: {file} cannot be read: {error.strerror}") from None
