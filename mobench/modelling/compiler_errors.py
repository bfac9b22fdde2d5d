"""Shortens numba's pages about a user's function to the line at fault and the reason."""

import contextlib
import inspect
import linecache
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from mobench.errors import InputError

_NOT_THE_USERS = (str(Path(numba.__file__).parent), str(Path(__file__).parents[1]), "<string>")
_PLACE = re.compile(r"^( *)During: .* at (.+) \((\d+)\)$", re.MULTILINE)


@contextlib.contextmanager
def compiling(name: str) -> Iterator[None]:
    try:
        yield
    except (NumbaError, UnsupportedBytecodeError) as error:
        raise InputError(f"numba cannot compile {name}: {_cause(str(error))}") from None


def check_rule(owner: str, rule: Any, state: Any, **arguments: str) -> None:
    """Name what numba would only hint at. Each keyword is a function, with its arguments."""
    for name, listed in arguments.items():
        function = getattr(rule, name)
        if inspect.ismethod(function) or not _takes(function, listed.split(",")):
            raise InputError(f"{owner} needs `def {name}({listed})`, under @staticmethod")
    try:
        numba.typeof(state)
    except (ValueError, NumbaError):
        raise InputError(
            f"{owner}.new_state gave {state!r:.60}, which compiled code cannot take; "
            "return an array, or a named tuple of arrays and numbers"
        ) from None


def _takes(function: Any, arguments: list[str]) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    return True


def _cause(message: str) -> str:
    """numba quotes each callee's error within the caller's, indented once more."""
    message = re.sub(r"\x1b\[[0-9;]*m", "", message)
    places = (one for one in _PLACE.finditer(message) if not one[2].startswith(_NOT_THE_USERS))
    place = next(places, None)
    if place is None and "Function(<function put " in message:
        return "it must return numbers: a tuple, a list or an array of them"
    before = message[: place.start()] if place else message
    pattern = r"mode pipeline .*\n{}(\S.*(?:\n *\n *>>> .*)?)"
    reasons = re.findall(pattern.format(place[1]), before) if place else []
    reasons = reasons or re.findall(pattern.format(" *"), before)
    reason = reasons[-1] if reasons else message.strip().splitlines()[0]
    reason = re.sub(r"(?s)^No implementation of function .*>>>", "it has no", reason)
    if place is None:
        return reason[:300]
    source = linecache.getline(place[2], int(place[3])).strip()
    return f"{reason[:300]}\n  {place[2]}, line {place[3]}: {source}"
