"""The lines that `minimize(..., verbose=True)` prints for an annealer."""

from typing import Any

from pymoo.util.display.column import Column
from pymoo.util.display.output import Output


class ArchiveOutput(Output):
    """pymoo's columns for iterations and evaluations, and the size of the archive."""

    def __init__(self) -> None:
        super().__init__()
        self.n_nds = Column("n_nds", width=8)
        self.columns += [self.n_nds]

    def update(self, algorithm: Any) -> None:
        super().update(algorithm)
        self.n_nds.set(len(algorithm.opt))
