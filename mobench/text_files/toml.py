"""Reads TOML, within a depth that the code which walks it can follow."""

import re
import tomllib
from pathlib import Path
from typing import Any

from mobench.errors import InputError
from mobench.text_files import MEGABYTE, decode, read_bytes

MOST_DEPTH = 32
MOST_BYTES = 20 * MEGABYTE

_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|\'\'\'(?:[^']|'(?!''))*+'{0,5}'''
    r"""|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+""",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?:\.[\w \t-]++){{{MOST_DEPTH}}}")


def load_toml(path: Path) -> dict[str, Any]:
    text = decode(path, read_bytes(path, MOST_BYTES))[0]
    # tomllib's time and memory grow with the square of a key's parts.
    if _LONG_KEY.search(_TEXT_OR_COMMENT.sub("x", text)):
        raise _too_deep(path)
    try:
        keys = tomllib.loads(text)
    except RecursionError:
        raise _too_deep(path) from None
    except ValueError as error:
        hint = "; write a path with / or in 'single quotes'" if "\\" in text else ""
        raise InputError(f"{path}: not valid TOML: {error}{hint}") from None
    level: list[Any] = [keys]
    for _ in range(MOST_DEPTH):
        inner = (item for it in level for item in (it.values() if isinstance(it, dict) else it))
        level = [item for item in inner if isinstance(item, dict | list)]
    if level:
        raise _too_deep(path)
    return keys


def _too_deep(path: Path) -> InputError:
    return InputError(
        f"{path}: keys, tables or arrays are nested more than {MOST_DEPTH} deep; flatten them"
    )
