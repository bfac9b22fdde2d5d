"""mobench new"""

import re
from pathlib import Path
from typing import Annotated

import typer

from mobench import writing
from mobench.errors import InputError

app = typer.Typer(help="Write the file for something new.", no_args_is_help=True)

_ANNEALER = '''\
"""An annealer for mobench. In a study: name = "{file}:{name}"."""

from mobench.annealing import Annealer, metropolis, temperature


class {name}(Annealer):
    """Anneals the mean change in the objectives."""

    @staticmethod
    def accept(step, state, rng):
        """Whether to move to the candidate. numba compiles this: keep to numbers and loops.

        step.delta has the change in each objective, in typical moves; positive is worse.
        step.progress goes from 0 to 1 over the budget.
        """
        cost = 0.0
        for change in step.delta:
            cost += change / len(step.delta)
        return metropolis(cost, temperature(step, step.progress), rng)
'''


@app.command()
def algorithm(name: Annotated[str, typer.Argument(help="Such as my_annealer.")]) -> None:
    """Write NAME.py, a working annealer to edit, and print its name for a study."""
    stem = name.removesuffix(".py")
    if not re.fullmatch(r"[^\W\d_][\w-]{0,99}", stem):
        raise InputError(f"{name!r} cannot be a name; use a letter, then letters, digits, _ and -")
    file = Path(f"{stem}.py")
    class_name = "".join(word[:1].upper() + word[1:] for word in re.split("[-_]", stem))
    if class_name in ("Annealer", "None", "True", "False"):
        class_name = f"My{class_name}"
    with writing.explained(file, "choose another name or folder"):
        writing.create(file, _ANNEALER.format(file=file, name=class_name).encode())
    typer.echo(f"Wrote {file}. Use this name in a study, and with mobench check:", err=True)
    print(f"{file}:{class_name}")
