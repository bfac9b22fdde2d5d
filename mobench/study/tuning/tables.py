"""Reads an algorithm's `tune`, or its class's `ranges`, and checks it against the parameters."""

import inspect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from pymoo.core.problem import Problem

from mobench.errors import InputError
from mobench.search.parameters import check_call, parameter_defaults
from mobench.study import parameter_tables
from mobench.study.spec import at
from mobench.study.tuning.ranges import Interval, Range, flattened, range_of
from mobench.study.tuning.space import Space

_MOST_CORNERS = 3**7


def space_of(
    tune: Any,
    factory: type,
    written: Mapping[str, Any],
    params: Mapping[str, Any],
    folder: Path,
    problems: Sequence[Problem],
) -> tuple[Space, list[str]]:
    """With the reason for each of the class's ranges that had to be left out.

    `written` are the `params` with their operators still as tables.
    """
    kinds = {(type(problem), problem.n_obj): problem for problem in problems}
    space = Space(factory, params, {}, {}, list(kinds.values()))
    if tune is not True:
        space = _with_ranges(space, dict(flattened(tune)), written, folder)
        for name in space.ranges:
            if reason := _lacks_unit(space, name):
                raise InputError(f"{name}: {reason}")
        _check_buildable(space)
        return space, []
    if not getattr(factory, "ranges", None):
        raise InputError(
            f"{factory.__name__} declares no ranges; give them here, as "
            "tune = { parameter = { low = 0.1, high = 0.9 }, another = [choice, ...] }"
        )
    with at(f"{factory.__name__}.ranges"):
        space = _with_ranges(space, dict(_declared(factory, written)), written, folder)
    return _without_refused(space)


def _declared(factory: Any, written: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Less what `params` fixes, and what a subclass's constructor no longer takes."""
    is_inherited = "ranges" not in vars(factory)
    for name, given in flattened(factory.ranges):
        head, _, key = name.partition(".")
        if key:
            table = written.get(head)
            is_open = _is_table(table) and key not in written[head].get("params", {})
        else:
            is_open = name not in written
        if is_open and (head in parameter_defaults(factory) or not is_inherited):
            yield name, given


def _is_table(value: object) -> bool:
    return isinstance(value, dict) and "name" in value


def _with_ranges(
    space: Space, table: Mapping[str, Any], written: Mapping[str, Any], folder: Path
) -> Space:
    ranges, operators = {}, {}
    for name, given in sorted(table.items()):
        operator, _, key = name.rpartition(".")
        check_call(space.factory, [operator or key])
        with at(name):
            owner, fixed = space.factory, space.params
            if operator:
                owner, fixed = operators[operator] = _operator(space, operator, written, folder)
                check_call(owner, [key])
            if key in fixed:
                raise InputError("params or grid fixes it too; keep one")
            ranges[name] = range_of(given, folder, _is_real(owner, key))
    return replace(space, ranges={name: ranges[name] for name in table}, operators=operators)


def _operator(
    space: Space, name: str, written: Mapping[str, Any], folder: Path
) -> tuple[type, Mapping[str, Any]]:
    if not _is_table(written.get(name)) or isinstance(space.params[name], dict):
        raise InputError(
            f'name the operator\'s class in params, as {name} = {{ name = "module.Class" }}'
        )
    fixed = parameter_tables.resolve(written[name].get("params", {}), folder)
    return type(space.params[name]), fixed


def _is_real(factory: type, name: str) -> bool:
    for base in factory.__mro__[:-1]:
        parameters = inspect.signature(vars(base).get("__init__", lambda: None)).parameters
        if name in parameters:
            stated = str(parameters[name].annotation)
            return isinstance(parameters[name].default, float) or (
                "float" in stated and "int" not in stated
            )
    return False


def _lacks_unit(space: Space, name: str) -> str | None:
    if (other := space.ranges[name].times) is None:
        return None
    if other in space.ranges:
        unit: Range = space.ranges[other]
        is_number = isinstance(unit, Interval) and unit.times is None
    else:
        is_number = "." not in other and type(space.declared(other)) in (int, float)
    return None if is_number else f"{other} needs a number in params, or a plain range of its own"


def _check_buildable(space: Space) -> None:
    for name in space.ranges:
        if (reason := _always_refused(space, name)) and not _may_be_built(space):
            raise InputError(f"{name}: {space.factory.__name__} refuses this range: {reason}")


def _may_be_built(space: Space) -> bool:
    """A range that the defaults rule out may still go with the ends of the other ranges."""
    corners = product(*(its.samples for its in space.ranges.values()))
    return any(
        tried >= _MOST_CORNERS
        or not space.refusal(space.setting(dict(zip(space.ranges, values, strict=True))))
        for tried, values in enumerate(corners)
    )


def _without_refused(space: Space) -> tuple[Space, list[str]]:
    """A subclass, or a value in `params`, may rule out one of the class's ranges altogether."""
    left_out = []
    for name in sorted(space.ranges, key=lambda name: bool(space.ranges[name].times)):
        if reason := _lacks_unit(space, name) or _always_refused(space, name):
            left_out.append(f"{name} ({reason})")
            space = replace(space, ranges={k: its for k, its in space.ranges.items() if k != name})
    if not space.ranges:
        why = "; ".join(left_out) or "params fixes them all, or its constructor takes none"
        raise InputError(f"none of the ranges of {space.factory.__name__} is left to tune: {why}")
    return space, left_out


def _always_refused(space: Space, name: str) -> str | None:
    its, reason = space.ranges[name], None
    unit = {key: other.middle for key, other in space.ranges.items() if key == its.times}
    for value in its.samples:
        if not (reason := space.refusal({**space.defaults, **space.setting(unit | {name: value})})):
            break
    return reason
