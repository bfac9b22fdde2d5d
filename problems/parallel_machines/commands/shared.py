"""The argument and options that the commands which read an instance have in common."""

import functools
import inspect
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mobench.errors import InputError
from mobench.problems.parallel_machines.formats.names import printable
from mobench.problems.parallel_machines.formats.options import InputOptions, Reading

if TYPE_CHECKING:
    from mobench.compiling.arrays import Floats
    from mobench.problems.parallel_machines.problem import ParallelMachines

ScheduleSheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="The workbook's sheet that holds the schedule.")
]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="Worker processes [default: one a core].")
]


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


@dataclass(frozen=True)
class Request:
    """What the shared options ask for."""

    path: Path
    objectives: list[str] | None
    format: Format
    options: InputOptions

    def load(self) -> "tuple[ParallelMachines, Reading]":
        """The problem. How its file was read goes to standard error."""
        from mobench.problems.parallel_machines.formats.files import read_instance
        from mobench.problems.parallel_machines.formats.places import within

        # Before numba and pymoo are imported, so that a bad file is refused at once.
        reading = read_instance(self.path, self.options)
        for line in reading.account(self.path):
            say(line)
        from mobench.problems.parallel_machines.problem import ParallelMachines

        with within(self.path):
            return ParallelMachines(reading.instance, self.objectives), reading

    def score(
        self, schedule: str, sheet: str | None, problem: "ParallelMachines", reading: Reading
    ) -> "tuple[Floats, str]":
        """The objectives and the text of a schedule that the user gives."""
        from mobench.problems.parallel_machines.formats.plans import read_plan
        from mobench.problems.parallel_machines.schedule import encode

        def tell(note: str) -> None:
            say(f"  {note}")
            reading.notes.append(note)

        plan = read_plan(schedule, reading, self.options, sheet, tell)
        variables = encode(reading.instance, plan)
        values = problem.evaluate(variables)  # type: ignore[no-untyped-call]
        return values, problem.format_solution(variables)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def check_seconds(seconds: float | None) -> None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"--seconds must be a number above 0, not {seconds}")


def _option(kind: Any, metavar: str, text: str) -> Any:
    return Annotated[kind | None, typer.Option(metavar=metavar, help=text, show_default=False)]


_KINDS = "An order book (CSV, TSV, xlsx, xls, ods), a JSON instance or a benchmark file."
_INSTANCE = Annotated[Path, typer.Argument(metavar="INSTANCE", help=_KINDS)]
_INSTANCES = Annotated[list[Path], typer.Argument(metavar="INSTANCE", help=_KINDS)]
_OPTIONS = {
    "objectives": _option(
        str,
        "A,B",
        "Any of makespan, total_tardiness, weighted_tardiness, max_tardiness, tardy_jobs, "
        "total_completion, total_setup [default: the first two].",
    ),
    "format": Annotated[Format, typer.Option(case_sensitive=False, help="How to print.")],
    "setups": _option(Path, "FILE", "A table of setups: a matrix, or a from/to list."),
    "machines": _option(int, "M", "How many identical machines there are."),
    "column": _option(list[str], "FIELD=HEADER", "Which column holds a field; may be repeated."),
    "start": _option(str, "DATETIME", "When the plan starts, such as 2027-03-15T06:00."),
    "time_unit": _option(str, "UNIT", "Of the times: seconds, minutes, hours, days or weeks."),
    "day_numbers": _option(str, "WHEN", "end, start or elapsed: when day 1 is, under Due day."),
    "date_order": _option(str, "ORDER", "day-first or month-first, where the dates leave it open."),
    "decimal": _option(str, "MARK", "point or comma, where a number like 1.250 leaves it open."),
    "encoding": _option(str, "NAME", "Of the text files, such as cp1251 [default: recognised]."),
    "sheet": _option(str, "NAME", "The workbook's sheet of jobs."),
    "setups_sheet": _option(str, "NAME", "The workbook's sheet of setups, or none."),
    "tardiness_factor": _option(float, "T", "Add seeded due dates: from 0 (loose) to 1 (tight)."),
    "due_range": _option(float, "R", "The spread of those due dates, 0 to 1 [default: 0.6]."),
    "due_seed": _option(int, "N", "The seed of those due dates [default: 1]."),
}


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared argument and options. Its first parameter gets the `Request`."""
    return _reading(command, _INSTANCE, _OPTIONS)


def reads_instances(command: Callable[..., None]) -> Callable[..., None]:
    """As `reads_instance`, for a command that takes a list of requests and prints no schedules."""
    options = {name: option for name, option in _OPTIONS.items() if name != "format"}
    return _reading(command, _INSTANCES, options)


def _reading(
    command: Callable[..., None], argument: Any, options: dict[str, Any]
) -> Callable[..., None]:
    @functools.wraps(command)
    def wrapper(instance: Path | list[Path], **given: Any) -> None:
        shared = {name: given.pop(name) for name in options}
        names, style = shared.pop("objectives"), shared.pop("format", Format.TABLE)
        objectives = None if names is None else names.replace("-", "_").replace(",", " ").split()
        asked = objectives, style, InputOptions(**shared)
        if isinstance(instance, Path):
            command(Request(instance, *asked), **given)
        else:
            command([Request(path, *asked) for path in instance], **given)

    keyword = functools.partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
    _, *own = inspect.signature(command).parameters.values()
    parameters = [
        keyword("instance", annotation=argument),
        *(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in own),
        *(
            keyword(name, annotation=annotation, default=Format.TABLE if name == "format" else None)
            for name, annotation in options.items()
        ),
    ]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
