"""The part of a label that tells a grid's values apart. Labels seed the runs, so none may drift."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from mobench.execution.descriptions import ADDRESS, call, describe, keywords_of, settings_of


def settings(grid: Mapping[str, list[Any]]) -> dict[str, list[str]]:
    """For each key, the text of each value: `w1=0.4`, `crossover=SBX(eta=5)`."""
    return {key: [f"{key}={text}" for text in _texts(values)] for key, values in grid.items()}


def _texts(values: Sequence[Any]) -> list[str]:
    texts = [_as_data(value) for value in values]
    objects = [value for value, text in zip(values, texts, strict=True) if text is None]
    shown = {kind: _telling(kind, objects) for kind in map(type, objects)}
    full = [
        _as_object(value, shown[type(value)]) if text is None else text
        for value, text in zip(values, texts, strict=True)
    ]
    # Plain data that is listed twice is a slip, which the study refuses by its equal labels.
    return [
        f"{text} #{place}" if full.count(text) > 1 and not _is_plain(value) else text
        for place, (value, text) in enumerate(zip(values, full, strict=True), start=1)
    ]


def _as_data(value: Any) -> str | None:
    """None where the value's own text would change from one launch to the next."""
    try:
        return value if isinstance(value, str) else json.dumps(value, default=_lasting_text)
    except (TypeError, ValueError):
        return None


def _lasting_text(value: Any) -> str:
    is_set = isinstance(value, set | frozenset) and len(value) > 1
    shuffled = is_set and not all(isinstance(item, int | float) for item in value)
    if shuffled or ADDRESS.search(str(value)):
        raise ValueError("the text depends on the process")
    return str(value)


def _is_plain(value: Any) -> bool:
    try:
        json.dumps(value)
    except (TypeError, ValueError):
        return False
    return True


def _telling(kind: type, objects: Sequence[Any]) -> list[str]:
    """The settings in which any object of this class differs from the default, or from another."""
    held = [settings_of(one) for one in objects if type(one) is kind]
    defaults, names = keywords_of(kind), []
    for name in dict.fromkeys([*defaults, *(name for one in held for name in one)]):
        texts = {describe(one[name]) for one in held if name in one}
        if name in defaults:
            texts.add(describe(defaults[name]))
        if len(texts) > 1:
            names.append(name)
    return names


def _as_object(value: Any, names: Sequence[str]) -> str:
    held = settings_of(value)
    if not held or hasattr(value, "__name__"):
        return describe(value)
    return call(type(value).__name__, {name: held[name] for name in names if name in held})
