"""mobench compare"""

from pathlib import Path
from typing import Annotated, Any

import typer

from mobench.cli.show import show
from mobench.errors import InputError


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILES...",
            help="Files or folders of fronts or indicator values, as other tools save them.",
        ),
    ],
    out: Annotated[Path, _option("DIR", "[default: results/comparison]")] = Path(
        "results/comparison"
    ),
    name: Annotated[str, _option("TEXT", "The report's title.")] = "comparison",
    problem: Annotated[str | None, _option("LABEL", "For files that name no problem.")] = None,
    layout: Annotated[
        str | None, _option("PARTS", "What paths end in, such as problem/algorithm.")
    ] = None,
    objectives: Annotated[
        list[str] | None,
        _option("A,B", "Columns by name or number from 1, or names for bare numbers."),
    ] = None,
    run: Annotated[
        str | None, _option("COLUMN", "The column that numbers the runs, or none.")
    ] = None,
    violation: Annotated[
        list[str] | None, _option("A,B", "Columns that are above 0 if infeasible, or none.")
    ] = None,
    header: Annotated[
        bool | None,
        typer.Option(
            "--header/--no-header",
            help="Whether a first line such as 0,1, or a comment, names the columns.",
            show_default=False,
        ),
    ] = None,
    encoding: Annotated[str | None, _option("NAME", "Of text files, such as cp1251.")] = None,
    budget: Annotated[
        str | None, _option("N", "Whose rows to read, in the files of a study of several budgets.")
    ] = None,
    maximise: Annotated[
        list[str] | None,
        _option("A,B", "Objectives by name or number from 1, or all.", "--maximise", "--maximize"),
    ] = None,
    reference_front: Annotated[
        list[Path] | None, _option("PATH", "A file, or a folder of files named for the problems.")
    ] = None,
    higher_is_better: Annotated[
        list[str] | None, _option("A,B", "Indicators of a summary.")
    ] = None,
    lower_is_better: Annotated[list[str] | None, _option("A,B", "Indicators of a summary.")] = None,
    indicators: Annotated[
        list[str] | None, _option("A,B", "Those to report; the first leads [default: all].")
    ] = None,
    alpha: Annotated[float | None, _option("P", "The significance level [default: 0.05].")] = None,
    control: Annotated[
        str | None, _option("LABEL", "Across problems, test only this against the others.")
    ] = None,
    reference_point: Annotated[
        str | None, _option("POINT", "Scaled, as 1.1 or 1.1,2; or as cost=900,time=70.")
    ] = None,
    rope: Annotated[
        float | None, _option("SIZE", "Differences that are practically none [default: 0.01].")
    ] = None,
    scaling: Annotated[
        str | None,
        _option("RULE", "By the reference front, all fronts, or none [default: reference]."),
    ] = None,
    front_size: Annotated[int | None, _option("N", "Thin every front to this many points.")] = None,
    statistic: Annotated[
        str | None, _option("NAME", "Of the tables by problem: median or mean [default: median].")
    ] = None,
) -> None:
    """Give other tools' results the tables, tests and report of a study."""
    from mobench.study.comparison import Reading, comparison_record, description
    from mobench.study.messages import Messages
    from mobench.study.outputs import write_comparison
    from mobench.study.own_indicators import chosen_in

    higher, lower = _split(higher_is_better), _split(lower_is_better)
    for both in set(higher) & set(lower):
        raise InputError(f"{both} is under --higher-is-better and --lower-is-better; choose one")
    directions = dict.fromkeys(higher, True) | dict.fromkeys(lower, False)
    reading = Reading(
        problem,
        layout,
        _split(objectives),
        _split(maximise),
        reference_front or (),
        directions,
        run,
        _split(violation),
        header,
        encoding,
        budget,
    )
    options = {
        "indicators": _split(indicators) or None,
        "alpha": alpha,
        "control": control,
        "reference_point": reference_point and _point(reference_point),
        "rope": rope,
        "scaling": scaling,
        "front_size": front_size,
        "statistic": statistic,
    }
    given = {key: value for key, value in options.items() if value is not None}
    record, messages = comparison_record(name, files, reading, given), Messages()
    messages.say(description(record))
    own = chosen_in(_split(indicators), Path()).own
    show(write_comparison(record, out.expanduser(), messages, own))


def _split(lists: list[str] | None) -> list[str]:
    """An option may be repeated, or hold several names."""
    return [name.strip() for names in lists or () for name in names.split(",") if name.strip()]


def _point(text: str) -> float | list[float] | dict[str, float]:
    parts = [part.rpartition("=") for part in text.split(",")]
    try:
        if all(name for name, _, _ in parts):
            return {name.strip(): float(value) for name, _, value in parts}
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"--reference-point is {text!r}; write it as 1.1, as 1.1,2 or as cost=900,time=70"
        ) from None
    return values if len(values) > 1 else values[0]
