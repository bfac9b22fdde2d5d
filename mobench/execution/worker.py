"""A worker process as its owner sees it: started on demand, killed and replaced alone.

`multiprocessing` would import the user's script again in each worker, and its pools fail whole
when one process dies.
"""

import contextlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from mobench.execution.provenance import environment
from mobench.execution.serve import STARTED
from mobench.execution.tasks import Code, Outcome, Task

COMPILE_SECONDS = 120
"""What a task with a timeout may take, on top of that, to import and compile."""

_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
)


class Worker:
    """Used by one thread, which must outlive it. Any thread may `close` it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = ""
        self._texts: dict[str, tuple[str, str]] = {}
        self._accepted: set[str] = set()
        self._lock = threading.Lock()
        self._closed = self._timed_out = False
        self._alarm: threading.Timer | None = None

    def run(self, task: Task) -> Any:
        """The answer of the task's action, or an `Outcome` with the reason why there is none."""
        process = self._ready_for(task.code)
        assert process.stdin is not None
        assert process.stdout is not None
        if task.code.key in self._accepted:  # its source is most of a task's size
            task = replace(task, code=replace(task.code, sent={}, expected={}))
        began, self._timed_out = time.perf_counter(), False
        try:
            self._set_alarm(task.timeout and task.timeout + COMPILE_SECONDS)
            # Pickled twice, so that a task that cannot be opened is an error and not an end.
            pickle.dump(pickle.dumps(task), process.stdin)
            process.stdin.flush()
            while (answer := pickle.load(process.stdout)) == STARTED:
                began = time.perf_counter()
                self._set_alarm(task.timeout)
            if getattr(answer, "error", None) is None:
                self._accepted.add(task.code.key)
            return answer
        except (EOFError, OSError, pickle.UnpicklingError):
            seconds = time.perf_counter() - began
            return Outcome(error=self._cause(task), seconds=seconds, provenance=environment())
        finally:
            self._set_alarm(None)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._kill()

    def discard(self) -> None:
        """End the process, and free its pipes."""
        self._kill()
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:
                pass
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _ready_for(self, code: Code) -> "subprocess.Popen[bytes]":
        texts = {module: (source.file, source.text) for module, source in code.sent.items()}
        outdated = any(self._texts.get(module, text) != text for module, text in texts.items())
        if self._process and (outdated or self._timed_out or self._process.poll() is not None):
            self.discard()
        with self._lock:
            if self._closed:
                raise RuntimeError("the worker is closed")
            if self._process is None:
                self._scratch = tempfile.mkdtemp(prefix="mobench-")
                self._process, self._texts, self._accepted = _start(self._scratch), {}, set()
        self._texts |= texts
        return self._process

    def _set_alarm(self, seconds: float | None) -> None:
        if self._alarm is not None:
            self._alarm.cancel()
            self._alarm.join()
        self._alarm = threading.Timer(seconds, self._time_out) if seconds else None
        if self._alarm is not None:
            self._alarm.daemon = True
            self._alarm.start()

    def _time_out(self) -> None:
        self._timed_out = True
        self._kill()

    def _kill(self) -> None:
        process = self._process
        if process is not None and process.returncode is None:
            with contextlib.suppress(OSError):
                if sys.platform != "win32":
                    os.killpg(process.pid, signal.SIGKILL)  # with any processes that it started
                process.kill()

    def _cause(self, task: Task) -> str:
        process = self._process
        assert process is not None
        self.discard()
        if self._timed_out:
            return f"timeout: the run was stopped after {task.timeout:g} seconds"
        code = process.returncode
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        return f"the worker died with {how}"


def _start(scratch: str) -> "subprocess.Popen[bytes]":
    variables = {
        **os.environ,
        **dict.fromkeys(_THREAD_LIMITS, "1"),
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join(str(Path(e).absolute()) for e in [*sys.path, scratch]),
        "MOBENCH_SCRATCH": scratch,
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "mobench.execution.serve"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=variables,
        # Ctrl-C is for the owner, who decides what becomes of the workers.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
