"""Parallel-machine scheduling as a pymoo problem."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, Self

from mobench import InputError
from mobench.errors import unknown
from mobench.modelling import (
    CompiledProblem,
    Integers,
    Kernels,
    Operators,
    checked_permutations,
    parameters,
)
from mobench.problems.parallel_machines import schedule
from mobench.problems.parallel_machines.compiled import evaluation, moves, smoothing
from mobench.problems.parallel_machines.compiled.instance_arrays import (
    NEED_DUE_DATES,
    OBJECTIVES,
    build_shop,
)
from mobench.problems.parallel_machines.compiled.move_tables import MOVES, build_moves
from mobench.problems.parallel_machines.formats.files import read_instance
from mobench.problems.parallel_machines.formats.options import InputOptions
from mobench.problems.parallel_machines.formats.places import options_as_keywords, within
from mobench.problems.parallel_machines.instance import Instance
from mobench.problems.parallel_machines.operators import (
    ScheduleCrossover,
    ScheduleMutation,
    ScheduleSampling,
)


class ParallelMachines(CompiledProblem):
    """Scheduling on identical or unrelated parallel machines, with releases and setups.

    Args:
        instance: the jobs and machines.
        objectives: any of makespan, total_tardiness, weighted_tardiness, max_tardiness,
            tardy_jobs, total_completion and total_setup; by default the first two.
        moves: "aimed" mostly takes a job where it is likely to suit; "plain" takes it anywhere.
            Every algorithm gets the same moves.
    """

    own_kernels = Kernels(
        moves.restart,
        moves.propose,
        evaluation.evaluate,
        evaluation.export,
        evaluation.commit,
        evaluation.load,
        smoothing.smooth,
        moves.cross,
    )
    reads_unnamed_files = True
    """A study's `file` goes to this problem unless the study names another."""
    file_options = ("setups",)
    """The keywords of `from_file` that a study resolves relative to its own file."""
    baselines_module = "mobench.problems.parallel_machines.baselines"
    machine_names: Sequence[str] = ()
    """As the instance's file has them."""
    how_read: Sequence[str] = ()
    """Which of an order book's columns is which, and so on. A study prints these lines."""

    def __init__(
        self, instance: Instance, objectives: Sequence[str] | None = None, *, moves: str = "aimed"
    ) -> None:
        self.instance = instance
        self.objectives = _checked_objectives(instance, objectives)
        self._shop = build_shop(instance, self.objectives)
        self.moves = parameters.choice("moves", moves, MOVES)
        minds_due_dates = any(name in NEED_DUE_DATES for name in self.objectives)
        self._moves = build_moves(self._shop, moves, minds_due_dates)
        length = instance.n_jobs + instance.machines - 1
        super().__init__(n_var=length, n_obj=len(self.objectives), xl=0, xu=length - 1, vtype=int)

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        objectives: Sequence[str] | None = None,
        *,
        moves: str = "aimed",
        setups: str | PathLike[str] | None = None,
        machines: int | None = None,
        column: Mapping[str, str | list[str]] | Sequence[str] | None = None,
        start: str | date | None = None,
        time_unit: str | None = None,
        date_order: str | None = None,
        decimal: str | None = None,
        sheet: str | None = None,
        setups_sheet: str | None = None,
        tardiness_factor: float | None = None,
        due_range: float | None = None,
        due_seed: int | None = None,
        day_numbers: str | None = None,
        encoding: str | None = None,
    ) -> Self:
        """Read a JSON instance, an order book, or a file of Vallada and Ruiz, Rabadi or Cicirello.

        Args:
            path: the file, whose format is recognised by its content.
            objectives, moves: as for the class.
            setups: the file of an order book's setups.
            machines: how many identical machines there are.
            column: the headers of fields, such as `{"due": "Ship by"}`.
            start: the date and time from which dates count.
            time_unit: seconds, minutes, hours, days or weeks.
            date_order: day-first or month-first.
            decimal: point or comma.
            sheet: a workbook's sheet of jobs.
            setups_sheet: its sheet of setups, or "none".
            tardiness_factor: adds seeded due dates, from 0 (loose) to 1 (tight).
            due_range: their spread; 0.6 by default.
            due_seed: their seed; 1 by default.
            day_numbers: end, start or elapsed: when day 1 is, under a header such as `Due day`.
            encoding: of the text files, such as cp1251; by default it is recognised.
        """
        given = locals()
        options = InputOptions(**{name: given[name] for name in InputOptions.__annotations__})
        with options_as_keywords():
            reading = read_instance(Path(path), options)
        with within(path):
            problem = cls(reading.instance, objectives, moves=moves)
        problem.machine_names = reading.machine_names
        problem.how_read = reading.account(path) if reading.notes else ()
        return problem

    def name(self) -> str:
        return self.instance.name

    def content(self) -> dict[str, Any]:
        """All that tells this instance from another. A stored run is redone when it changes."""
        fields = {key: value for key, value in vars(self.instance).items() if key != "name"}
        return fields if self.moves == "aimed" else fields | {"moves": self.moves}

    def format_solution(self, variables: Iterable[int]) -> str:
        """The schedule as text, such as `3 0 5 | 1 2 4`."""
        return schedule.to_text(self.instance, schedule.decode(self.instance, variables))

    def parse_solution(self, text: str) -> Integers:
        """The variables of a schedule given as text."""
        return schedule.encode(self.instance, schedule.from_text(self.instance, text))

    def operators(self) -> Operators:
        """New sampling, mutation and crossover for this encoding."""
        return Operators(ScheduleSampling(), ScheduleMutation(), ScheduleCrossover())

    def workspace(self) -> evaluation.Floor:
        return evaluation.new_floor(self._shop, self._moves)

    def checked(self, X: Any) -> Integers:
        return checked_permutations(X, self.n_var)


def _checked_objectives(instance: Instance, objectives: Sequence[str] | None) -> tuple[str, ...]:
    if isinstance(objectives, str):
        objectives = [objectives]
    names = OBJECTIVES[:2] if objectives is None else tuple(objectives)
    if not names:
        raise InputError(f"objectives is empty; choose from {', '.join(OBJECTIVES)}")
    for name in names:
        if name not in OBJECTIVES:
            raise InputError(f"objectives: {unknown('objective', name, OBJECTIVES)}")
        if names.count(name) > 1:
            raise InputError(f"objectives: {name} stands twice; keep one")
        if name in NEED_DUE_DATES and instance.due is None:
            others = ", ".join(other for other in OBJECTIVES if other not in NEED_DUE_DATES)
            raise InputError(
                f"objectives: {name} needs due dates, and the file has none; choose from {others} "
                "with --objectives, or add seeded due dates with --tardiness-factor 0.4 "
                "--due-range 0.6 (in a study or in Python: tardiness_factor, due_range)"
            )
    return names
