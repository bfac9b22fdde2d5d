"""mobench report"""

from pathlib import Path
from typing import Annotated

import typer

from mobench.cli.show import show


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder with a study.sqlite.")],
    study: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The study file, if it has moved.")
    ] = None,
) -> None:
    """Rebuild a study's tables and figures from its store, with no new runs.

    The study file's keys that need no runs, such as indicators and scaling, are read again.
    """
    from mobench.study.messages import Messages
    from mobench.study.outputs import rebuild

    show(rebuild(folder, Messages(), study))
