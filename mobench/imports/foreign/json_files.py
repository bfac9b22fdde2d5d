"""Parses JSON, and refuses that of tools which mobench does not know."""

import json
import re
from pathlib import Path
from typing import Any

from mobench.errors import InputError
from mobench.imports.foreign.lines import first_line

# Parsed, JSON can take 25 times its size.
MOST_BYTES = 50 * 10**6
_SURELY = re.compile(r'\{\s*("|$)|\[\s*([{\[]|$)')


def document_in(path: Path, content: bytes) -> Any:
    """None if it is not JSON. A table's header may begin with a bracket too."""
    line = first_line(content[:4096])
    if not line.startswith(("{", "[")):
        return None
    try:
        if len(content) <= MOST_BYTES:
            return json.loads(content)
        fault = f"is over {MOST_BYTES // 10**6} MB; save the objectives alone, as CSV or .npy"
    except RecursionError:
        fault = "is nested too deeply to be results; save the objectives as CSV"
    except ValueError as error:
        fault = f"is cut short, damaged or several documents ({error}); save it again, or as CSV"
    if path.suffix.lower() in (".json", ".jsonl") or _SURELY.match(line):
        raise InputError(f"{path}: this JSON file {fault}")
    return None


def refusal(path: Path, document: Any) -> InputError:
    kind = "a Jupyter notebook" if "nbformat" in document else "a JSON file"
    return InputError(
        f"{path}: this is {kind}, and of JSON mobench reads only Platypus's solutions and "
        "IOHprofiler's index; save the objectives as CSV, a row a point"
    )
