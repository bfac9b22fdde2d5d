"""Makes one seed give one result, also in code that asks the system for entropy.

pymoo makes a new, unseeded generator whenever an operator is called without one, and so does much
of users' code. Within `seeded`, such a generator takes its entropy from the run's seed.
"""

import contextlib
import hashlib
import operator
import os
import random
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from importlib.machinery import SourceFileLoader
from types import FrameType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numba
import numpy as np
from numpy.random import _mt19937, bit_generator

from mobench.search import entropy

_ABSENT = object()
_helperlib: Any = numba._helperlib


class Draws:
    """The entropy that one run, or one import, has asked for."""

    def __init__(self, seed: int | str) -> None:
        self.seed = seed
        self.unrepeatable: str | None = None
        """What the user's code did that no seed governs, such as "calls os.urandom"."""
        self.given: set[int] = set()
        """What an import, whose seed is its file's name, handed to new generators."""
        self.process, self.thread = os.getpid(), threading.get_ident()
        self._counts: Counter[str] = Counter()

    def bits(self, purpose: str) -> int:
        """128 new bits. Each purpose has its own stream, so work done only once shifts no other."""
        self._counts[purpose] += 1
        text = f"{self.seed} {purpose} {self._counts[purpose]}"
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:16])

    def note(self, reason: str | None) -> None:
        self.unrepeatable = self.unrepeatable or reason


_active: list[Draws] = []
_imported: dict[str, tuple[ModuleType, list[tuple[str, ...]], str | None]] = {}
"""By name: a module, the paths to its unseeded generators, and what no seed governs in it."""


@contextlib.contextmanager
def seeded(seed: int, globals_too: bool = True) -> Iterator[Draws]:
    """Derive every new generator's entropy from `seed`, and put all back afterwards.

    With `globals_too`, also seed the global generators of `random`, NumPy and numba.
    """
    draws = Draws(seed)
    with _hooked(), _drawing(draws, seed if globals_too else None):
        for name in list(_imported):
            _reseed_module(name, draws)
        yield draws


@contextlib.contextmanager
def _drawing(draws: Draws, global_seed: int | None) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if global_seed is not None:
            _seed_globals(global_seed, draws, stack)
        _active.append(draws)
        stack.callback(_active.remove, draws)
        yield


def _seed_globals(seed: int, draws: Draws, stack: contextlib.ExitStack) -> None:
    stack.callback(random.setstate, random.getstate())
    random.seed(seed)
    state = np.random.get_state(legacy=False)  # noqa: NPY002
    if "key" in state["state"]:  # NumPy reads a list ten times quicker than an array
        state["state"]["key"] = state["state"]["key"].tolist()
    stack.callback(np.random.set_state, state)
    np.random.seed(seed)  # noqa: NPY002
    for pointer in (_helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()):
        stack.callback(_helperlib.rnd_set_state, pointer, _helperlib.rnd_get_state(pointer))
        _helperlib.rnd_seed(pointer, draws.bits("numba's generators") % 2**32)


def _current() -> Draws | None:
    # Forked children would all continue one stream, and draw the same numbers.
    return _active[-1] if _active and _active[-1].process == os.getpid() else None


def _bits_for(frame: FrameType, draws: Draws) -> int:
    if threading.get_ident() != draws.thread and entropy.is_users(frame):
        draws.note("makes unseeded generators in threads")
    # A notebook's file and module names differ between kernels; a function's name does not.
    bits = draws.bits(frame.f_code.co_qualname)
    if isinstance(draws.seed, str):
        draws.given.add(bits)
    return bits


_randbits = bit_generator.randbits  # type: ignore[attr-defined]
_urandom = os.urandom
_exec_module = SourceFileLoader.exec_module
_seed = random.Random.seed
_plain_seed = FunctionType(_seed.__code__, vars(random), closure=_seed.__closure__)


def _numpy_entropy(count: int) -> int:
    draws = _current()
    return _bits_for(sys._getframe(1), draws) if draws else int(_randbits(count))


