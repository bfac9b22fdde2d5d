"""The values that tuning may give a parameter, as a `tune` table or a class's `ranges` has them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from mobench.errors import InputError, unknown
from mobench.study import grid_labels, parameter_tables
from mobench.study.spec import at

_KEYS = ("low", "high", "log", "times")
_MOST_WHOLE = 10**15
"""Optuna draws whole numbers as floats."""
_FORM = "write a range as { low = 0.1, high = 0.9 }, or a list of choices"


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    log: bool = False
    times: str | None = None
    """Another parameter, of whose value the bounds are multiples."""

    @property
    def is_whole(self) -> bool:
        return isinstance(self.low, int)

    @property
    def middle(self) -> float:
        low, high = self.low, self.high
        return self.nearest(math.sqrt(low) * math.sqrt(high) if self.log else (low + high) / 2)

    @property
    def samples(self) -> list[float]:
        return [self.middle, self.low, self.high]

    def nearest(self, value: float) -> float:
        """Within the bounds, and to a hundredth of their distance or better, so as to be read."""
        value, span = min(max(value, self.low), self.high), self.high - self.low
        if self.is_whole:
            return round(value)
        decimals = 2 - math.floor(math.log10(min(span, value) if self.log else span))
        return min(max(round(float(value), decimals), self.low), self.high)

    @property
    def plain(self) -> dict[str, Any]:
        return {key: its for key, its in vars(self).items() if its or key in ("low", "high")}


@dataclass(frozen=True, eq=False)
class Choices:
    """A draw is a place among them."""

    values: list[Any]
    plain: list[Any]
    """As the report shows them."""
    middle = 0
    times = None

    @property
    def samples(self) -> list[float]:
        return list(range(len(self.values)))


Range = Interval | Choices


def flattened(table: Any) -> Iterator[tuple[str, Any]]:
    """TOML reads `crossover.eta = ...` as a table within a table."""
    if not isinstance(table, Mapping):
        raise InputError(f"must be a table of parameters, not {table!r:.60}")
    for name, given in table.items():
        if isinstance(given, Mapping) and given and all(map(_is_range, given.values())):
            yield from ((f"{name}.{key}", its) for key, its in given.items())
        else:
            yield str(name), given


def _is_range(given: object) -> bool:
    return isinstance(given, Mapping | list | tuple | range | np.ndarray)


def range_of(given: Any, folder: Path, is_real: bool) -> Range:
    """Whole bounds mean whole numbers, unless the parameter `is_real` by its signature."""
    if not _is_range(given):
        raise InputError(f"{given!r:.60} is one value, which belongs in params; {_FORM}")
    if isinstance(given, Mapping):
        return _interval(given, is_real)
    if isinstance(given, tuple) and len(given) == 2 and all(map(_is_number, given)):
        raise InputError(f"{given!r:.60} may be two bounds or two choices; {_FORM}")
    return _choices(given.tolist() if isinstance(given, np.ndarray) else list(given), folder)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _interval(given: Mapping[str, Any], is_real: bool) -> Interval:
    for key in (key for key in given if key not in _KEYS):
        raise InputError(unknown("key", key, _KEYS))
    low, high = (_bound(given, key) for key in ("low", "high"))
    log, times = given.get("log", False), given.get("times")
    if not isinstance(log, bool):
        raise InputError(f"log must be true or false, not {log!r:.60}")
    if not isinstance(times, str | None):
        raise InputError(f"times must name another parameter, not {times!r:.60}")
    if low >= high:
        raise InputError(f"low is {low} and high is {high}; low must be the less")
    if log and low <= 0:
        raise InputError(f"low is {low}; with log = true it must be above 0")
    whole = isinstance(low, Integral) and isinstance(high, Integral) and not (is_real or times)
    if whole and max(-low, high) > _MOST_WHOLE:
        raise InputError(f"whole bounds must lie within {_MOST_WHOLE:.0e} of 0")
    kind = int if whole else float
    return Interval(kind(low), kind(high), log, times)


def _bound(given: Mapping[str, Any], key: str) -> Any:
    if key not in given:
        raise InputError(f"{key} is missing; {_FORM}")
    bound: Any = given[key]
    if not _is_number(bound) or not abs(bound) < 1e300:
        raise InputError(f"{key} must be a finite number, not {bound!r:.60}")
    return bound


def _choices(given: list[Any], folder: Path) -> Choices:
    if not given:
        raise InputError(f"the list is empty; {_FORM}")
    values = []
    for place, choice in enumerate(given):
        with at(place):
            choice = choice.item() if isinstance(choice, np.generic) else choice
            values.append(parameter_tables.resolve(choice, folder))
    texts = [text[1:] for text in grid_labels.settings({"": values})[""]]
    for text in (text for text in texts if texts.count(text) > 1):
        raise InputError(f"{text} stands twice; keep one")
    return Choices(values, [v if is_scalar(v) else t for v, t in zip(values, texts, strict=True)])


def is_scalar(value: object) -> bool:
    return isinstance(value, bool | int | float | str | None)
