"""mobench new"""

import re
from pathlib import Path
from typing import Annotated

import typer

from mobench import writing
from mobench.cli import templates
from mobench.errors import InputError

app = typer.Typer(help="Write the file for something new.", no_args_is_help=True)


@app.command()
def algorithm(
    name: Annotated[str, typer.Argument(help="Such as my_annealer.")],
    genetic: Annotated[bool, typer.Option("--genetic", help="Write a genetic algorithm.")] = False,
) -> None:
    """Write NAME.py, a working algorithm to edit, and print its name for a study."""
    _write(name, templates.GENETIC if genetic else templates.ANNEALER)


@app.command()
def problem(name: Annotated[str, typer.Argument(help="Such as my_problem.")]) -> None:
    """Write NAME.py, a working compiled problem to edit, and print its name for a study."""
    _write(name, templates.PROBLEM)


def _write(name: str, template: str) -> None:
    stem = name.removesuffix(".py")
    if not re.fullmatch(r"[^\W\d_][\w-]{0,99}", stem):
        raise InputError(f"{name!r} cannot be a name; use a letter, then letters, digits, _ and -")
    file = Path(f"{stem}.py")
    class_name = "".join(word[:1].upper() + word[1:] for word in re.split("[-_]", stem))
    imported = re.findall(r"\w+", " ".join(re.findall(r"^from \S+ import (.*)", template, re.M)))
    if class_name in (*imported, "None", "True", "False"):
        class_name = f"My{class_name}"
    with writing.explained(file, "choose another name or folder"):
        writing.create(file, template.format(file=file, name=class_name).encode())
    typer.echo(f"Wrote {file}. Use this name in a study, and with mobench check:", err=True)
    print(f"{file}:{class_name}")
