"""What the readers return: runs as a file has them, before they belong to a study."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mobench.imports.accounts import Account
from mobench.indicators.points import Points


@dataclass(eq=False)
class FoundRun:
    """A front, or indicator values. What the file does not name is None."""

    path: Path
    algorithm: str | None = None
    problem: str | None = None
    run: int | None = None
    points: Points = field(default_factory=lambda: np.empty((0, 0)))
    """In natural signs."""
    objectives: tuple[str, ...] | None = None
    values: dict[str, float] = field(default_factory=dict)
    maximised: tuple[bool | None, ...] = ()
    """Of each objective, if the file tells."""


@dataclass
class Found:
    runs: list[FoundRun] = field(default_factory=list)
    directions: dict[str, bool] = field(default_factory=dict)
    """Whether higher is better, for the indicators that a file says it of."""
    skipped: list[Path] = field(default_factory=list)
    accounts: list[Account] = field(default_factory=list)

    def add(self, other: "Found") -> None:
        self.runs += other.runs
        self.directions |= other.directions
        self.accounts += other.accounts


def numbered_objectives(count: int) -> tuple[str, ...]:
    return tuple(f"f{number + 1}" for number in range(count))
