"""The one shape that every format is given: columns with any names, and rows below them."""

import itertools
import math
import re
from abc import ABC, abstractmethod
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.errors import InputError
from mobench.imports.blocks import Block, Column
from mobench.indicators.points import Points
from mobench.tables import Cell, Numbers, Row, Sheet, text

Codes = NDArray[np.int64]
_DIGIT = re.compile(r"\d")


class Labels(NamedTuple):
    texts: list[str]
    """Each once, in order of appearance."""
    codes: Codes
    """Each row's place in `texts`."""


@dataclass(eq=False, kw_only=True)
class Grid(ABC):
    path: Path
    columns: tuple[Column, ...]
    """A name is None if there is no header, and "" if the header is empty there."""
    format: str
    named: tuple[str | None, str | None, int | None] = (None, None, None)
    """The algorithm, problem and run, if the format tells them."""
    fixed: bool = False
    """Whether the format has nothing but objectives in its bare columns."""
    remarks: tuple[str, ...] = ()
    lines: Counter[str] = field(default_factory=Counter)
    """The lines that are not rows, counted by their role."""

    @abstractmethod
    def numbers(self, places: Sequence[int]) -> Points:
        """These columns, with NaN where there is no number."""

    @abstractmethod
    def labels(self, place: int) -> Labels: ...

    @abstractmethod
    def fault(self, row: int, message: str) -> InputError: ...

    @abstractmethod
    def bad_number(self, row: int, place: int) -> InputError: ...

    def sets(self) -> Codes | None:
        """Each row's set from 1, if blank lines part several."""
        return None

    def filled(self, place: int) -> NDArray[np.bool_]:
        return ~np.isnan(self.numbers([place])[:, 0])

    def title(self, place: int) -> str:
        return self.columns[place].name or str(place + 1)


@dataclass(eq=False, kw_only=True)
class ArrayGrid(Grid):
    values: Points

    @classmethod
    def of(cls, path: Path, block: Block) -> "ArrayGrid":
        return cls(
            path=path,
            columns=block.columns,
            format=block.format,
            named=(block.algorithm, block.problem, block.run),
            remarks=block.remarks,
            values=block.values.reshape(len(block.values), len(block.columns)),
        )

    def numbers(self, places: Sequence[int]) -> Points:
        return self.values[:, list(places)].astype(float, copy=False)

    def labels(self, place: int) -> Labels:
        return _labels(map(text, self.numbers([place])[:, 0].tolist()))

    def fault(self, row: int, message: str) -> InputError:
        return InputError(f"{self.path}: row {row + 1} {message}")

    def bad_number(self, row: int, place: int) -> InputError:
        value = self.values[row, place]
        return self.fault(row, f"has {value} in column {self.title(place)}; give a finite number")


@dataclass(eq=False, kw_only=True)
class SheetGrid(Grid):
    """Streams the rows into arrays, and reads them again to word a fault."""

    body: Sheet
    parted: bool = False
    """Whether a blank line or a comment ends a run."""
    _read: dict[int, Points] = field(default_factory=dict)
    _labelled: dict[int, Labels] = field(default_factory=dict)
    _gaps: list[int] = field(default_factory=list)
    _size: int = 0

    def numbers(self, places: Sequence[int]) -> Points:
        if new := [place for place in dict.fromkeys(places) if place not in self._read]:
            values = self._values(new, commas=False)
            if values is None:
                values = self._values(new, commas=True)
            assert values is not None
            self._read.update(zip(new, values.T, strict=True))
        return np.column_stack([self._read[place] for place in places])

    def labels(self, place: int) -> Labels:
        if place not in self._labelled:
            self._labelled[place] = _labels(text(row.cell(place)) for row in self._rows())
        return self._labelled[place]

    def filled(self, place: int) -> NDArray[np.bool_]:
        return np.fromiter((row.cell(place) != "" for row in self.body), dtype=bool)

    def sets(self) -> Codes | None:
        if self.parted and not self._size:
            self.numbers([0])
        if not (self.parted and self._gaps):
            return None
        return np.searchsorted(self._gaps, np.arange(self._size), side="right") + 1

    def fault(self, row: int, message: str) -> InputError:
        return InputError(f"{self.body}: line {self._row(row).line} {message}")

    def bad_number(self, row: int, place: int) -> InputError:
        its, header = self._row(row), self.columns[place].name or ""
        error = self.body.error(its, place, header, "give a finite number")
        return _by_line(error, its)

    def _row(self, row: int) -> Row:
        return next(itertools.islice(self.body, row, None))

    def _rows(self) -> Iterator[Row]:
        width, bare = len(self.columns), self.columns[0].name is None
        gaps, last, size = [], 0, 0
        for size, row in enumerate(self.body, start=1):
            if (count := len(row.cells)) > width or (bare and count < width):
                others = f", but others have {width}" if bare else f" for {width} headers"
                values = f"{count} value{'s' * (count != 1)}{others}"
                raise self.fault(size - 1, f"has {values}; give one value a column")
            if self.parted and last and row.line > last + 1:
                gaps.append(size - 1)
            last = row.line
            yield row
        self._gaps, self._size = gaps, size

    def _values(self, places: list[int], commas: bool) -> Points | None:
        """Programs write no marks between thousands, so without a comma a point is decimal.

        None, if there are commas after all.
        """
        numbers, values = Numbers(self.body, places, None if commas else "point"), array("d")
        for row in self._rows():
            for place in places:
                value = _simple(cell := row.cell(place))
                if value is None and not commas and "," in str(cell):
                    return None
                if value is None or (commas and math.isfinite(value)):
                    value = self._spelled(numbers, row, place)
                values.append(value)
        return np.frombuffer(values).reshape(-1, len(places))

    def _spelled(self, numbers: Numbers, row: Row, place: int) -> float:
        if not _DIGIT.search(str(row.cell(place))):
            return math.nan
        try:
            return numbers.read(row, place, self.columns[place].name or "")
        except InputError as error:
            if "that may be" in str(error):
                raise _by_line(error, row) from None
            return math.nan


def _simple(cell: Cell) -> float | None:
    try:
        return None if isinstance(cell, str) and "_" in cell else float(cell)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None


def _by_line(error: InputError, row: Row) -> InputError:
    return InputError(str(error).replace(f": row {row.line},", f": line {row.line},"))


def _labels(cells: Iterator[str]) -> Labels:
    seen: dict[str, int] = {}
    codes = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), dtype=np.int64)
    return Labels(list(seen), codes)


def grouped(columns: Sequence[NDArray[np.generic]], size: int) -> Codes:
    """One number for each combination of values, in order of appearance."""
    codes = np.zeros(size, dtype=np.int64)
    for column in columns:
        values, own = np.unique(column, return_inverse=True)
        combined = codes * len(values) + own
        _, first, codes = np.unique(combined, return_index=True, return_inverse=True)
        codes = np.argsort(np.argsort(first))[codes]
    return codes
