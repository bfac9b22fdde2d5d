"""Formats that have a layout of their own, told apart by their content."""

from pathlib import Path

from mobench.imports.blocks import Block
from mobench.imports.foreign import (
    iohprofiler,
    json_files,
    matlab,
    moea_metrics,
    moea_results,
    numpy_files,
    platypus,
)

_READERS = (numpy_files, matlab, moea_metrics, moea_results, iohprofiler)
_OPENING = 2**16


def read(path: Path, content: bytes) -> list[Block] | None:
    """The file's runs, or None if it is in none of these formats."""
    for reader in _READERS:
        if reader.recognises(path, content[:_OPENING]):
            blocks: list[Block] = reader.read(path, content)
            return blocks
    if (document := json_files.document_in(path, content)) is None:
        return None
    if iohprofiler.is_index(document):
        return iohprofiler.read_index(path, document)
    if platypus.is_result(document):
        return platypus.read(path, document)
    raise json_files.refusal(path, document)


def files_in(folder: Path) -> list[Path]:
    """The files of these formats under a folder, with each run in only one of them.

    There are none beside .dat files of bare points, which are then the folder's results.
    """
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and path.is_file()
    ]
    if any(path.suffix.lower() == ".dat" and not _holds_runs(path) for path in files):
        return []
    return list(filter(_holds_runs, files))


def _holds_runs(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            opening = file.read(_OPENING)
    except OSError:
        return False
    return (
        any(reader.recognises(path, opening) for reader in _READERS)
        or platypus.recognises(opening)
        or iohprofiler.lacks_data(path)
    )
