"""Finds the columns that an option names."""

from collections.abc import Sequence

from mobench.errors import InputError, unknown
from mobench.imports.choices import Choices
from mobench.imports.column_names import are_positional, key_of, kind_of
from mobench.imports.grids import Grid


def picked(grid: Grid, words: Sequence[str], key: str, choices: Choices) -> list[int]:
    """By name, or by number from 1."""
    by_name = [_named(grid, word) for word in words]
    width = len(grid.columns)
    by_number = [int(w) - 1 if w.isdecimal() and 0 < float(w) <= width else None for w in words]
    option = choices.option(key, ",".join(words))
    if None not in by_name and None not in by_number and by_name != by_number:
        raise InputError(
            f"{grid.path}: {option} may mean the columns headed so, or count them from 1; "
            "write f1 for the column headed 0, f2 for the one headed 1, and so on"
        )
    places = []
    for word, name, number in zip(words, by_name, by_number, strict=True):
        first, second = (name, number) if None in by_number else (number, name)
        if (place := second if first is None else first) is None:
            titles = [grid.title(place) for place in range(width)]
            raise InputError(f"{grid.path}: {option}: {unknown('column', word, titles)}")
        places.append(place)
    if len(set(places)) < len(places):
        raise InputError(f"{grid.path}: {option} has one column twice; name each once")
    return places


def picked_objectives(grid: Grid, choices: Choices) -> list[int]:
    """Nothing, if the words are names to give to columns that have none."""
    words = choices.objectives or choices.expected
    found = [_named(grid, word, counted=bool(choices.objectives)) for word in words]
    if not choices.objectives:
        places = [place for place in found if place is not None]
        return places if len(set(places)) == len(words) else []
    names = [column.name for column in grid.columns if column.name]
    real = [name for name in names if kind_of(name) == "free" and not are_positional([name])]
    is_pick = None not in found or any(word.isdecimal() for word in words)
    if is_pick or (real and all(kind_of(name) != "numbered" for name in names)):
        return picked(grid, words, "objectives", choices)
    return []


def _named(grid: Grid, word: str, counted: bool = True) -> int | None:
    """With `counted`, f1 is also the column that pandas heads 0."""
    names = [column.name or "" for column in grid.columns]
    if word in names:
        return names.index(word)
    keys = [key_of(name) for name in names]
    if key_of(word) and key_of(word) in keys:
        return keys.index(key_of(word))
    if counted and word[:1] == "f" and word[1:].isdecimal() and str(int(word[1:]) - 1) in names:
        return names.index(str(int(word[1:]) - 1))
    return None
