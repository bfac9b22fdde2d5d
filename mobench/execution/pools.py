"""A study's workers, on this machine or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Protocol

from mobench.execution.cluster import ClusterPool, connect
from mobench.execution.local import Finished, Pool, cores
from mobench.execution.tasks import Task


class Workers(Protocol):
    def run(self, tasks: Sequence[Task]) -> Finished:
        """One call at a time. Closing the generator before its last answer ends the runs."""

    def close(self) -> None:
        """End the processes, which otherwise stay for the next `run`."""


@contextmanager
def workers(
    jobs: int | None, scheduler: str | None, say: Callable[[str], None]
) -> Iterator[Workers]:
    """None starts before it has a task, and none outlives the block."""
    if scheduler is None:
        with closing(Pool(jobs or cores())) as local:
            yield local
    else:
        with connect(scheduler) as client, closing(ClusterPool(client, say)) as remote:
            yield remote
