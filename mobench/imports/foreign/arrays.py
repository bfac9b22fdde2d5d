"""Makes runs of the arrays in a NumPy or MATLAB file, by their names and shapes.

The objectives are `F` (or `objs`, `PopObj`, `objectives`), or the only array; `X` is ignored. A
point is infeasible if `CV` or `G` is above 0, `H` is over 1e-4 from 0, or `feasible` is false.
Numbered arrays and MATLAB's cells are a run each. With three axes, rows that are all NaN are
padding, and MATLAB's runs may be the first axis or the last. Two or three unnamed arrays of equal
length could be runs, or the X, F and G of one, and are refused.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mobench.errors import InputError
from mobench.imports.blocks import Block, Column
from mobench.indicators.points import Points

Array = NDArray[Any]

MOST_VALUES = 25_000_000
MOST_BYTES = 8 * MOST_VALUES
MOST_RUNS = 10_000

_MOST_OBJECTIVES = 20
_OBJECTIVES = ("f", "obj", "objs", "popobj", "objectives")
_VARIABLES = ("x", "dec", "decs", "popdec", "variables")
_INEQUALITIES = ("cv", "g", "con", "cons", "popcon", "violation", "constraint_violation")
_FEASIBLE = ("feasible", "feas")
_CONSTRAINTS = (*_INEQUALITIES, "h", *_FEASIBLE)
_EQUALITY_TOLERANCE = 1e-4  # pymoo's
_NUMBERED = re.compile(r"(.*?)[_-]?([0-9]{1,15})")
_DOUBTFUL = re.compile(r"(?i)(.+_)?(cv|constr|constraints?|violations?|feasible)(_.+)?")


def _limits(arrays: Mapping[str, Array]) -> list[str]:
    return [name for name in arrays if _stem(name) in _CONSTRAINTS]


def is_objectives(name: str) -> bool:
    return name.lower() in _OBJECTIVES


def is_essential(name: str) -> bool:
    """Whether scores could be wrong without this array."""
    return _stem(name) in (*_OBJECTIVES, *_CONSTRAINTS)


def too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: it declares over {MOST_VALUES:,} values, {MOST_BYTES // 10**6} MB or "
        f"{MOST_RUNS:,} runs; save only the final objectives, or a file a run"
    )


@dataclass(frozen=True)
class ArrayFile:
    path: Path
    format: str
    saving: str
    """How to save one run's objectives in this format."""
    has_pages: bool = False
    """Whether runs may lie along the last of three axes, as is usual in MATLAB."""

    def blocks(self, arrays: Mapping[str, Array], unread: tuple[str, ...] = ()) -> list[Block]:
        usable = {name: its for name, its in arrays.items() if _is_usable(name, its)}
        blocks, used = self._chosen(usable)
        ignored = [name for name in (*arrays, *unread) if name not in used]
        for name in ignored:
            if name in usable and _DOUBTFUL.fullmatch(name) and not used & set(_limits(usable)):
                raise self._fault(f"{name} may tell infeasible points; name it CV, or leave it out")
        listed = f"ignored arrays: {_listed(ignored)}"
        return [replace(its, remarks=its.remarks + (listed,) * bool(ignored)) for its in blocks]

    def _fault(self, cause: str) -> InputError:
        return InputError(
            f"{self.path}: {cause}; save the objectives with a row a point, as {self.saving}, "
            "and several runs as F1, F2 and so on"
        )

    def _chosen(self, arrays: Mapping[str, Array]) -> tuple[list[Block], set[str]]:
        named = [name for name in arrays if is_objectives(name)]
        others = [name for name in arrays if name.lower() not in (*_VARIABLES, *_CONSTRAINTS)]
        limits = {name: its for name, its in arrays.items() if _stem(name) in _CONSTRAINTS}
        if len(chosen := named or others) == 1 and chosen[0] not in limits:
            return self._runs(chosen[0], arrays[chosen[0]], limits), {*chosen, *limits}
        series = _series(arrays)
        stems = [stem for stem in series if stem in _OBJECTIVES]
        if not stems and sum(map(len, series.values())) >= len(others):
            stems = [stem for stem in series if stem not in (*_VARIABLES, *_CONSTRAINTS)]
        if named or len(stems) != 1:
            raise self._fault(
                f"nothing says which array holds the objectives ({_listed(list(arrays))})"
                if arrays
                else "it has no plain array of numbers"
            )
        names = series[stems[0]]
        if all(_is_vector(arrays[name]) for name in names.values()):
            table = self._side_by_side(stems[0], {name: arrays[name] for name in names.values()})
            return self._runs("", table, limits), {*names.values(), *limits}
        if shared := [name for name in limits if name.lower() in _CONSTRAINTS]:
            raise self._fault(f"nothing says which run {_listed(shared)} belongs to")
        return self._one_each(arrays, series, stems[0])

    def _side_by_side(self, stem: str, vectors: Mapping[str, Array]) -> Array:
        sizes = {its.size for its in vectors.values()}
        if stem not in _OBJECTIVES or len(sizes) > 1 or max(sizes) <= 3:
            raise self._fault(f"{_listed(list(vectors))} may be objectives, or runs of one point")
        columns = [self._numbers(name, its).ravel() for name, its in vectors.items()]
        return np.rec.fromarrays(columns, dtype=[(name, float) for name in vectors])

    def _one_each(
        self, arrays: Mapping[str, Array], series: Mapping[str, Mapping[int, str]], stem: str
    ) -> tuple[list[Block], set[str]]:
        names, blocks = series[stem], []
        shapes = [arrays[name].shape for name in names.values()]
        if stem == "arr" and len(shapes) <= 3 and len({shape[:1] for shape in shapes}) == 1:
            raise self._fault("its arrays have no names, and may be runs or the X and F of one")
        if len({shape[1:] for shape in shapes if all(shape)}) > 1 or len(max(shapes, key=len)) > 2:
            raise self._fault(
                f"the shapes of {_listed(list(names.values()))} are not those of runs"
            )
        used = set(names.values())
        for run, name in names.items():
            its = [series[kind][run] for kind in _CONSTRAINTS if run in series.get(kind, ())]
            (block,) = self._runs(name, arrays[name], {limit: arrays[limit] for limit in its})
            blocks.append(replace(block, run=run, remarks=("each array is a run", *block.remarks)))
            used.update(its)
        return blocks, used

    def _runs(self, name: str, array: Array, limits: Mapping[str, Array]) -> list[Block]:
        label = name or "the array"
        values, columns = self._table(name, array)
        remarks: tuple[str, ...] = ()
        if values.ndim == 1 and len(values) in (2, 3):
            values, remarks = values[None], (f"{label} has one axis, and is taken as one point",)
        if values.ndim not in (2, 3):
            raise self._fault(f"{label} has the shape {values.shape}, which is not that of points")
        axes = self._axes(label, values.shape)
        width = values.shape[axes[-1]]
        column = Column(None, "objective" if is_objectives(_stem(name)) else None)
        columns = columns or (column,) * width
        parts = [values.transpose(axes)]
        for limit, its in limits.items():
            if its.size:
                parts.append(self._violation(limit, its, values.shape, axes))
                columns += (Column(limit, "violation"),)
        table = np.concatenate(parts, axis=-1)
        if table.ndim == 2:
            return [self._block(label, table, width, columns, None, remarks)]
        remarks += (f"axis {axes[0] + 1} of {label}, whose shape is {values.shape}, counts runs",)
        return [
            self._block(label, its, width, columns, run, remarks)
            for run, its in enumerate(table, start=1)
        ]

    def _axes(self, label: str, shape: tuple[int, ...]) -> tuple[int, ...]:
        """Those of the runs, if any, the points and the objectives."""
        usual = 2 <= shape[-1] <= min(shape[-2], _MOST_OBJECTIVES)
        paged = len(shape) == 3 and 2 <= shape[1] <= min(shape[0], _MOST_OBJECTIVES)
        axes = (2, 0, 1) if paged and self.has_pages else tuple(range(len(shape)))
        if paged and usual == self.has_pages:
            raise self._fault(
                f"the runs of {label}, of shape {shape}, may be its first or last axis"
            )
        if shape[axes[-1]] > max(shape[axes[-2]], _MOST_OBJECTIVES):
            raise self._fault(f"{label} has the shape {shape}, and seems to have a column a point")
        if len(shape) == 3 and not all(shape):
            raise self._fault(f"{label} has the shape {shape}, and so no points")
        if (len(shape) == 3 and shape[axes[0]] > MOST_RUNS) or max(shape) > MOST_VALUES:
            raise too_large(self.path)
        return axes

    def _table(self, name: str, array: Array) -> tuple[Points, tuple[Column, ...]]:
        """The fields of a structured array are its columns."""
        if not array.dtype.names:
            return self._numbers(name or "the array", array), ()
        if array.ndim != 1:
            raise self._fault(f"an array with named fields has {array.ndim} axes, not one")
        parts, columns = [], list[Column]()
        for field in array.dtype.names:
            part = self._numbers(f"the field {field}", array[field])
            if part.ndim > 2 or (part.ndim == 2 and part.shape[1] > MOST_RUNS):
                raise self._fault(f"the field {field} has the shape {part.shape}")
            if field.lower() in _CONSTRAINTS and len(part):
                part = self._violation(field, part, (len(part), 1), (0, 1))
                columns.append(Column(field, "violation"))
            elif part.ndim == 2:
                columns += [_member(field, n + 1) for n in range(part.shape[1])]
            else:
                columns.append(Column(field))
            parts.append(part)
        return np.column_stack(parts), tuple(columns)

    def _numbers(self, label: str, array: Array) -> Points:
        if array.dtype.kind not in "biuf":
            raise self._fault(f"{label} holds {array.dtype.name} values, not real numbers")
        with np.errstate(all="ignore"):
            return np.asarray(array, dtype=float)

    def _violation(
        self, name: str, array: Array, shape: tuple[int, ...], axes: tuple[int, ...]
    ) -> Points:
        """One column, which is 0 for the points that meet these constraints."""
        values, points = self._numbers(name, array), tuple(shape[axis] for axis in axes[:-1])
        if values.ndim == len(shape) and values.transpose(axes).shape[:-1] == points:
            values = values.transpose(axes)
        elif len(points) == 1 and _is_vector(values) and points[0] in (1, values.size):
            values = values.reshape(points[0], -1)
        elif axes[0] == 0 and values.shape == points:
            values = values[..., None]
        else:
            raise self._fault(f"{name} has the shape {values.shape}, and the objectives {shape}")
        if _stem(name) in _FEASIBLE:
            values = np.where(values == 1, 0.0, 1.0)
        elif _stem(name) == "h":
            values = np.abs(values) - _EQUALITY_TOLERANCE
        worst: Points = np.nan_to_num(values, nan=1.0).max(axis=-1, keepdims=True, initial=0.0)
        return worst

    def _block(
        self,
        label: str,
        table: Points,
        width: int,
        columns: tuple[Column, ...],
        run: int | None,
        remarks: tuple[str, ...],
    ) -> Block:
        padding = np.isnan(table[:, :width]).all(axis=1)
        scored = [column.role in ("objective", None) for column in columns]
        feasible = ~table[:, [column.role == "violation" for column in columns]].any(axis=1)
        bad = ~np.isfinite(table[:, scored]).all(axis=1) & ~padding & feasible
        if bad.any():
            raise InputError(
                f"{self.path}: row {bad.argmax() + 1} of {label}{f' in run {run}' * bool(run)} "
                "has a value that is not finite; remove that point"
            )
        remarks += ("rows that are all NaN are padding, and are ignored",) * bool(padding.any())
        return Block(table[~padding], columns, self.format, run=run, remarks=remarks)


