"""mobench check"""

from typing import Annotated

import typer


def command(
    name: Annotated[
        str,
        typer.Argument(help="An algorithm or a problem: a name, a dotted path, or file.py:Class."),
    ],
    problem: Annotated[
        list[str] | None,
        typer.Option(
            help="A name or an instance file to try an algorithm on [default: the demo's, zdt1]."
        ),
    ] = None,
    file: Annotated[
        str | None, typer.Option(help="An instance file, for a problem's from_file.")
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="An argument for a problem's constructor."),
    ] = None,
) -> None:
    """Say whether an algorithm or a problem is fit for a study.

    An algorithm must keep the budget, repeat, report true values and pickle. A problem must give
    the same values compiled and uncompiled, and after a move as afresh.
    """
    from mobench.errors import InputError
    from mobench.study.check import check_algorithm
    from mobench.study.problem_check import check_problem, names_a_problem

    if names_a_problem(name):
        if problem:
            raise InputError(f"{name} is a problem, and --problem is for checking an algorithm")
        lines, passed = check_problem(name, file, param or [])
    elif file or param:
        raise InputError(f"--file and --param are for checking a problem, and {name} names none")
    else:
        lines, passed = check_algorithm(name, problem or [])
    print("\n".join(lines))
    raise typer.Exit(0 if passed else 1)
