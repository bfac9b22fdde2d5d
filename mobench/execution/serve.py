"""The worker process: reads tasks from its standard input until that closes.

A process that a plug-in spawns imports this module as its `__main__`, so that must do nothing.
"""

import contextlib
import ctypes
import gc
import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
import traceback
from typing import IO, Any, NoReturn

from mobench.execution import remains

STARTED = "started"
"""Sent when compiling is over and a timeout begins. Without one, it would only wake the owner."""


def main() -> NoReturn:
    """Never ends in Python's own way, which would wait for a plug-in's threads and processes."""
    code = 1
    try:
        serve()
    except BaseException as error:
        if isinstance(error, SystemExit) and isinstance(error.code, int | None):
            code = error.code or 0
        elif not isinstance(error, BrokenPipeError):  # the owner is gone
            traceback.print_exc()
        sys.stdout.flush()
    finally:
        os._exit(code)


def serve() -> None:
    tasks, replies = _private_pipes()
    _end_with_parent()
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks, waiting), daemon=True).start()

    gc.disable()  # the libraries' objects last, and searching them for garbage only takes time
    from mobench.execution.delivery import Delivery
    from mobench.execution.provenance import failure

    gc.freeze()
    gc.enable()

    def reply(message: Any) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    delivery = Delivery()
    while True:
        try:
            task = pickle.loads(waiting.get())
            delivery.accept(task.code)
            on_start = (lambda: reply(STARTED)) if task.timeout else lambda: None
            outcome = pkgutil.resolve_name(task.action)(task, on_start)
        except Exception as error:
            outcome = failure(error)
        sys.stdout.flush()
        reply(outcome)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take over both pipes, so that an algorithm's `print` goes to standard error."""
    tasks, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2, 1)

    def let_go() -> None:
        """A forked child that held the pipes would hide this process's death, or answer for it."""
        for pipe in (tasks, replies):
            os.dup2(nowhere, pipe.fileno(), inheritable=False)

    if sys.platform != "win32":
        os.register_at_fork(after_in_child=let_go)
    return tasks, replies


def _end_with_parent() -> None:
    """For a guardian that is killed: the owner then hears of it as of any other death."""
    if sys.platform == "linux":
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)


def _listen(tasks: IO[bytes], waiting: "queue.SimpleQueue[bytes]") -> None:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            waiting.put(pickle.load(tasks))
    try:
        if sys.platform == "win32":  # where there is no guardian
            remains.clear(os.environ[remains.SCRATCH])
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
