"""One run's numbers as a format gives them, before the user's options have their say."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from mobench.indicators.points import Points

Role = Literal["objective", "violation", "variable", "indicator", "index", "ignored"]


class Column(NamedTuple):
    name: str | None = None
    role: Role | None = None
    """None where the format does not tell. A violation other than 0 makes a point infeasible."""
    maximised: bool | None = None
    """Of an objective, if the format tells. Its values are then in their natural sign."""


@dataclass(frozen=True, eq=False)
class Block:
    """What the file does not name is None."""

    values: Points
    """A row a point, or the one row of a run's indicator values."""
    columns: tuple[Column, ...]
    format: str
    """Such as "a MOEA Framework result file"."""
    algorithm: str | None = None
    problem: str | None = None
    run: int | None = None
    remarks: tuple[str, ...] = ()
    """What became of the other lines and arrays, such as "4 earlier snapshots are ignored"."""
