"""How to read an instance file, and what was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from os import PathLike
from typing import TYPE_CHECKING

from mobench.problems.parallel_machines.formats.names import printable

if TYPE_CHECKING:
    from mobench.problems.parallel_machines.formats.clock import Clock
    from mobench.problems.parallel_machines.instance import Instance


@dataclass(frozen=True)
class InputOptions:
    """The keywords of `ParallelMachines.from_file`, which describes them."""

    setups: str | PathLike[str] | None = None
    machines: int | None = None
    column: Mapping[str, str | list[str]] | Sequence[str] | None = None
    start: str | date | None = None
    time_unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    setups_sheet: str | None = None
    tardiness_factor: float | None = None
    due_range: float | None = None
    due_seed: int | None = None
    day_numbers: str | None = None
    encoding: str | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """An instance, with what its file says beyond the numbers."""

    instance: "Instance"
    clock: "Clock"
    notes: list[str] = field(default_factory=list)
    """How the file was read."""
    machine_names: Sequence[str] = ()
    family_names: Sequence[str] = ()
    """By job."""
    kind: str = ""

    def account(self, path: object) -> list[str]:
        """How the file was read, as lines for its user."""
        jobs, machines = self.instance.n_jobs, self.instance.machines
        size = f"{jobs:,} job{'s' * (jobs > 1)} on {machines:,} machine{'s' * (machines > 1)}"
        details = (f"  {note}" for note in [*self.notes, self.clock])
        return list(map(printable, [f"Read {path} ({self.kind}): {size}", *details]))

    @property
    def record(self) -> list[str]:
        """How the files were read, for the outputs to keep."""
        return [f"read as {self.kind}", *self.notes] if self.kind else self.notes

    @property
    def machines(self) -> Sequence[str]:
        return self.machine_names or [f"M{k + 1}" for k in range(self.instance.machines)]
