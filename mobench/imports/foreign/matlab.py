"""MATLAB's .mat files of plain arrays.

SciPy believes a file's types and sizes, and a damaged one can crash it or exhaust memory. So
each variable is checked here first, and SciPy is given only those that pass.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mobench.errors import InputError
from mobench.imports.blocks import Block
from mobench.imports.foreign import arrays
from mobench.imports.foreign.arrays import Array, ArrayFile

_SAVING = "save('front.mat', 'F', '-v7')"
_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_ITEM_SIZES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_CELL, _OPAQUE, _NUMERIC, _COMPLEX = 1, 17, range(6, 16), 0x800


class _Element(NamedTuple):
    kind: int
    data: memoryview


def recognises(path: Path, opening: bytes) -> bool:
    if opening.startswith((b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file")):
        return True
    # Version 4 has no signature, and begins with a small number.
    return path.suffix.lower() == ".mat" and (b"\0\0" in opening[:4] or b"HDF" in opening[:4])


def read(path: Path, content: bytes) -> list[Block]:
    if not content.startswith(b"MATLAB 5.0"):
        version = "7.3 (HDF5)" if content.startswith((b"MATLAB 7.3", b"\x89HDF")) else "4"
        raise InputError(
            f"{path}: mobench does not read MATLAB files of version {version}; load it in MATLAB, "
            f"and save the objectives with {_SAVING}"
        )
    try:
        found, unread = _Reader(path, content).variables()
    except InputError:
        raise
    except Exception:  # zlib, struct and SciPy each have their own errors
        raise InputError(
            f"{path}: this MATLAB file is cut short or damaged; save it again"
        ) from None
    if not any(map(arrays.is_objectives, found)) and "result" in unread and "metric" in unread:
        name = path.name.replace("'", "''")
        raise InputError(
            f"{path}: this is PlatEMO's file of objects, which only MATLAB can open; with PlatEMO "
            f"on the path, export it with: load('{name}'); F = result{{end}}.best.objs; {_SAVING}"
        )
    if unread and (not found or any(map(arrays.is_essential, unread))):
        raise InputError(
            f"{path}: it holds structs, objects or other values that are not plain real arrays "
            f"({', '.join(unread)[:80]}); put the objectives in a matrix F, and {_SAVING}"
        )
    return ArrayFile(path, "a MATLAB file", _SAVING, has_pages=True).blocks(found, unread)


class _Reader:
    def __init__(self, path: Path, content: bytes) -> None:
        self._path, self._content = path, content
        self._order = {b"IM": "<", b"MI": ">"}[content[_HEADER - 2 : _HEADER]]
        self._bytes_left, self._values_left = arrays.MOST_BYTES, arrays.MOST_VALUES
        self._arrays_left = arrays.MOST_RUNS

    def variables(self) -> tuple[dict[str, Array], tuple[str, ...]]:
        """The plain arrays, with a cell array's as name_1, name_2 and so on, and the others."""
        found, unread = dict[str, Array](), []
        for stored in self._elements(memoryview(self._content)[_HEADER:]):
            matrix = self._unpacked(stored)
            name, is_plain = self._checked(matrix)
            if name and is_plain:
                found |= self._loaded(name, matrix)
            elif name:
                unread.append(name)
        return found, tuple(unread)

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        while data:
            kind, size = struct.unpack_from(f"{self._order}II", data)
            if kind >> 16:  # up to four bytes are kept in the tag itself
                kind, size, start, end = kind & 0xFFFF, kind >> 16, 4, 8
            else:
                start, end = 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if start + size > min(end, len(data)):
                raise ValueError(size)
            yield _Element(kind, data[start : start + size])
            data = data[end:]

    def _unpacked(self, element: _Element) -> _Element:
        if element.kind != _COMPRESSED:
            return element
        stream = zlib.decompressobj()
        data = stream.decompress(element.data, self._bytes_left + 1)
        self._bytes_left -= len(data)
        if self._bytes_left < 0:
            raise arrays.too_large(self._path)
        if not stream.eof:
            raise EOFError
        return next(self._elements(memoryview(data)))

    def _checked(self, matrix: _Element, is_inner: bool = False) -> tuple[str, bool]:
        """Its name, and whether it is an array of real numbers or a cell array of such."""
        self._arrays_left -= 1
        if self._arrays_left < 0:
            raise arrays.too_large(self._path)
        if matrix.kind != _MATRIX:
            raise ValueError(matrix.kind)
        if not matrix.data:
            return "", True
        parts = self._elements(matrix.data)
        flags, _ = struct.unpack(f"{self._order}II", next(parts).data)
        if flags & 0xFF == _OPAQUE:
            return bytes(next(parts).data).decode("latin-1"), False
        axes, name = next(parts).data, bytes(next(parts).data).decode("latin-1")
        shape = struct.unpack(f"{self._order}{min(len(axes) // 4, 32)}I", axes)
        if flags & 0xFF == _CELL and not is_inner:
            plain = [self._checked(part, is_inner=True)[1] for part in parts]
            if len(plain) != math.prod(shape):
                raise ValueError(shape)
            return name, all(plain) and sum(n > 1 for n in shape) <= 1
        if flags & 0xFF not in _NUMERIC or flags & _COMPLEX:
            return name, False
        self._check_numbers(shape, next(parts))
        if next(parts, None):
            raise ValueError(name)
        return name, True

    def _check_numbers(self, shape: tuple[int, ...], numbers: _Element) -> None:
        if len(numbers.data) != math.prod(shape) * _ITEM_SIZES[numbers.kind]:
            raise ValueError(shape)
        self._values_left -= math.prod(max(n, 1) for n in shape)
        if self._values_left < 0:
            raise arrays.too_large(self._path)

    def _loaded(self, name: str, matrix: _Element) -> dict[str, Array]:
        from scipy.io import loadmat

        tag = struct.pack(f"{self._order}II", _MATRIX, len(matrix.data))
        with warnings.catch_warnings(action="ignore"):
            array = loadmat(io.BytesIO(self._content[:_HEADER] + tag + matrix.data))[name]
        if array.dtype.hasobject:
            return {f"{name}_{n}": its for n, its in enumerate(array.ravel(), start=1)}
        return {name: array}
