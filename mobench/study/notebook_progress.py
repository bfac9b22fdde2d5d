"""A progress bar in a Jupyter notebook: one output, updated in place, with no widgets."""

import importlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

_REFRESH_SECONDS = 1.0


def in_kernel() -> bool:
    """A kernel has imported IPython already, and nothing else should wait for it."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def notebook_bar(total: int, state: Callable[[], tuple[int, str]]) -> Iterator[None]:
    """`state` gives the finished runs and what lies ahead. A clock, not each run, asks for it."""
    began, ended = time.monotonic(), threading.Event()

    def picture() -> dict[str, str]:
        done, ahead = state()
        if ended.is_set():
            ahead = "done" if done == total else "stopped"
        spent = timedelta(seconds=round(time.monotonic() - began))
        text = f"{done}/{total} runs in {spent}, {ahead}"
        bar = f'<progress value="{done}" max="{total}" style="vertical-align: middle"></progress>'
        return {"text/plain": text, "text/html": f"<div>{bar} {text}</div>"}

    def refresh() -> None:
        while not ended.wait(_REFRESH_SECONDS):
            output.update(picture(), raw=True)

    output = importlib.import_module("IPython.display").display(
        picture(), raw=True, display_id=True
    )
    clock = threading.Thread(target=refresh, daemon=True)
    clock.start()
    try:
        yield
    finally:
        ended.set()
        clock.join()
        output.update(picture(), raw=True)