def _is_usable(name: str, array: Array) -> bool:
    """Settings and labels are often saved beside the results."""
    is_numeric = array.dtype.kind in "biuf" and array.size != 1
    return is_numeric or bool(array.dtype.names) or is_essential(name) or not name


def _is_vector(array: Array) -> bool:
    return not array.dtype.names and (array.ndim < 2 or (array.ndim == 2 and 1 in array.shape))


def _stem(name: str) -> str:
    match = _NUMBERED.fullmatch(name)
    return (match[1] if match else name).lower()


def _series(arrays: Mapping[str, Array]) -> dict[str, dict[int, str]]:
    """Names such as run1 and run2, by their stem and then their number."""
    series: dict[str, dict[int, str]] = defaultdict(dict)
    for name in arrays:
        if match := _NUMBERED.fullmatch(name):
            number = int(match[2])
            if series[match[1].lower()].setdefault(number, name) != name:
                return {}
    return {stem: dict(sorted(names.items())) for stem, names in series.items()}


def _member(field: str, number: int) -> Column:
    if is_objectives(field):
        return Column(f"f{number}", "objective")
    return Column(f"{field}{number}", "variable" if field.lower() in _VARIABLES else None)


def _listed(names: list[str]) -> str:
    return ", ".join(name[:40] for name in names[:6]) + ", ..." * (len(names) > 6)
