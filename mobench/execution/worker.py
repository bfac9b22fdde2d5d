"""A worker process as its owner sees it: started on demand, killed and replaced alone.

`multiprocessing` would import the user's script again in each worker, and its pools fail whole
when one process dies.
"""

import pickle
import signal
import threading
import time
from dataclasses import replace
from typing import Any

from mobench.execution.process import Process
from mobench.execution.provenance import environment
from mobench.execution.serve import STARTED
from mobench.execution.tasks import Code, Outcome, Task

COMPILE_SECONDS = 120
"""What a task with a timeout may take, on top of that, to import and compile."""


class Worker:
    """Used by one thread at a time. Any thread may `close` it."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._modules: dict[str, tuple[str, str]] = {}
        self._accepted: set[str] = set()
        self._lock = threading.Lock()
        self.closed = self._timed_out = False
        self._alarm: threading.Timer | None = None

    def run(self, task: Task) -> Any:
        """The answer of the task's action, or an `Outcome` with the reason why there is none."""
        process = self._ready_for(task.code)
        if task.code.key in self._accepted:  # its source is most of a task's size
            task = replace(task, code=replace(task.code, sent={}, expected={}, texts={}))
        began, self._timed_out = time.perf_counter(), False
        try:
            self._set_alarm(task.timeout and task.timeout + COMPILE_SECONDS)
            # Pickled twice, so that a task that cannot be opened is an error and not an end.
            pickle.dump(pickle.dumps(task), process.tasks)
            process.tasks.flush()
            while (answer := pickle.load(process.replies)) == STARTED:
                began = time.perf_counter()
                self._set_alarm(task.timeout)
            if getattr(answer, "error", None) is None:
                self._accepted.add(task.code.key)
            return answer
        except (EOFError, OSError, pickle.UnpicklingError):
            seconds, self._process = time.perf_counter() - began, None
            cause = self._cause(task, process.end())
            return Outcome(error=cause, seconds=seconds, provenance=environment())
        except BaseException:
            self.discard()  # or this task's answer would be taken for the next one's
            raise
        finally:
            self._set_alarm(None)

    def close(self) -> None:
        with self._lock:
            self.closed = True
            self._kill()

    def discard(self) -> None:
        """End the process, and wait until nothing of it is left."""
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            process.end()

    def _ready_for(self, code: Code) -> Process:
        sent = {module: (source.file, source.text) for module, source in code.sent.items()}
        outdated = any(self._modules.get(name, module) != module for name, module in sent.items())
        if self._process and (outdated or self._timed_out or self._process.has_ended()):
            self.discard()
        with self._lock:
            if self.closed:
                raise RuntimeError("the worker is closed")
            if self._process is None:
                self._process, self._modules, self._accepted = Process(), {}, set()
        self._modules |= sent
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
        if (process := self._process) is not None:
            process.kill()

    def _cause(self, task: Task, code: int) -> str:
        if self._timed_out:
            return f"timeout: the run was stopped after {task.timeout:g} seconds"
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        return f"the worker died with {how}"