def _python_seed(generator: random.Random, seed: Any, version: int) -> None:
    draws, frame = _current(), entropy.caller(sys._getframe(2))
    # tempfile's names, for one, must differ between two runs with one seed.
    if draws and entropy.is_users(frame):
        if seed is None:
            seed = _bits_for(frame, draws)
            vars(generator)["_entropy"] = seed
        else:
            draws.note(entropy.clock_seed(frame))
    _plain_seed(generator, seed, version)


class _Redirected:
    def seed(self, a: Any = None, version: int = 2) -> None:
        """Lends its code to `Random.seed`, in which `__class__` is `Random`."""
        __class__._redirected_seed(self, a, version)  # type: ignore[name-defined]


def _watching_seeds(function: Callable[..., Any]) -> Callable[..., Any]:
    def watched(*arguments: Any) -> Any:
        if (draws := _current()) and entropy.is_users(frame := sys._getframe(1)):
            draws.note(entropy.clock_seed(frame))
        return function(*arguments)

    return watched


def _system_entropy(size: int, /) -> bytes:
    if draws := _current():
        draws.note(entropy.system_draw(sys._getframe(1)))
    return _urandom(size)


def _import(loader: SourceFileLoader, module: ModuleType) -> None:
    run = _current()
    own = run is not None and threading.get_ident() == run.thread
    with importing(module) if own else contextlib.nullcontext():
        _exec_module(loader, module)


@contextlib.contextmanager
def importing(module: ModuleType) -> Iterator[None]:
    """Wraps the execution of a module's text, as `seeded` does by itself for an `import`.

    That happens in a worker's first run alone, so no run's seed may bear on it. The unseeded
    generators that the module keeps are seeded anew for each run.
    """
    run, draws = _current(), Draws(_file(module))
    with _hooked(), _drawing(draws, draws.bits("import") % 2**32):
        yield
    _imported.pop(module.__name__, None)
    if not entropy.is_users_module(module):
        return
    paths = list(entropy.generators_in(module, draws.given)) if draws.given else []
    # Many a library makes itself an id as it is imported.
    installed = "-packages" in getattr(module, "__file__", "")
    if paths or (draws.unrepeatable and not installed):
        _imported[module.__name__] = module, paths, None if installed else draws.unrepeatable
        if run:
            _reseed_module(module.__name__, _active[0])


def _reseed_module(name: str, draws: Draws) -> None:
    """Give each run its own numbers from a module's `rng = np.random.default_rng()`."""
    module, paths, unrepeatable = _imported[name]
    if sys.modules.get(name, module) is not module:
        del _imported[name]
        return
    draws.note(unrepeatable and f"{unrepeatable} as {_file(module)} is imported")
    for path in paths:
        generator: Any = module
        for step in path:
            generator = getattr(generator, step, None)
        entropy.reseed(generator, Draws(draws.seed).bits(f"{_file(module)} {path}"))


def _file(module: ModuleType) -> str:
    return os.path.basename(getattr(module, "__file__", ""))  # noqa: PTH119


def _hooks() -> Iterator[tuple[Any, str, Any]]:
    """They lie beneath the seeding functions, which numba and earlier imports hold on to."""
    yield bit_generator, "randbits", _numpy_entropy
    yield random.Random, "_redirected_seed", _python_seed
    yield _seed, "__code__", _Redirected.seed.__code__
    yield SourceFileLoader, "exec_module", _import
    yield os, "urandom", _system_entropy
    yield sys.modules[_urandom.__module__], "urandom", _system_entropy
    yield random, "_urandom", _system_entropy
    # NumPy passes a given seed through one of these two.
    yield _mt19937, "operator", SimpleNamespace(index=_watching_seeds(operator.index))
    if coerce := getattr(bit_generator, "_coerce_to_uint32_array", None):
        yield bit_generator, "_coerce_to_uint32_array", _watching_seeds(coerce)


_HOOKS = list(_hooks())


@contextlib.contextmanager
def _hooked() -> Iterator[None]:
    before = [(owner, name, getattr(owner, name, _ABSENT)) for owner, name, _ in _HOOKS]
    for owner, name, hook in _HOOKS:
        setattr(owner, name, hook)
    try:
        yield
    finally:
        for owner, name, value in reversed(before):
            if value is _ABSENT:
                delattr(owner, name)
            else:
                setattr(owner, name, value)
