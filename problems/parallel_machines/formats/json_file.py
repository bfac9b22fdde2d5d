"""The JSON instance format, whose keys are the arguments of `Instance`."""

import itertools
import json
import re
from typing import Any

import numpy as np

from mobench.errors import InputError, unknown
from mobench.problems.parallel_machines.formats.limits import MOST_JOBS, MOST_SETUPS
from mobench.problems.parallel_machines.instance import Instance
from mobench.search.parameters import parameter_defaults

_TOO_LONG = re.compile(rf'\[(?:(?:[^\[\]",]++|"[^"]*+")*+,){{{MOST_JOBS}}}')
_MARKS = re.compile(r'[\[\]{}]|"(?:[^"\\]++|\\.)*+"?')
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_MOST_PARTS, _DEEPEST = 500_000, 20


def json_fields(text: str) -> dict[str, Any]:
    _check_size(text)
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}") from None
    except ValueError as error:
        raise InputError(str(error)) from None
    if not isinstance(fields, dict):
        raise InputError("an instance is a JSON object with the keys machines and processing")
    known = parameter_defaults(Instance)
    for key in fields:
        if key not in known:
            raise InputError(unknown("key", key, known))
    given = {key: value for key, value in fields.items() if value is not None}
    for key in ("machines", "processing"):
        if key not in given:
            raise InputError(f"the key {key!r} is missing; every instance needs it")
    return given


def _check_size(text: str) -> None:
    """By the commas, because the parser would allocate every number first."""
    if text.count(",") > MOST_SETUPS:
        raise InputError(f"it has over {MOST_SETUPS:,} numbers, the limit; give setups by family")
    if _TOO_LONG.search(text):
        raise InputError(f"it lists more than {MOST_JOBS:,} jobs, the limit; plan them in parts")
    if sum(map(text.count, '[{"')) > _MOST_PARTS:
        raise InputError("it has too many lists and texts to be an instance; check the file")
    steps = (_STEPS.get(mark[0][0], 0) for mark in _MARKS.finditer(text))
    for depth in itertools.accumulate(steps):
        if depth > _DEEPEST:
            raise InputError("its lists are nested too deeply to be an instance; check the file")
        if depth <= 0:
            break


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"the key {key!r} stands twice; keep one")
        fields[key] = value
    return fields


def json_text(instance: Instance) -> str:
    """One key a line."""
    fields = {key: getattr(instance, key) for key in parameter_defaults(Instance)}
    for key in ("processing", "setup", "initial_setup"):
        fields[key] = fields[key][0] if len(fields[key]) == 1 else fields[key]
    given = ((key, value) for key, value in fields.items() if value is not None)
    lines = (f'  "{key}": {json.dumps(value, default=_listed)}' for key, value in given)
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _listed(array: np.ndarray) -> Any:
    return (array.astype(np.int64) if (array == array.round()).all() else array).tolist()
