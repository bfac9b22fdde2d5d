"""Runs tasks on this machine's cores."""

import os
import queue
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import Any

from mobench.execution.tasks import Task
from mobench.execution.worker import Worker

Finished = Generator[list[tuple[int, Any]], None, None]
"""Answers with their tasks' positions, as many at a time as are ready."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Workers that start when they are first needed, and stay for the next call of `run`."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._workers: list[Worker] = []

    def run(self, tasks: Sequence[Task]) -> Finished:
        """One call at a time. Closing the generator before its last answer kills the workers."""
        count = min(self._jobs, len(tasks))
        self._workers += [Worker() for _ in range(count - len(self._workers))]
        waiting = deque(enumerate(tasks))
        finished: queue.SimpleQueue[tuple[int, Any] | BaseException] = queue.SimpleQueue()
        # Workers wait for a slow consumer, so that finished runs never pile up unsaved.
        unsaved = threading.Semaphore(2 * count)
        threads = [
            threading.Thread(target=_attend, args=(one, waiting, finished, unsaved), daemon=True)
            for one in self._workers[:count]
        ]
        left = len(tasks)
        try:
            for thread in threads:
                thread.start()
            while left:
                if batch := _take(finished):
                    left -= len(batch)
                    yield batch
                    unsaved.release(len(batch))
        finally:
            waiting.clear()
            unsaved.release(count + 1)
            if left:
                self._kill()
            for thread in threads:
                if thread.is_alive():
                    thread.join(timeout=5)
            if left:
                self.close()

    def close(self) -> None:
        """End the workers, and wait until nothing of them is left. A later `run` starts others."""
        self._kill()
        workers, self._workers = self._workers, []
        for worker in workers:
            worker.discard()

    def _kill(self) -> None:
        for worker in self._workers:
            worker.close()


def run_locally(tasks: Sequence[Task], jobs: int) -> Finished:
    """With workers of their own, which end with the generator."""
    with closing(Pool(jobs)) as pool:
        yield from pool.run(tasks)


def _attend(
    worker: Worker,
    waiting: deque[tuple[int, Task]],
    finished: "queue.SimpleQueue[tuple[int, Any] | BaseException]",
    unsaved: threading.Semaphore,
) -> None:
    try:
        while unsaved.acquire():
            try:
                position, task = waiting.popleft()
            except IndexError:
                unsaved.release()
                return
            finished.put((position, worker.run(task)))
    except BaseException as error:
        finished.put(error)


def _take(finished: "queue.SimpleQueue[tuple[int, Any] | BaseException]") -> list[tuple[int, Any]]:
    batch: list[tuple[int, Any]] = []
    try:
        while True:
            # With a timeout, because on Windows Ctrl-C does not interrupt a wait that has none.
            item = finished.get(block=not batch, timeout=0.5)
            if isinstance(item, BaseException):
                raise item
            batch.append(item)
    except queue.Empty:
        return batch
