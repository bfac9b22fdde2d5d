"""mobench solve"""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mobench.errors import InputError
from mobench.problems.parallel_machines.commands.printing import print_front, print_table
from mobench.problems.parallel_machines.commands.shared import (
    Format,
    Jobs,
    Request,
    ScheduleSheet,
    check_seconds,
    reads_instance,
    say,
)
from mobench.problems.parallel_machines.planning import folder

if TYPE_CHECKING:
    from mobench.problems.parallel_machines.planning.offer import Offer
    from mobench.problems.parallel_machines.planning.search import Front
    from mobench.problems.parallel_machines.problem import ParallelMachines

_LEAST_SECONDS, _MOST_SECONDS, _JOBS_A_SECOND = 2, 10, 100


@reads_instance
def command(
    request: Request,
    algorithm: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A name from mobench list, or file.py:Class [default: "
            "parallel-machines-specialist, mosarts-plus or both, by size].",
        ),
    ] = None,
    evaluations: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The total; one seed then gives one result."),
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help=f"How long to search [default: {_LEAST_SECONDS} to {_MOST_SECONDS}, by size].",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Of the search.")] = 1,
    compare: Annotated[
        str | None,
        typer.Option(
            metavar="SCHEDULE", help="The current plan: text, or a file of it or a table."
        ),
    ] = None,
    schedule_sheet: ScheduleSheet = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write a workbook, Gantt charts and a page here."),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Find the best schedules for an order book or an instance."""
    if evaluations is not None and seconds is not None:
        raise InputError("give --evaluations or --seconds, not both")
    check_seconds(seconds)
    problem, reading = request.load()

    from mobench.problems.parallel_machines.planning.choice import Comparison, balanced
    from mobench.problems.parallel_machines.planning.offer import Offer

    plan = None if compare is None else request.score(compare, schedule_sheet, problem, reading)
    if out is not None:
        folder.prepare(out)
    front = _search(problem, algorithm, evaluations, seconds, seed, jobs)
    comparison = None if plan is None else Comparison(problem.objectives, front.points, *plan)
    offer = Offer(reading, problem.objectives, front, balanced(front.points), comparison)
    _print(offer, request.format)
    if out is not None:
        _write(offer, out)


def usual_seconds(jobs: int) -> int:
    return min(max(jobs // _JOBS_A_SECOND, _LEAST_SECONDS), _MOST_SECONDS)


def _search(
    problem: "ParallelMachines",
    named: str | None,
    evaluations: int | None,
    seconds: float | None,
    seed: int,
    jobs: int | None,
) -> "Front":
    from mobench.execution.local import cores
    from mobench.problems.parallel_machines.planning import search
    from mobench.search.budget import Budget

    usual = usual_seconds(problem.instance.n_jobs)
    budget = Budget(evaluations, None if evaluations else seconds or usual)
    shares = search.divide(budget, jobs or cores())
    team = [named] if named else search.usual_team(problem, budget)
    algorithm = " and ".join(team[: len(shares)])
    searches = list(zip(itertools.cycle(map(search.named, team)), shares))
    tasks = search.plan_searches(problem, searches, seed)
    say(f"Searching with {algorithm} for {budget}. The first run compiles for several seconds.")
    try:
        front = search.run_searches(tasks, jobs or cores())
    except search.SearchFailed as error:
        typer.echo(f"Error: {algorithm} failed: {error}", err=True)
        raise typer.Exit(1) from None
    if named is None and evaluations is None:  # either asks what an algorithm can do alone
        front = search.with_rules(problem, front)
    count = len(front.points)
    say(f"Found {count:,} schedule{'s' * (count > 1)} in {front.evaluations:,} evaluations.")
    return front


def _print(offer: "Offer", style: Format) -> None:
    front, comparison, rows = offer.front, offer.comparison, range(len(offer.front.points))
    summary = list(comparison.summary(offer.choice)) if comparison else []
    if style is Format.TABLE:
        columns: dict[str, Any] = {"#": [row + 1 for row in rows]}
        columns |= zip(offer.objectives, front.points.T, strict=True)
        columns["choice"] = ["balanced" * (row == offer.choice) for row in rows]
        columns |= {"against the plan": comparison.verdicts} if comparison else {}
        print_table(columns | {"schedule": front.schedules})
        print(*(f"\n{line}" for line in summary), sep="", end="\n" if summary else "")
        return
    extra: dict[str, Any] = {"balanced": [row == offer.choice for row in rows]}
    if comparison:
        extra["better_on_all"] = comparison.better_on_all
        for index, name in enumerate(offer.objectives):
            extra[f"{name}_gain_percent"] = [comparison.gain(row, index) for row in rows]
    more = extra if style is Format.JSON else None
    print_front(style, offer.objectives, front.points, front.schedules, more)
    for line in (f"The balanced choice is schedule {offer.choice + 1}.", *summary):
        say(line)


def _write(offer: "Offer", out: Path) -> None:
    from mobench.problems.parallel_machines.planning.outputs import offer_files

    folder.publish(out, lambda: offer_files(offer))
    if offer.selection:
        say(offer.selection)
    say(f"Wrote {out / folder.PAGE}, {out / folder.WORKBOOK} and charts in {out / folder.CHARTS}.")
