"""A worker's parent on POSIX, which sees to it that nothing of the worker outlives it.

It ends the worker on SIGTERM or when the owner is gone, and exits as the worker did. It is a
process of its own because neither of those two can clear up after a SIGKILL.
"""

import contextlib
import ctypes
import os
import select
import shutil
import signal
import sys
import time
from typing import NoReturn

from mobench.execution import remains

_OWNER_CHECK_SECONDS = 0.2
_PATIENCE_SECONDS = 3


def guard(scratch: str, command: list[str]) -> NoReturn:
    owner, signals, adopts = os.getppid(), _signal_pipe(), _adopt_orphans()
    worker = os.posix_spawn(command[0], command, os.environ, setpgroup=0)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for pipe in (0, 1):
        os.dup2(nowhere, pipe)
    status = _watch(worker, owner, signals)
    with contextlib.suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    if status is None:
        os.kill(worker, signal.SIGKILL)  # it may have left its group
        status = os.waitpid(worker, 0)[1]
    if adopts:
        _kill_descendants()
        shutil.rmtree(scratch, ignore_errors=True)
    else:
        remains.clear(scratch)
    _exit_with(os.waitstatus_to_exitcode(status))


def _signal_pipe() -> int:
    """A pipe that gets the number of each signal that calls for action."""
    read, write = os.pipe()
    os.set_blocking(write, False)
    signal.set_wakeup_fd(write, warn_on_full_buffer=False)
    wanted = (signal.SIGCHLD, signal.SIGTERM)
    for number in wanted:
        signal.signal(number, lambda *_: None)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, wanted)
    return read


def _adopt_orphans() -> bool:
    """On Linux, become the parent of any descendant that loses its own, as a daemon does."""
    set_child_subreaper = 36
    return sys.platform == "linux" and not ctypes.CDLL(None).prctl(set_child_subreaper, 1)


def _watch(worker: int, owner: int, signals: int) -> int | None:
    """The worker's wait status, or None if it is to be killed."""
    while os.getppid() == owner:
        ended, status = os.waitpid(-1, os.WNOHANG)
        if ended == worker:
            return status
        ready, _, _ = select.select([signals], [], [], 0 if ended else _OWNER_CHECK_SECONDS)
        if ready and signal.SIGTERM in os.read(signals, 4096):
            break
    return None


def _kill_descendants() -> None:
    """In rounds, because one may start another meanwhile."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while _has_children():
        import psutil

        remains.kill(psutil.Process().children(recursive=True))
        if time.monotonic() > deadline:
            return
        time.sleep(0.01)


def _has_children() -> bool:
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


def _exit_with(code: int) -> NoReturn:
    if code < 0:
        if -code != signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
            _forbid_core_dump()
        signal.raise_signal(-code)
    os._exit(code)


def _forbid_core_dump() -> None:
    """It would replace the worker's."""
    with contextlib.suppress(Exception):  # a user's resource.py comes first on the path
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    guard(sys.argv[1], sys.argv[2:])
