"""New Python processes that need not import the libraries again, which takes one to four seconds.

A template process imports them once. `python()` is a command that stands in for the interpreter:
it has the template fork, and ends as the fork does. So each process is still new, and has its own
folder, environment and pipes. What an interpreter reads only as it starts, such as LD_PRELOAD or
NUMBA_OPT, is the template's; a test of that, or of signals, starts `sys.executable`.
"""

import os
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack
from pathlib import Path

from mobench.execution import local, process

HERE = Path(__file__).parent
GARBAGE_THRESHOLD = 100_000
"""Importing and compiling make millions of objects, and Python would search them after each 700."""
real_worker_command, real_cores = process.worker_command, local.cores

enabled = sys.platform == "linux"
address = None
_lock, _open = threading.Lock(), ExitStack()


def python():
    """To be followed by `-m module`, `-c program` or a script, and their arguments."""
    global address
    if not enabled:
        return [sys.executable]
    with _lock:
        address = address or _start_template()
    return [sys.executable, "-I", "-S", str(HERE / "stand_in.py"), address]


def worker_command():
    return [*python(), *real_worker_command()[1:]]


def fork_workers():
    """One, unless a test asks for more: on a cold cache, each would compile the same loops."""
    process.worker_command, local.cores = worker_command, lambda: 1


def preamble():
    """A line that forks the workers of another program, such as a notebook."""
    return f"import {process.__name__} as _p; _p.worker_command = lambda: {worker_command()}\n"


def close():
    _open.close()


_ENVIRONMENT = {
    **os.environ,
    **process.WORKER_VARIABLES,
    "PYTHONPATH": str(HERE.parents[1]),
}


def _start_template():
    path = f"{_open.enter_context(tempfile.TemporaryDirectory(prefix='forks-'))}/socket"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(path)
        listener.listen()
        command = [sys.executable, "-P", "-m", "tests.forks.template", str(listener.fileno())]
        template = subprocess.Popen(
            command,
            cwd=HERE,
            env=_ENVIRONMENT,
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            start_new_session=True,
        )
    _open.enter_context(template)
    return path
