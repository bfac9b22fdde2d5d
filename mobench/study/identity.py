"""What makes two runs the same run."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from types import FunctionType
from typing import Any

import cloudpickle
import numpy as np

from mobench.tracing.digests import digest
from mobench.tracing.states import global_generator, is_unseeded

_MOST_CYCLES = 500_000
_SHUFFLED = re.compile(r"frozenset\(\{[^}]*'[^}]*,| at 0x")


def run_seed(study_seed: int, problem: str, algorithm: str, run: int) -> int:
    """Depends on nothing else, so a run is the same whatever else the study holds."""
    text = json.dumps([study_seed, problem, algorithm, run])
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4])


def is_plain(value: Any) -> bool:
    """Whether a study file could hold it, and `fingerprint` misses nothing of it."""
    if type(value) in (list, tuple):
        return all(map(is_plain, value))
    return isinstance(value, bool | int | float | str | None)


def fingerprint(value: Any) -> str:
    """A digest of a value's data, without its code. Stores hold it, so it must never change.

    It follows every path through the value. Where that cannot be done, the exact digest stands in.
    """
    result, cycles = hashlib.sha256(), 0
    try:
        for part in _parts(value, ()):
            result.update(len(part).to_bytes(8) + part)
            if (cycles := cycles + (part == b"cycle")) > _MOST_CYCLES:
                return digest(value)
    except Exception:
        return digest(value)
    return result.hexdigest()[:16]


def lasting_fingerprint(value: Any) -> str:
    """The exact digest where the other would differ at each launch: by a pool's state, say."""
    return fingerprint(value) if is_plain(value) or is_portable(value) else digest(value)


def is_portable(value: Any) -> bool:
    """Whether it holds nothing that belongs to one process, such as a lock or a connection."""
    try:
        cloudpickle.dumps(value)
    except Exception:
        return False
    return True


def _parts(value: Any, ancestors: tuple[int, ...]) -> Iterator[bytes]:
    if id(value) in ancestors:
        yield b"cycle"
        return
    inside = (*ancestors, id(value))
    if isinstance(value, np.ndarray | np.generic):
        if value.ndim and value.dtype.kind in "biuf":
            yield str(value.shape).encode() + value.astype("<f8").tobytes()
        else:
            yield from _parts(value.tolist(), inside)
    elif isinstance(value, bool | int | float | complex | str | bytes | range | None):
        yield ascii(int(value) if isinstance(value, float) and value % 1 == 0 else value).encode()
    elif isinstance(value, PurePath):  # a study's folder may move
        yield ascii(value.name).encode()
    elif isinstance(value, Mapping):
        if any(_SHUFFLED.search(ascii(key)) for key in value if not is_plain(key)):
            raise ValueError("the order of its keys depends on the process")
        for key in sorted(value, key=ascii):
            yield from _parts([key, value[key]], inside)
    elif isinstance(value, set | frozenset):
        yield from sorted(fingerprint(item).encode() for item in value)
    elif isinstance(value, list | tuple):
        yield f"list of {len(value)}".encode()
        for item in value:
            yield from _parts(item, inside)
    elif global_generator(value) or (isinstance(value, np.random.Generator) and is_unseeded(value)):
        raise ValueError("its state is chance")  # SciPy's distributions hold the global one
    else:
        yield getattr(value, "__qualname__", type(value).__qualname__).encode()
        yield from _parts(_state(value), inside)


def _state(value: Any) -> Any:
    """The data in an object. Code is compared separately, by its source."""
    if isinstance(value, FunctionType):
        return [value.__defaults__, [cell.cell_contents for cell in value.__closure__ or ()]]
    if hasattr(value, "__qualname__") or hasattr(value, "__spec__"):
        return None
    if hasattr(value, "to_numpy"):  # a DataFrame, whose pickled form changes with pandas
        return value.to_numpy()
    try:
        reduced = value.__reduce_ex__(4)
    except TypeError:
        return None
    return [list(part) if isinstance(part, Iterator) else part for part in reduced[1:]]
