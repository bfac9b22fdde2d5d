"""mobench improve"""

import secrets
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mobench.errors import InputError
from mobench.problems.parallel_machines.commands.shared import (
    Jobs,
    Request,
    check_seconds,
    reads_instances,
    say,
)
from mobench.problems.parallel_machines.formats.names import printable

if TYPE_CHECKING:
    from mobench.problems.parallel_machines.problem import ParallelMachines

_Seconds = typer.Option(metavar="S", help="How long every core searches, for each instance.")
_Seed = typer.Option(metavar="N", min=0, help="Of the searches [default: a new one each time].")
_Out = typer.Option(
    metavar="FILE", help="The front's file [default: STEM.best-known.csv beside the instance]."
)


@reads_instances
def command(
    requests: list[Request],
    seconds: Annotated[float, _Seconds] = 60,
    seed: Annotated[int | None, _Seed] = None,
    out: Annotated[Path | None, _Out] = None,
    jobs: Jobs = None,
) -> None:
    """Make or improve each instance's best-known front, which is not proved exact."""
    check_seconds(seconds)
    if out is not None and len(requests) > 1:
        raise InputError("--out names one file; give one instance, or leave it out")
    problems = [request.load()[0] for request in requests]

    from mobench.execution.local import cores
    from mobench.problems.parallel_machines.planning.best_known import place_for, read_front

    paths = [place_for(request.path, out) for request in requests]
    for problem, path in zip(problems, paths, strict=True):
        read_front(path, problem)  # a wrong file is refused before any search
    seed = secrets.randbits(32) if seed is None else seed
    for problem, path in zip(problems, paths, strict=True):
        say(f"Searching for {seconds:g} s with seed {seed}, to improve {path}.")
        _improve(problem, path, seconds, seed, jobs or cores())


def _improve(problem: "ParallelMachines", path: Path, seconds: float, seed: int, jobs: int) -> None:
    from mobench.problems.parallel_machines.planning.improvement import count_new, gains, improve
    from mobench.problems.parallel_machines.planning.search import SearchFailed

    first = last = None
    try:
        for name, before, after in improve(problem, path, seconds, seed, jobs):
            first, last = before.points if first is None else first, after.points
            say(f"  {name}: {count_new(before.points, last):,} new of {len(last):,}")
    except SearchFailed as error:
        typer.echo(f"Error: a search failed: {error}", err=True)
        raise typer.Exit(1) from None
    finally:  # after Ctrl-C too, the finished rounds are in the file
        if first is not None and last is not None:
            count = f"{len(last):,} best-known schedule{'s' * (len(last) > 1)}"
            gained = gains(problem.objectives, first, last)
            print(printable(f"{path} has {count}. {gained}"), flush=True)
