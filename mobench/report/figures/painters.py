"""Shares out a large study's figures, which take most of a report's time, among the cores.

The others draw in plain child processes, as `multiprocessing` would import the user's script again.
They only save time: what one fails to draw is drawn here.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from mobench.report.figures.gallery import Exhibit, problem_exhibits
from mobench.results.scoring import ProblemScores
from mobench.store.records import StudyRecord

# Starting a process takes about as long as drawing two problems, and 200 MB.
_PROBLEMS_A_PROCESS, _MOST_PROCESSES = 6, 3
_PROGRAM = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


@contextlib.contextmanager
def painting(
    record: StudyRecord, problems: Sequence[ProblemScores]
) -> Iterator[Callable[[], list[list[Exhibit]]]]:
    """Start the other processes. The function joins in, and returns each problem's figures."""
    record = replace(record, runs=(), other_budgets=())
    waiting, drawn = deque(problems), dict[ProblemScores, list[Exhibit]]()

    def feed(process: "subprocess.Popen[bytes]") -> None:
        with contextlib.suppress(EOFError, OSError, pickle.PickleError), process:
            assert process.stdin is not None
            assert process.stdout is not None
            pickle.dump(sys.path, process.stdin)
            for scores in _taken_from(waiting):
                # A copy has no cached values, which the main thread may be adding to.
                pickle.dump((record, replace(scores)), process.stdin)
                process.stdin.flush()
                drawn[scores] = pickle.load(process.stdout)

    def finish() -> list[list[Exhibit]]:
        for scores in _taken_from(waiting):
            drawn[scores] = list(problem_exhibits(record, scores))
        for thread in threads:
            thread.join()
        return [drawn.get(its) or list(problem_exhibits(record, its)) for its in problems]

    processes = _started(min(_cores() - 1, len(problems) // _PROBLEMS_A_PROCESS, _MOST_PROCESSES))
    threads = [threading.Thread(target=feed, args=[its], daemon=True) for its in processes]
    try:
        for thread in threads:
            thread.start()
        yield finish
    finally:
        waiting.clear()
        for process in processes:
            process.kill()


def serve() -> None:
    """A child's whole life. It ends with its input, and so with its parent."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with contextlib.suppress(EOFError):
        while True:
            pickle.dump(list(problem_exhibits(*pickle.load(sys.stdin.buffer))), answers)
            answers.flush()


def _taken_from(waiting: deque[ProblemScores]) -> Iterator[ProblemScores]:
    with contextlib.suppress(IndexError):
        while True:
            yield waiting.popleft()


def _started(count: int) -> "list[subprocess.Popen[bytes]]":
    command, pipe, processes = [sys.executable, "-P", "-c", _PROGRAM], subprocess.PIPE, []
    with contextlib.suppress(OSError):
        for _ in range(count):
            processes.append(
                subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
            )
    return processes


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
