"""Locks and pools cannot be pickled, so a worker makes its own like them, for each run."""

import multiprocessing
import multiprocessing.pool
import multiprocessing.synchronize
import queue
import random
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

_EMPTY: dict[type, Callable[[], Any]] = {
    type(threading.Lock()): threading.Lock,
    type(threading.RLock()): threading.RLock,
    threading.Condition: threading.Condition,
    threading.local: threading.local,
    queue.SimpleQueue: queue.SimpleQueue,
    random.SystemRandom: random.SystemRandom,
    multiprocessing.synchronize.Lock: multiprocessing.Lock,
    multiprocessing.synchronize.RLock: multiprocessing.RLock,
}
_KINDS = list(_EMPTY)
_open = ExitStack()


def remade(value: Any) -> tuple[Any, ...] | None:
    """As `__reduce__` would give it, or None for what is neither a lock nor a pool."""
    kind = type(value)
    if kind in _EMPTY:
        return _empty, (_KINDS.index(kind),)
    if kind not in _POOLS:
        return None
    size = getattr(
        value, "_processes" if issubclass(kind, multiprocessing.pool.Pool) else "_max_workers"
    )
    context = getattr(value, "_mp_context", None) or getattr(value, "_ctx", None)
    method = context.get_start_method() if kind in _PROCESS_POOLS and context else None
    start = getattr(value, "_initializer", None), getattr(value, "_initargs", ())
    return _pool, (kind, size, method, *start)


_PROCESS_POOLS = {multiprocessing.pool.Pool: "context", ProcessPoolExecutor: "mp_context"}
_POOLS = {multiprocessing.pool.ThreadPool, ThreadPoolExecutor, *_PROCESS_POOLS}


def _empty(kind: int) -> Any:
    return _EMPTY[_KINDS[kind]]()


def _pool(kind: Any, size: int, method: str | None, initializer: Any, arguments: Any) -> Any:
    context = {_PROCESS_POOLS[kind]: multiprocessing.get_context(method)} if method else {}
    return _open.enter_context(kind(size, initializer=initializer, initargs=arguments, **context))


@contextmanager
def closing_pools() -> Iterator[None]:
    """Ends those that were made within."""
    with _open:
        yield
