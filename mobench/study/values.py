"""The kinds of value that the keys of a study file take."""

from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field
from pydantic import BeforeValidator as Before
from pydantic import PlainValidator as Plain

from mobench.store.records import ReferencePoint

MOST_RUNS = 1_000_000
"""In a whole study."""

LEAST_TUNING_RUNS = 16
"""Four settings in a heat, a final of two, and two pairs of runs to measure the gain."""

HIGHEST_LEVEL = 10
"""A scaled reference point further out was surely meant in the objectives' own units."""


def _whole(value: object) -> object:
    if isinstance(value, Integral) and not isinstance(value, bool):  # NumPy's too
        return int(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value  # such as 5e4


def _listed(value: object) -> object:
    return list(value) if isinstance(value, tuple) else value


def _one_line(text: str) -> str:
    if not text.strip() or any(character < " " for character in text):
        raise ValueError(f"must be one line of text, not {text!r}")
    return text.strip()


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e100


def _reference_point(value: Any) -> ReferencePoint:
    if isinstance(value, dict) and value and all(map(_is_number, value.values())):
        return {name: float(number) for name, number in value.items()}
    several = isinstance(value, list | tuple)
    levels = value if several else [value]
    if levels and all(map(_is_number, levels)):
        return tuple(map(float, levels)) if several else float(value)
    raise ValueError(not_a_level(value))


def not_a_level(value: object) -> str:
    return (
        f"{value!r:.60} is not a scaled level above 0 and up to {HIGHEST_LEVEL}, such as 1.1, or "
        "a list of them; in the objectives' own units, write { objective = value, ... }"
    )


def _sources(value: Any) -> str | dict[str, str]:
    if isinstance(value, str | Path):
        return _one_line(str(value))
    if isinstance(value, dict) and value and all(isinstance(v, str | Path) for v in value.values()):
        return {label: _one_line(str(path)) for label, path in value.items()}
    raise ValueError('give a path, or one a problem as { label = "path" }')


def _name(value: Any) -> Any:
    """A class or an instance is checked where its kind is known."""
    if isinstance(value, bool | int | float | list | dict):
        raise ValueError(f"must be a name, a class or an instance, not {value!r:.60}")
    return _one_line(value) if isinstance(value, str) else value


def _indicator(value: Any) -> Any:
    if not (isinstance(value, str) or callable(value)):
        raise ValueError(f"must be a name or a function, not {value!r:.60}")
    return _one_line(value) if isinstance(value, str) else value


def _tune(value: Any) -> Any:
    if not (isinstance(value, bool) or (isinstance(value, Mapping) and value)):
        raise ValueError(f"must be true or a table of ranges, not {value!r:.60}")
    return value


def _enough_to_tune(runs: int) -> int:
    if runs < LEAST_TUNING_RUNS:
        raise ValueError(f"{runs} cannot compare settings; give at least {LEAST_TUNING_RUNS}")
    if runs > MOST_RUNS:
        raise ValueError(f"at most {MOST_RUNS:,} are supported")
    return runs


def _paths(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else _listed(value)


def budget_tables(given: Any) -> list[Any]:
    """One for each budget, from a table that may list its amounts, or from a list of such."""
    tables: list[Any] = []
    for table in given if isinstance(given, list | tuple) else [given]:
        if not isinstance(table, dict) or not any(map(_is_several, table.values())):
            tables.append(table)
        elif table.keys() == {"evaluations", "seconds"}:
            raise ValueError(
                "give either evaluations or seconds; to have both, write "
                "budget = [{ evaluations = [...] }, { seconds = [...] }]"
            )
        else:
            key = next(key for key in table if _is_several(table[key]))
            if not len(amounts := table[key]):
                raise ValueError(f"{key} lists no budget")
            listed = amounts.tolist() if hasattr(amounts, "tolist") else amounts
            tables += [table | {key: amount} for amount in listed]
    return tables


def _is_several(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


Whole, Listed = Before(_whole), Before(_listed)
Name = Annotated[Any, Plain(_name)]
Text = Annotated[str, AfterValidator(_one_line)]
File = Annotated[Text, Before(lambda value: str(value) if isinstance(value, Path) else value)]
Files = Annotated[list[File], Before(_paths)]
ColumnName = Annotated[Text, Before(lambda value: str(value) if type(value) is int else value)]
Columns = Annotated[
    list[ColumnName], Before(lambda value: [value] if type(value) is int else _paths(value))
]
Count = Annotated[int, Field(ge=1, le=10**15), Before(_whole)]
Seconds = Annotated[float, Field(gt=0, le=4e6)]
Grid = dict[str, Annotated[list[Any], Field(min_length=1), Before(_listed)]]
Range = Annotated[list[float], Field(min_length=2, max_length=2), Before(_listed)]
Sources = Annotated[str | dict[str, str], Plain(_sources)]
Indicator = Annotated[Any, Plain(_indicator)]
Level = Annotated[ReferencePoint, Plain(_reference_point)]
Tune = Annotated[Any, Plain(_tune)]
TuningRuns = Annotated[int, Whole, AfterValidator(_enough_to_tune)]
