"""The end of every command that has results: its answer, and its exit code."""

from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from mobench.results.frames import Results


def show(results: "Results") -> None:
    from rich.console import Console

    from mobench.report import print_answer
    from mobench.store.records import each_budget

    print_answer(results, Console())
    runs = [run for part in each_budget(results.record) for run in part.runs]
    if failed := sum(run.error is not None for run in runs):
        typer.echo(
            f"{failed:,} of {len(runs):,} runs failed. runs.csv has the errors and provenance.csv "
            "the tracebacks; the next mobench run tries them again.",
            err=True,
        )
        raise typer.Exit(1)
