"""What a study tells its user while it runs, on standard error or in a notebook's cell."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from mobench.study.notebook_progress import in_kernel, notebook_bar

_LOG_SECONDS = 15
_STARTING = "compiling and starting"


class Messages:
    def __init__(self, quiet: bool = False) -> None:
        # A notebook paints standard error red, and would give each of rich's lines a block.
        kernel = in_kernel()
        self._in_notebook = kernel and not quiet
        self.console = Console(
            stderr=not kernel,
            quiet=quiet,
            force_jupyter=False,
            markup=False,
            emoji=False,
            highlight=False,
        )

    def say(self, text: str) -> None:
        self.console.print(text, soft_wrap=True)

    def progress(self, total: int) -> AbstractContextManager[Callable[[int], None]]:
        """Yields a function that counts finished runs."""
        return _notebook_progress(total) if self._in_notebook else self._console_progress(total)

    @contextmanager
    def _console_progress(self, total: int) -> Iterator[Callable[[int], None]]:
        """A log file gets a line now and then."""
        columns = (BarColumn(), MofNCompleteColumn(), "runs", TimeElapsedColumn())
        live = self.console.is_terminal and not self.console.quiet
        bar = Progress(*columns, "{task.description}", console=self.console, disable=not live)
        task = bar.add_task(_STARTING, total=total)
        estimate, logged = _Estimate(total), time.monotonic()

        def advance(runs: int) -> None:
            nonlocal logged
            left = estimate.after(runs)
            bar.update(task, advance=runs, description=left)
            if not live and (time.monotonic() > logged + _LOG_SECONDS or estimate.done == total):
                logged = time.monotonic()
                self.say(f"{estimate.done}/{total} runs, {left}")

        if live:
            bar.start()
        try:
            yield advance
        finally:
            if live:
                bar.stop()


@contextmanager
def _notebook_progress(total: int) -> Iterator[Callable[[int], None]]:
    estimate, left = _Estimate(total), _STARTING

    def advance(runs: int) -> None:
        nonlocal left
        left = estimate.after(runs)

    with notebook_bar(total, lambda: (estimate.done, left)):
        yield advance


class _Estimate:
    """By the pace of the later runs, as the first ones include compiling."""

    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self.ends = [time.monotonic()]

    def after(self, runs: int) -> str:
        self.done += runs
        self.ends += [time.monotonic()] * runs
        since = self.done // 3
        pace = (self.ends[-1] - self.ends[since]) / (self.done - since)
        return f"{timedelta(seconds=round(pace * (self.total - self.done)))} left"
