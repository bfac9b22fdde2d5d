"""An instance of parallel-machine scheduling, checked where it is constructed."""

import copy
import math
from collections import Counter
from collections.abc import Sequence
from numbers import Real
from typing import Any, Self

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.problems.parallel_machines.formats.limits import LARGEST_NUMBER, check_size
from mobench.search import parameters


class Instance:
    """Jobs for parallel machines. The arguments are the keys of the JSON format.

    `processing`, `setup` and `initial_setup` are kept with a leading axis for the machine, of
    length 1 where all machines share them.
    """

    def __init__(
        self,
        *,
        machines: int,
        processing: Any,
        name: str = "instance",
        release: Any = None,
        due: Any = None,
        weight: Any = None,
        jobs: Sequence[str] | None = None,
        family: Any = None,
        setup: Any = None,
        initial_setup: Any = None,
        setup_before_release: bool = True,
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"name must be some text, not {name!r}")
        self.name = name
        self.machines = parameters.count("machines", machines)
        check_size(jobs=_shape("processing", processing)[-1], machines=self.machines)
        self.setup_before_release = parameters.flag("setup_before_release", setup_before_release)
        self.processing = self._by_machine("processing", processing, depth=1)
        n = self.n_jobs = self.processing.shape[1]
        self.release = np.zeros(n) if release is None else self._by_job("release", release)
        self.due = None if due is None else self._by_job("due", due)
        self.weight = np.ones(n) if weight is None else self._by_job("weight", weight)
        self.jobs = None if jobs is None else _job_names(jobs, n)
        self._read_setups(family, setup, initial_setup)

    @property
    def identical(self) -> bool:
        """Whether all machines share their processing and setup times."""
        return len(self.processing) == len(self.setup) == len(self.initial_setup) == 1

    def with_due(self, due: Sequence[float] | Floats | None) -> Self:
        """A copy with these due dates. That of a job which is overdue at the start is negative."""
        other = copy.copy(self)
        other.due = None if due is None else np.copysign(self._by_job("due", np.abs(due)), due)
        return other

    def _by_job(self, field: str, value: Any) -> Floats:
        array = _numbers(field, value)
        if array.shape != (self.n_jobs,):
            raise InputError(
                f"{field} has {_size(array.shape)} values; "
                f"give one for each of the {self.n_jobs} jobs"
            )
        return array

    def _by_machine(self, field: str, value: Any, depth: int) -> Floats:
        array = _numbers(field, value)
        if array.ndim == depth:
            return array[None]
        if array.ndim != depth + 1 or len(array) != self.machines:
            one = "list" if depth == 1 else "matrix"
            raise InputError(
                f"{field} has {_size(array.shape)} values; give one {one} for all machines, "
                f"or one for each of the {self.machines} machines"
            )
        return array

    def _read_setups(self, family: Any, setup: Any, initial_setup: Any) -> None:
        between = None if setup is None else self._by_machine("setup", setup, depth=2)
        initial = None
        if initial_setup is not None:
            initial = self._by_machine("initial_setup", initial_setup, depth=1)
        indices = np.arange(self.n_jobs) if family is None else self._by_job("family", family)
        sizes = [array.shape[1] for array in (between, initial) if array is not None]
        g = self.n_jobs if family is None else next(iter(sizes), int(indices.max()) + 1)
        each = "job" if family is None else "family"
        for field, array in (("setup", between), ("initial_setup", initial)):
            if array is not None and set(array.shape[1:]) != {g}:
                raise InputError(
                    f"{field} has {_size(array.shape[1:])} values; "
                    f"give {_size((g,) * (array.ndim - 1))}, by {each}"
                )
        wrong = np.flatnonzero((indices != np.floor(indices)) | (indices >= g))
        if len(wrong):
            raise InputError(
                f"family[{wrong[0]}] is {indices[wrong[0]]:g}; "
                f"families are whole numbers from 0 to {g - 1}"
            )
        if not sizes:  # without setups, families make no difference
            indices, g = np.zeros(self.n_jobs), 1
        check_size(setups=g * g)
        self.family = indices.astype(np.int64)
        self.setup = np.zeros((1, g, g)) if between is None else between
        self.initial_setup = np.zeros((1, g)) if initial is None else initial


def _size(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape))


def _shape(field: str, value: Any) -> list[int]:
    """The lengths of a nested list, by its first entries."""
    if not (isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)):
        raise InputError(f"{field} must be a list, not {value!r:.40}")
    shape: list[int] = []
    first = value
    while isinstance(first, list | tuple | np.ndarray) and len(shape) < 3:
        if len(first) == 0:
            raise InputError(f"{field}{'[0]' * len(shape)} is empty; give at least one number")
        shape.append(len(first))
        first = first[0]
    return shape


def _numbers(field: str, value: Any) -> Floats:
    """A rectangular array of finite numbers, none negative."""
    shape = _shape(field, value)
    check_size(setups=math.prod(shape) if field == "setup" else 0)
    numeric = isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.ndim <= 3
    if not (numeric and value.min() >= 0 and value.max() <= LARGEST_NUMBER):
        listed = value.tolist() if isinstance(value, np.ndarray) else value
        _check_nested(field, listed, shape, field)
    return np.abs(np.array(value, dtype=np.float64))  # turns -0.0 into 0.0


def _check_nested(place: str, value: Any, shape: list[int], model: str) -> None:
    if not isinstance(value, list | tuple | np.ndarray):
        raise InputError(f"{place} is {value!r:.40}, but {model} is a list; make all rows alike")
    if len(value) != shape[0]:
        raise InputError(
            f"{place} has {len(value)} entries, but {model} has {shape[0]}; make all rows as long"
        )
    for index, item in enumerate(value):
        if len(shape) > 1:
            _check_nested(f"{place}[{index}]", item, shape[1:], f"{model}[0]")
        elif not (_is_number(item) and 0 <= item <= LARGEST_NUMBER):
            raise InputError(
                f"{place}[{index}] is {item!r:.40}; "
                f"give a finite number from 0 to {LARGEST_NUMBER:g}"
            )


def _is_number(item: object) -> bool:
    return type(item) in (int, float) or (isinstance(item, Real) and not isinstance(item, bool))


def _job_names(jobs: Any, n: int) -> tuple[str, ...]:
    if not isinstance(jobs, list | tuple | np.ndarray) or len(jobs) != n:
        raise InputError(f"jobs must be a list with a name for each of the {n} jobs")
    for index, name in enumerate(jobs):
        if not isinstance(name, str | int | np.integer) or isinstance(name, bool) or name == "":
            raise InputError(f"jobs[{index}] is {name!r:.40}; give a name, as text")
    names = tuple(map(str, jobs))
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"jobs has the name {name!r} {times} times; give each job its own")
    return names
