"""Starts and ends a worker's process, with all that belongs to it."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from mobench.execution import remains

_PATIENCE_SECONDS = 10
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
)
WORKER_VARIABLES = {**dict.fromkeys(_THREAD_LIMITS, "1"), "PYTHONHASHSEED": "0"}


class Process:
    def __init__(self) -> None:
        self._scratch = str(Path(tempfile.mkdtemp(prefix="mobench-")).absolute())
        try:
            self._child = subprocess.Popen(
                _command(self._scratch),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_variables(self._scratch),
                # Ctrl-C is for the owner, who decides what becomes of the workers.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except BaseException:
            shutil.rmtree(self._scratch, ignore_errors=True)
            raise
        assert self._child.stdin is not None
        assert self._child.stdout is not None
        self.tasks, self.replies = self._child.stdin, self._child.stdout

    def has_ended(self) -> bool:
        return self._child.poll() is not None

    def kill(self) -> None:
        """Returns at once, and any thread may call it."""
        with contextlib.suppress(OSError):
            self._child.terminate()

    def end(self) -> int:
        """Kill it, wait until nothing of it is left, and give its exit code."""
        self.kill()
        try:
            self._child.wait(_PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            self._child.kill()
        if Path(self._scratch).exists():  # it had no guardian, or that was killed
            remains.clear(self._scratch)
        with contextlib.suppress(OSError), self._child:
            pass
        return self._child.wait()


def worker_command() -> list[str]:
    return [sys.executable, "-P", "-m", "mobench.execution.serve"]


def _command(scratch: str) -> list[str]:
    guardian = [sys.executable, "-P", "-m", "mobench.execution.guardian", scratch]
    return worker_command() if sys.platform == "win32" else [*guardian, *worker_command()]


def _variables(scratch: str) -> dict[str, str]:
    path = [str(Path(entry).absolute()) for entry in sys.path]
    return {
        **os.environ,
        **WORKER_VARIABLES,
        "PYTHONPATH": os.pathsep.join([*path, scratch]),
        remains.SCRATCH: scratch,
    }
