"""Runs tasks on Dask. Each Dask thread owns a worker process, as each local thread does.

So an algorithm that dies or hangs takes no Dask worker with it, and results equal the local ones.
"""

import pickle
import queue
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from mobench.errors import InputError, Interruption
from mobench.execution.hosting import end_study, run_here
from mobench.execution.local import Finished
from mobench.execution.provenance import failure
from mobench.execution.tasks import Task

_CONNECT_SECONDS = 10
_ASK_SECONDS = 2
"""How long to wait for all Dask workers to answer, where a study can do without."""


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'mobench[cluster]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`"
        ) from None
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


class ClusterPool:
    """A study's worker processes on a cluster. They stay for the next call of `run`."""

    def __init__(self, client: Any, say: Callable[[str], None]) -> None:
        self._client, self._say = client, say
        self._study: str | None = None

    def run(self, tasks: Sequence[Task]) -> Finished:
        """Closing the generator ends the runs on the workers."""
        self._study = self._study or f"mobench-{uuid.uuid4().hex}"
        running: dict[Any, int] = {}
        try:
            yield from _feed(tasks, self._client, self._study, running, self._say)
        finally:
            for future in running:
                future.release()  # cancels it, with no wait for a scheduler that may be gone

    def close(self) -> None:
        """End the processes. A later `run` starts others."""
        study, self._study = self._study, None
        if study and self._client.status == "running":
            with suppress(Exception):  # an idle process ends by itself a little later
                self._client.run(end_study, study, on_error="ignore", callback_timeout=_ASK_SECONDS)


def run_on_cluster(tasks: Sequence[Task], client: Any, say: Callable[[str], None]) -> Finished:
    """With processes of their own, which end with the generator."""
    with closing(ClusterPool(client, say)) as pool:
        yield from pool.run(tasks)


def _feed(
    tasks: Sequence[Task],
    client: Any,
    study: str,
    running: dict[Any, int],
    say: Callable[[str], None],
) -> Finished:
    """Keeps two tasks a thread on the cluster, however its size changes."""
    waiting = deque(enumerate(tasks))
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, quiet_seconds, said_busy = _count_threads(client), 0, False
    if tasks and not threads:
        say("The scheduler has no workers yet; waiting for `dask worker`.")
    while waiting or running:
        while waiting and len(running) < max(2, 2 * threads):
            position, task = waiting.popleft()
            key = f"{study}-{uuid.uuid4().hex}"  # Dask would answer a known key from memory
            future = client.submit(run_here, pickle.dumps(task), study, key=key)
            running[future] = position
            future.add_done_callback(done.put)
        try:
            future = done.get(timeout=1)
        except queue.Empty:
            threads, quiet_seconds = _count_threads(client), quiet_seconds + 1
            if not said_busy and quiet_seconds % 5 == 2 and _is_taken(client, study, threads):
                say("The cluster is busy with other work; waiting for a free thread.")
                said_busy = True
            continue
        if future.status == "lost":  # with its worker; Dask computes it again
            future.add_done_callback(done.put)
            continue
        quiet_seconds = 0
        yield [(running.pop(future), _answer(future, client))]
        if len(waiting) % 50 == 0:
            threads = _count_threads(client)


def _is_taken(client: Any, study: str, threads: int) -> bool:
    """Whether every thread runs another's task. Only the workers know of cancelled ones."""
    try:
        stacks = client.sync(client.scheduler.call_stack, keys=None, callback_timeout=_ASK_SECONDS)
    except Exception:
        return False
    keys = [str(key) for of_worker in stacks.values() for key in of_worker]
    return 0 < threads <= len(keys) and not any(key.startswith(study) for key in keys)


def _count_threads(client: Any) -> int:
    _check_connection(client)
    try:
        return int(sum(client.nthreads().values()))
    except OSError:
        raise _lost() from None


def _check_connection(client: Any) -> None:
    if client.status != "running":
        raise _lost()


def _lost() -> Interruption:
    return Interruption("the connection to the Dask scheduler was lost")


def _answer(future: Any, client: Any) -> Any:
    if future.cancelled():
        raise _lost()
    try:
        return future.result()
    except Exception as error:
        _check_connection(client)
        return failure(error)
