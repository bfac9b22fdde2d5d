"""mobench generate"""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from mobench import writing
from mobench.errors import InputError
from mobench.problems.parallel_machines.commands.shared import say


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def command(
    jobs: Annotated[int, _option("N", "How many jobs.")],
    machines: Annotated[int, _option("M", "How many machines.")],
    seed: Annotated[int, _option("N", "The same seed gives the same book.")] = 1,
    families: Annotated[
        int | None, _option("G", "Product families [default: the square root of the jobs].")
    ] = None,
    setup_severity: Annotated[
        float | None, _option("X", "Scales all setups; 0 for none [default: 1].")
    ] = None,
    release_spread: Annotated[
        float | None, _option("X", "Releases fall in this share of the load [default: 0.35].")
    ] = None,
    tightness: Annotated[
        float | None, _option("T", "Of due dates, from 0 (loose) to 1 (tight) [default: 0.35].")
    ] = None,
    due_range: Annotated[
        float | None, _option("R", "The due dates' spread, from 0 to 1 [default: 0.7].")
    ] = None,
    unrelated: Annotated[
        bool, typer.Option("--unrelated", help="Give each machine its own processing times.")
    ] = False,
    out: Annotated[
        Path | None, _option("FILE", "A new .json or .xlsx file [default: print JSON].")
    ] = None,
) -> None:
    """Make a seeded order book, like a moulding mill's."""
    from mobench.problems.parallel_machines.formats.clock import Clock
    from mobench.problems.parallel_machines.formats.json_file import json_text
    from mobench.problems.parallel_machines.formats.options import Reading
    from mobench.problems.parallel_machines.generator import generate

    shape: dict[str, Any] = {
        "families": families,
        "setup_severity": setup_severity,
        "release_spread": release_spread,
        "tightness": tightness,
        "due_range": due_range,
    }
    given = {name: value for name, value in shape.items() if value is not None}
    instance = generate(jobs, machines, seed, unrelated=unrelated, **given)
    if out is None:
        print(json_text(instance), end="")
    elif out.suffix.lower() == ".json":
        _create(out, lambda: json_text(instance).encode())
    elif out.suffix.lower() == ".xlsx":
        from mobench.problems.parallel_machines.formats.workbooks import order_book_workbook

        _create(out, lambda: order_book_workbook(Reading(instance, Clock())))
    else:
        raise InputError(f"--out is {out}; give a name that ends in .json or .xlsx")


def _create(path: Path, content: Callable[[], bytes]) -> None:
    with writing.explained(path, "choose another name with --out"):
        writing.create(path, content())  # making a workbook writes temporary files
    say(f"Wrote {path}.")
