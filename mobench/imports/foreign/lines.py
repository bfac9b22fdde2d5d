"""Lines of values parted by spaces, as MOEA Framework and IOHprofiler write them."""

import codecs
import io
import math
from array import array
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from mobench.errors import InputError
from mobench.imports.blocks import Column
from mobench.indicators.points import Points


def lines_of(content: bytes) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, each with its number."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    with io.TextIOWrapper(
        io.BytesIO(content), "utf-16" if wide else "utf-8-sig", "replace"
    ) as file:
        for number, line in enumerate(file, start=1):
            if stripped := line.strip():
                yield number, stripped


def first_line(content: bytes) -> str:
    return next(lines_of(content), (0, ""))[1]


class Rows:
    """Gathers one set of points. A cell that is not scored may be anything, and is then NaN."""

    def __init__(self, path: Path, columns: Sequence[Column]) -> None:
        self.path, self.columns = path, tuple(columns)
        self._values = array("d")

    def add(self, line: int, cells: Sequence[str]) -> None:
        if len(cells) != len(self.columns):
            raise InputError(
                f"{self.path}: line {line} has {len(cells)} values where {len(self.columns)} "
                "belong; the file is cut short or damaged, so save it again"
            )
        for cell, column in zip(cells, self.columns, strict=True):
            value = _number(cell)
            if _is_wanting(column, value):
                raise InputError(
                    f"{self.path}: line {line} has {cell[:40]!r} for {column.name}; give a "
                    "finite number, or remove the line"
                )
            self._values.append(value)

    def values(self) -> Points:
        return np.array(self._values).reshape(-1, len(self.columns))


def _number(cell: str) -> float:
    try:
        return math.nan if "_" in cell else float(cell)
    except ValueError:
        return math.nan


def _is_wanting(column: Column, value: float) -> bool:
    if column.role == "objective":
        return not math.isfinite(value)
    return column.role in ("violation", "indicator") and math.isnan(value)
