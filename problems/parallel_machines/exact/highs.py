"""HiGHS in a process of its own, which can be stopped at any moment and watched for its memory.

Inside this process, Ctrl-C would wait for the model to end. The other process runs this file as a
script, so the file imports nothing of mobench.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, BinaryIO, Self

import psutil

OPTIMAL, TIME_LIMIT, INFEASIBLE = range(3)
"""The statuses of `scipy.optimize.milp` that answer a question."""

_POLL_SECONDS = 0.1


class SolverDied(Exception):
    """The solver's process ended without an answer."""


class ModelRejected(Exception):
    """The solver would not take the model. The text is the solver's own."""


class Solver:
    """A context manager. The process starts at the first question, and again after a failure."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.Queue[Any] = queue.Queue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            with contextlib.suppress(OSError), process:
                pass

    def start(self) -> None:
        """Wait until the solver is loaded."""
        if self._process is not None:
            return
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Ctrl-C is for the owner.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers = queue.Queue()
        stream = (self._process.stdout, self._answers.put)
        threading.Thread(target=_read, args=stream, daemon=True).start()
        self._wait(lambda memory: None)

    def solve(self, arguments: dict[str, Any], watch: Callable[[int], None]) -> dict[str, Any]:
        """The result of `scipy.optimize.milp`. `watch` hears of the bytes in use, and may raise.

        Raises:
            ModelRejected: so that the status INFEASIBLE means what it says.
            SolverDied: if no answer came.
        """
        self.start()
        assert self._process is not None
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # a dead process shows below
            pickle.dump(arguments, self._process.stdin)
            self._process.stdin.flush()
        answer: dict[str, Any] = self._wait(watch)
        if _is_rejection(answer):
            raise ModelRejected(answer["message"].strip("() "))
        return answer

    def _wait(self, watch: Callable[[int], None]) -> Any:
        assert self._process is not None
        while True:
            try:
                answer = self._answers.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                with contextlib.suppress(psutil.Error):
                    watch(psutil.Process(self._process.pid).memory_info().rss)
                continue
            if answer is None:
                self.close()
                raise SolverDied
            return answer


def _is_rejection(answer: dict[str, Any]) -> bool:
    """SciPy gives one status to infeasible and to faulty models, and only its message differs.

    It is the proof that must be recognised, so that a new wording can cost one but not forge one.
    """
    proof = answer["message"].startswith("The problem is infeasible")
    return answer["status"] == INFEASIBLE and not proof


def _read(stream: BinaryIO, deliver: Callable[[Any], None]) -> None:
    """Deliver each object in the stream, then None."""
    with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))
    deliver(None)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS prints stray lines of its own
    from scipy.optimize import milp

    questions: queue.Queue[Any] = queue.Queue()

    def deliver(question: Any) -> None:
        if question is None:  # the owner is gone, perhaps killed
            os._exit(0)
        questions.put(question)

    threading.Thread(target=_read, args=(sys.stdin.buffer, deliver), daemon=True).start()
    answer: dict[str, Any] = {}
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        answer = dict(milp(**questions.get()))


if __name__ == "__main__":
    _serve()
