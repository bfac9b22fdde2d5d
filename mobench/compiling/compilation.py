"""Compiles plain functions with numba, under caches that follow their source.

numba watches only the file that defines a cached function, and would go on running old code after
an edit to a helper elsewhere. So compiled code is known, in memory and on disk, by a digest of
everything that the function reaches.
"""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import cpu_target
from numba.extending import register_jitable, typeof_impl

from mobench.compiling.pipelines import RECURSIVE, pipelines
from mobench.compiling.reach import MARK, Reach, compiler_digest
from mobench.compiling.snapshot import snapshot
from mobench.tracing.origins import look_up

Function = TypeVar("Function", bound=Callable[..., Any])

_REGISTERED: set[FunctionType] = set()
_DISPATCHERS: dict[tuple[str, ...], Any] = {}


def jitable(function: Function) -> Function:
    """Let compiled code call `function`, which stays a plain function for Python."""
    return _mark(function, counts_references=True)


def kernel(function: Function) -> Function:
    """As `jitable`, for a function that creates no array.

    That turns off reference counting, which would otherwise cost more than a step's real work.
    """
    return _mark(function, counts_references=False)


def _mark(function: Function, counts_references: bool) -> Function:
    if type(function) is FunctionType:
        vars(function).setdefault(MARK, counts_references)
    return function


def _options(counts_references: bool) -> dict[str, Any]:
    always = {"error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}
    return always | {"_nrt": counts_references}


_usual_type = typeof_impl.dispatch(FunctionType)


@typeof_impl.register(FunctionType)
def _register(function: FunctionType, context: Any) -> Any:
    """Register a marked function when numba first meets it: no decorator runs on a pickled copy."""
    if MARK in vars(function) and function not in _REGISTERED:
        _REGISTERED.add(function)
        register_jitable(**_options(vars(function)[MARK]), **pipelines().helper)(function)
        cpu_target.typing_context.refresh()
    return _usual_type(function, context)


def compiled(function: Function) -> Function:
    """The compiled form of a `jitable` or a `kernel`. It is built, or loaded, at its first call.

    As in Python, a call sees the helpers and the globals as they are at that time.
    """
    return cast(Function, _compiled(function))


class _Compiled:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.dispatcher: Any = function if numba.config.DISABLE_JIT else None  # type: ignore[attr-defined]
        self._reach: Reach | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self.dispatcher is None or (self._reach and self._reach.changed()):
            reach = Reach(self.function)
            key = reach.digest, *(type(argument).__qualname__ for argument in arguments)
            if key not in _DISPATCHERS:
                _DISPATCHERS[key] = _dispatcher(self.function, reach, arguments)
            self.dispatcher, self._reach = _DISPATCHERS[key], reach
        return self.dispatcher(*arguments)


# Bounded, because each run brings its own copies of a notebook's functions and their data.
_compiled = functools.lru_cache(maxsize=64)(_Compiled)


def _dispatcher(function: Callable[..., Any], reach: Reach, arguments: tuple[Any, ...]) -> Any:
    # With the argument types in the name, a cache file holds one signature, so that two processes
    # that compile at once write the same content: numba's cache index has no lock.
    facts = [reach.digest, compiler_digest(), *map(_layout, arguments)]
    digest = hashlib.sha256("\n".join(facts).encode()).hexdigest()[:16]
    name = f"{function.__name__.strip('<>')}_{digest}"
    options = _options(getattr(function, MARK, True)) | pipelines().entry
    dispatcher: Any = numba.njit(**options)(_renamed(snapshot(function, digest), name))
    if reach.storable and all(map(_has_importable_type, arguments)):
        with contextlib.suppress(RuntimeError):  # no folder for the cache is writable
            dispatcher._cache = _ForgivingCache(name)
    return dispatcher


def _renamed(function: FunctionType, name: str) -> FunctionType:
    copy = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = name
    return copy


def _has_importable_type(value: Any) -> bool:
    """The cache's key holds the classes of named tuples, and must mean the same in each process."""
    if not isinstance(value, tuple):
        return True
    kind = type(value)
    found = kind.__module__ != "__main__" and look_up(kind.__module__, kind.__qualname__) is kind
    return found and all(map(_has_importable_type, value))


class _ForgivingCache:
    """A damaged file or a full disk costs a compilation, where numba's cache would end the run."""

    def __init__(self, name: str) -> None:
        # That of a stand-in, because the function may have no file, and numba would pickle its
        # closure into the key, differently each time.
        stand_in = _renamed(cast(FunctionType, lambda: None), name)
        self.cache = cast(Any, numba.njit(cache=True)(stand_in))._cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self.cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self.cache.load_overload(*arguments)
        except Exception:
            with contextlib.suppress(OSError):
                self.cache.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        # Functions that call each other do so through addresses, which no later process fills in.
        variables = result.library._final_module.global_variables
        if not any(variable.name.startswith(RECURSIVE) for variable in variables):
            with contextlib.suppress(OSError):
                self.cache.save_overload(signature, result)


def _layout(value: Any) -> str:
    """The numba type of a value, with the names of a named tuple's fields."""
    if isinstance(value, tuple):
        names = (type(value).__module__, type(value).__qualname__, getattr(value, "_fields", ()))
        return f"{names}{[_layout(item) for item in value]}"
    return str(numba.typeof(value))
