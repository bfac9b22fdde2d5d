"""One run: the compiled loop's arguments, the archive that it fills, and its stages."""

import math

import numpy as np

from mobench.compiling.compilation import compiled
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.specialist.draft import lay_out, new_draft, records, reprice
from mobench.problems.parallel_machines.specialist.epochs import Course, Tuning, first_schedule
from mobench.problems.parallel_machines.specialist.loop import Ledger, Stage, advance
from mobench.problems.parallel_machines.specialist.prices import Prices
from mobench.problems.parallel_machines.specialist.ruin import new_loose
from mobench.problems.parallel_machines.specialist.proposals import new_proposals
from mobench.search.archive import Archive


class Search:
    def __init__(
        self,
        problem: ParallelMachines,
        evaluations: float,
        tuning: Tuning,
        rng: np.random.Generator,
    ) -> None:
        shop = problem.workspace().shop
        self.rng, self.archive = rng, Archive(problem.n_obj, problem)
        self.draft, self.loose = (
            new_draft(shop),
            new_loose(shop, problem.workspace().moves.anchors, rng),
        )
        self.proposals = new_proposals(self.draft, self.loose.partners, tuning.mix, rng)
        self.course = Course(shop, evaluations, tuning)
        self.clock = records(1, "temperature", "scored counted fresh steps turn")
        self.clock["temperature"] = (
            0.1 * (shop.processing.mean() + shop.setups.mean()) / len(shop.processing) + 1e-9
        )
        self.stage = Stage(Prices(), tuning.style, 1.0, 1.0, 1)
        lay_out(self.draft, first_schedule(shop))
        reprice(self.draft, self.stage.prices)
        self.run(0)  # compiles now, so that no run's clock includes it

    @property
    def counted(self) -> int:
        return int(self.clock["counted"][0])

    @property
    def between_stages(self) -> bool:
        return self.counted == self.clock["scored"][0] >= self.stage.until

    def begin_stage(self, progress: float, evaluations: int) -> None:
        archive, course = self.archive, self.course
        points = archive.front.points[: len(archive)]
        if (row := course.turn(progress, points, self.rng)) is not None:
            lay_out(self.draft, archive.solutions[archive.front.slots[row]])
        course.phase(progress)
        prices = course.prices(points, self.draft.machines["end"])
        if row is not None:
            reprice(self.draft, prices)
            self.stage = Stage(prices, course.tuning.style, 1.0, 1.0, self.counted + 1)
            return
        self.clock["temperature"] = course.temperature(self.draft, prices)
        self.stage = Stage(prices, course.tuning.style, 1.0, 1.0, self.counted + evaluations)
        reprice(self.draft, prices)

    def run(self, pause: int) -> None:
        """To the end of the stage, or to this count of evaluations if that comes first."""
        archive, point = self.archive, np.empty(len(self.draft.shop.objectives))
        while True:
            archive.reserve(1)
            ledger = Ledger(archive.front, archive.solutions, archive.numbers, archive.unreported)
            arguments = self.draft, self.loose, self.proposals, self.stage, ledger, self.clock, point
            compiled(advance)(*arguments, pause, self.rng)
            if self.counted == pause or self.between_stages:
                return
