"""NumPy's .npy and .npz. Nothing is unpickled, and no size is believed before it is checked."""

import io
import math
import warnings
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from mobench.errors import InputError
from mobench.imports.blocks import Block
from mobench.imports.foreign import arrays
from mobench.imports.foreign.arrays import Array, ArrayFile

_SAVING = "numpy.savez(file, F=res.F)"
_LONGEST_HEADER = 10_000


def recognises(path: Path, opening: bytes) -> bool:
    if opening.startswith(b"PK"):
        first_name = opening[30 : 30 + int.from_bytes(opening[26:28], "little")]
        return first_name.endswith(b".npy") or path.suffix.lower() == ".npz"
    return opening.startswith(npy.MAGIC_PREFIX)


def read(path: Path, content: bytes) -> list[Block]:
    reader, is_archive = _Reader(path), content.startswith(b"PK")
    try:
        with warnings.catch_warnings(action="ignore"):
            found = (
                reader.archive(content) if is_archive else {"": reader.array(io.BytesIO(content))}
            )
    except InputError:
        raise
    except Exception:  # the parsers of zip, deflate and the header each have their own errors
        raise InputError(
            f"{path}: this NumPy file is cut short or damaged; save it again"
        ) from None
    plain = {name: its for name, its in found.items() if its is not None}
    pickled = tuple(name for name in found if name not in plain)
    has_objectives = any(map(arrays.is_objectives, plain))
    if pickled and (not has_objectives or any(map(arrays.is_essential, pickled))):
        raise InputError(
            f"{path}: {', '.join(pickled)[:80] or 'it'} holds Python objects (such as None, or "
            "runs of unequal size), and loading those can run code; save plain numbers, as "
            f"{_SAVING}, and several runs as F1, F2 and so on"
        )
    kind = "a NumPy archive" if is_archive else "a NumPy array"
    return ArrayFile(path, kind, _SAVING).blocks(plain, pickled)


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path, self._bytes_left = path, arrays.MOST_BYTES

    def archive(self, content: bytes) -> dict[str, Array | None]:
        found = {}
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if len(archive.infolist()) > arrays.MOST_RUNS:
                raise arrays.too_large(self._path)
            for member in archive.infolist():
                # Other methods, which NumPy does not write, unpack with no bound on memory.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError(member.compress_type)
                with archive.open(member) as file:
                    found[member.filename.removesuffix(".npy")] = self.array(file)
        return found

    def array(self, file: IO[bytes]) -> Array | None:
        """None for an array of objects."""
        shape, is_fortran, dtype = _header(file)
        if dtype.hasobject:
            return None
        if min(shape, default=0) < 0:
            raise ValueError(shape)
        size = math.prod(shape) * dtype.itemsize
        self._bytes_left -= math.prod(max(n, 1) for n in shape) * _size_as_floats(dtype)
        if self._bytes_left < 0:
            raise arrays.too_large(self._path)
        data = file.read(size)
        if file.read(1):
            raise InputError(
                f"{self._path}: more follows its first array; save several with numpy.savez"
            )
        return np.frombuffer(data, dtype).reshape(shape, order="F" if is_fortran else "C")


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    major, _ = npy.read_magic(file)
    length = int.from_bytes(file.read({1: 2, 2: 4, 3: 4}[major]), "little")
    if length > _LONGEST_HEADER:
        raise ValueError(length)
    # Version 3 is version 2 in UTF-8, and has no public reader. Escapes make it version 2.
    text = file.read(length).decode("utf-8" if major == 3 else "latin-1")
    header = text.encode("latin-1", "backslashreplace")
    return npy.read_array_header_2_0(io.BytesIO(len(header).to_bytes(4, "little") + header))


def _size_as_floats(dtype: np.dtype[Any]) -> int:
    fields = [dtype[name] for name in dtype.names or ()]
    return max(8, dtype.itemsize, sum(8 * math.prod(field.shape) for field in fields))
