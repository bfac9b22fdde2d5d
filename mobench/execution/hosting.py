"""What runs inside a Dask worker: one worker process for each of its threads and each study.

A process keeps the modules that it has imported, so none serves two studies. Dask cannot stop a
task that has begun, so a janitor thread kills the process of one that is cancelled.
"""

import math
import pickle
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from mobench.execution.worker import Worker

_IDLE_SECONDS = 10
_ROUND_SECONDS = 0.2


@dataclass
class _Seat:
    host: Any
    """The Dask worker."""
    worker: Worker = field(default_factory=Worker)
    key: Any = None
    """Of the task that it is running, if any."""
    expires: float = math.inf


_seats: dict[tuple[int, str], _Seat] = {}
_lock = threading.Lock()
_janitor: threading.Thread | None = None


def run_here(pickled: bytes, study: str) -> Any:
    from distributed import Reschedule, get_worker

    task, host = pickle.loads(pickled), get_worker()
    place = (threading.get_ident(), study)
    with _lock:
        seat = _seats[place] = _seats.get(place) or _Seat(host)
        seat.key = host.get_current_task()
        _call_janitor()
    try:
        answer = seat.worker.run(task)
    except RuntimeError:
        if not seat.worker.closed:
            raise
    finally:
        _leave(place, seat)
    if seat.worker.closed:  # no fault of the run's, and Dask may take a cancellation back
        raise Reschedule
    return answer


def end_study(study: str) -> None:
    with _lock:
        for (_, owner), seat in _seats.items():
            if owner == study:
                seat.expires = 0


def _leave(place: tuple[int, str], seat: _Seat) -> None:
    with _lock:
        seat.key, seat.expires = None, time.monotonic() + _IDLE_SECONDS
        if not seat.worker.closed:
            return
        del _seats[place]
    seat.worker.discard()


def _call_janitor() -> None:
    global _janitor
    if _janitor is None:
        _janitor = threading.Thread(target=_keep_tidy, name="mobench-janitor", daemon=True)
        _janitor.start()


def _keep_tidy() -> None:
    global _janitor
    while True:
        time.sleep(_ROUND_SECONDS)
        with _lock:
            if not _seats:
                _janitor = None
                return
            for seat in filter(_is_abandoned, _seats.values()):
                seat.worker.close()
            expired = [_seats.pop(place) for place, seat in list(_seats.items()) if _is_over(seat)]
        for seat in expired:
            seat.worker.discard()


def _is_over(seat: _Seat) -> bool:
    return seat.key is None and seat.expires <= time.monotonic()


def _is_abandoned(seat: _Seat) -> bool:
    if seat.key is None:
        return False
    task = seat.host.state.tasks.get(seat.key)
    closing = seat.host.status.name in ("closing", "closed", "failed")
    return closing or task is None or task.state == "cancelled"
