"""`mobench exact`: the true front of an instance."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from mobench.problems.parallel_machines.commands.printing import print_front
from mobench.problems.parallel_machines.commands.shared import Request, reads_instance, say

if TYPE_CHECKING:
    from mobench.problems.parallel_machines.exact import ExactFront, Progress

_LOG_SECONDS = 10

_Method = typer.Option(
    metavar="NAME",
    help="dp, epsilon-constraint or weighted-sum [default: the best that applies].",
)
_Seconds = typer.Option(metavar="S", help="Stop after this long, with what has been found.")
_Memory = typer.Option(metavar="GB", help="The most memory to use.")


@reads_instance
def command(
    request: Request,
    method: Annotated[str | None, _Method] = None,
    seconds: Annotated[float | None, _Seconds] = None,
    memory: Annotated[float, _Memory] = 4,
) -> None:
    """Compute an instance's true front, with a schedule for each point."""
    problem, _ = request.load()
    from mobench.problems.parallel_machines.exact import Interrupted, choose_method, exact_front
    from mobench.problems.parallel_machines.exact.dp import obstacle
    from mobench.problems.parallel_machines.exact.methods import check_options
    from mobench.problems.parallel_machines.formats.places import within

    check_options(method, seconds, memory)
    with within(request.path):
        chosen = choose_method(problem, method, seconds=seconds, memory=memory)
        if method is None and chosen == "dp":
            say("Method: dp, the fastest that applies.")
        elif method is None:
            say(f"Method: {chosen}, because {obstacle(problem) or 'dp would need more memory'}.")
        if chosen != "dp" and seconds is None and problem.instance.n_jobs > 8:
            say("At this size that may take hours. --seconds sets a limit.")
        try:
            with _display() as progress:
                front = exact_front(
                    problem, chosen, seconds=seconds, memory=memory, progress=progress
                )
        except Interrupted as interruption:
            _show(request, interruption.front, True)
            raise
    _show(request, front, seconds is not None or not front.proven.all())
    if not len(front.points):
        raise typer.Exit(1)


def _show(request: Request, front: "ExactFront", with_proofs: bool) -> None:
    gaps = [math.ceil(gap * 10_000) / 10_000 for gap in front.gaps]
    extra = {"proven": list(front.proven), "gap": gaps} if with_proofs else None
    print_front(request.format, front.objectives, front.points, front.schedules, extra)
    say(_summary(front))


def _summary(front: "ExactFront") -> str:
    count, spent = len(front.points), f"{front.method}, {front.seconds:.1f} s"
    points = f"{count} point{'s' * (count != 1)}"
    if not count:
        return f"No schedule was found ({spent}). Allow more --seconds, or use mobench solve."
    if front.complete:
        return f"The front is complete: {points} ({spent})."
    if front.rejection:
        return (
            f"Stopped with {points}, {front.proven.sum()} proven ({spent}), as the solver rejected "
            f"a model ({front.rejection}). The true front may have others. "
            "Look for extreme times or weights, or use mobench solve."
        )
    if not front.finished:
        return (
            f"Stopped early with {points}, {front.proven.sum()} proven ({spent}). "
            "The true front may have others."
        )
    if front.method == "weighted-sum":
        return f"Found {points}, all that weighted sums reach ({spent}). The front may have more."
    return (
        f"Found {points} ({spent}). The times are too fine for the solver to tell all apart, "
        "so the front is not called complete; round them to get one that is."
    )


@contextlib.contextmanager
def _display() -> "Iterator[Callable[[Progress], None]]":
    """A bar on a terminal; elsewhere a line now and then."""
    from rich.console import Console
    from rich.progress import Progress as Bars

    console = Console(stderr=True)
    if not console.is_terminal:
        yield _Log()
        return
    with Bars(console=console, transient=True, redirect_stdout=False) as bars:
        task, stage = bars.add_task("loading", total=None), "loading"

        def update(now: "Progress") -> None:
            nonlocal task, stage
            if now.stage != stage:
                bars.remove_task(task)
                task, stage = bars.add_task(now.stage, total=None), now.stage
            if now.share is not None:
                bars.update(task, total=1, completed=now.share)

        yield update


class _Log:
    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, now: "Progress") -> None:
        if time.monotonic() - self._last >= _LOG_SECONDS:
            self._last = time.monotonic()
            say(f"{now.method}: {now.stage}{'' if now.share is None else f' ({now.share:.0%})'}")
