"""Tells who asked for entropy, and finds the randomness that no seed governs."""

import dis
import functools
import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import numpy as np

_WRAPPERS = {"random": "random.SystemRandom", "secrets": "secrets", "uuid": "uuid.uuid4"}
# These draw entropy for names and keys, which reach no result.
_TOOLS = sys.stdlib_module_names | {
    *("mobench", "numba", "llvmlite", "numpy", "scipy", "pandas", "matplotlib", "cloudpickle"),
    *("dask", "distributed", "tornado", "joblib", "loky", "filelock", "ipykernel", "IPython"),
}
_CLOCKS = {
    *("time", "time_ns", "perf_counter", "perf_counter_ns", "monotonic", "monotonic_ns"),
    *("process_time", "process_time_ns", "now", "utcnow", "today", "getpid", "get_ident"),
}


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def is_users(frame: FrameType) -> bool:
    return _package(frame) not in _TOOLS


def is_users_module(module: ModuleType) -> bool:
    return module.__name__.partition(".")[0] not in _TOOLS


def caller(frame: FrameType) -> FrameType:
    """The frame itself, or the one that called into `random`, `secrets` or `uuid`."""
    while _package(frame) in _WRAPPERS and frame.f_back:
        frame = frame.f_back
    return frame


def system_draw(frame: FrameType) -> str | None:
    """Describe a call of `os.urandom` from this frame, if it is on behalf of the user's code."""
    name = "os.urandom"
    while _package(frame) in _WRAPPERS and frame.f_back:
        name, frame = _WRAPPERS[_package(frame)], frame.f_back
    return f"calls {name}" if is_users(frame) else None


def clock_seed(frame: FrameType) -> str | None:
    """Describe the seeding that this frame is at, if its seed comes from the clock."""
    clocked = _reads_clock(frame.f_code, frame.f_lasti)
    return "seeds a generator from the clock or the process's id" if clocked else None


@functools.lru_cache(maxsize=256)
def _reads_clock(code: CodeType, offset: int) -> bool:
    """Whether the call's lines name a clock, or a variable that the function sets from one."""
    loads: defaultdict[int, set[str]] = defaultdict(set)
    stores: defaultdict[int, set[str]] = defaultdict(set)
    call = range(0)
    for step in dis.get_instructions(code):
        if not step.positions or not step.positions.lineno:
            continue
        lines = range(step.positions.lineno, (step.positions.end_lineno or 0) + 1)
        call = lines if step.offset <= offset else call
        names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if step.opname.startswith("STORE"):
            stores[lines.start].update(names)
        elif step.opname.startswith("LOAD") and "CONST" not in step.opname:
            loads[lines.start].update(name for name in names if isinstance(name, str))
    clocked = _CLOCKS - set(code.co_varnames) | _CLOCKS & set(code.co_names)
    for line in sorted(loads):
        if line < call.start and loads[line] & clocked:
            clocked |= stores[line]
    return any(loads[line] & clocked for line in call)


def generators_in(holder: Any, given: set[int], depth: int = 3) -> Iterator[tuple[str, ...]]:
    """The attribute paths to the generators that were made from one of the `given` entropies."""
    for name, value in list(getattr(holder, "__dict__", {}).items()):
        if isinstance(value, np.random.Generator | np.random.RandomState | random.Random):
            if _entropy_of(value) in given:
                yield (name,)
        elif depth > 1 and not isinstance(value, ModuleType | FunctionType):
            yield from ((name, *path) for path in generators_in(value, given, depth - 1))


def _bit_generator(generator: np.random.Generator | np.random.RandomState) -> Any:
    return generator._bit_generator  # type: ignore[union-attr]


def _entropy_of(generator: Any) -> int | None:
    if isinstance(generator, random.Random):
        return vars(generator).get("_entropy")
    entropy = getattr(_bit_generator(generator).seed_seq, "entropy", None)
    return entropy if isinstance(entropy, int) else None


def reseed(generator: Any, bits: int) -> None:
    """Restart a generator in place, so that all who hold it follow."""
    if isinstance(generator, random.Random):
        generator.seed(bits)
    elif isinstance(generator, np.random.RandomState):
        generator.set_state(
            np.random.RandomState(type(_bit_generator(generator))(bits)).get_state()
        )
    elif isinstance(generator, np.random.Generator):
        generator.bit_generator.state = type(generator.bit_generator)(bits).state
