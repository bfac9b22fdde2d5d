"""mobench run"""

from pathlib import Path
from typing import Annotated

import typer

from mobench.cli.show import show


def command(
    study: Annotated[
        Path, typer.Argument(metavar="STUDY", help="A study file, or a bundled name such as demo.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The study's folder [default: results/NAME].")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Worker processes [default: one a core].")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    keep: Annotated[bool, typer.Option("--keep", help="Accept runs made by older code.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Make every run again.")] = False,
    force_only: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="Make this problem's or algorithm's runs again."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List what would run.")] = False,
) -> None:
    """Run a study, or what is missing of it, and print its tables."""
    from mobench.study.study import Study

    loaded, forced = Study.from_file(study), force or force_only or False
    if dry_run:
        print(loaded.dry_run(out, keep=keep, force=forced))
        return
    try:
        results = loaded.run(out, jobs=jobs, scheduler=scheduler, keep=keep, force=forced)
    except KeyboardInterrupt:
        typer.echo("Stopped. Finished runs are stored; the same command goes on.", err=True)
        raise typer.Exit(130) from None
    show(results)
