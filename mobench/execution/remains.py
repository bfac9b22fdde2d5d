"""Clears away what a worker leaves behind: its processes and its scratch folder."""

import contextlib
import os
import shutil
from collections.abc import Iterable
from typing import Any

SCRATCH = "MOBENCH_SCRATCH"
"""The variable that names a worker's own folder, and so marks every process that it starts."""


def clear(scratch: str) -> None:
    """Needs no help from the system, but misses a process that was given another environment."""
    import psutil

    own = psutil.Process()
    kill(process for process in psutil.process_iter() if _is_marked(process, scratch, own))
    shutil.rmtree(scratch, ignore_errors=True)


def kill(processes: Iterable[Any]) -> None:
    import psutil

    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


def _is_marked(process: Any, scratch: str, own: Any) -> bool:
    import psutil

    try:
        if process.pid == os.getpid() or process.create_time() < own.create_time():
            return False
        return bool(process.environ().get(SCRATCH) == scratch)
    except (psutil.Error, OSError):
        return False
