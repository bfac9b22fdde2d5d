"""One run: the compiled loop's arguments, the archive that it fills, and its stages."""

import numpy as np

from mobench.compiling.compilation import compiled
from mobench.modelling import Integers
from mobench.problems.parallel_machines.compiled.instance_arrays import NEED_DUE_DATES, Shop
from mobench.problems.parallel_machines.compiled.move_tables import build_moves
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.problems.parallel_machines.specialist.course import Course
from mobench.problems.parallel_machines.specialist.draft import lay_out, new_draft, records, reprice
from mobench.problems.parallel_machines.specialist.loop import Ledger, Stage, advance
from mobench.problems.parallel_machines.specialist.prices import Prices
from mobench.problems.parallel_machines.specialist.proposals import new_proposals
from mobench.problems.parallel_machines.specialist.ruin import new_loose
from mobench.problems.parallel_machines.specialist.tuning import tuning_for
from mobench.search.archive import Archive

_STAGES, _SHORTEST, _LONGEST = 12, 10_000, 150_000
"""An epoch has so many stages, unless each would have fewer or more evaluations than these."""


class Search:
    """`evaluations` is about how many the run will have."""

    def __init__(
        self, problem: ParallelMachines, evaluations: float, rng: np.random.Generator
    ) -> None:
        shop, moves = problem.workspace()[:2]
        if problem.moves != "aimed":
            moves = build_moves(shop, "aimed", any(o in NEED_DUE_DATES for o in problem.objectives))
        tuning = tuning_for(shop)
        self.rng, self.evaluations, self.archive = rng, evaluations, Archive(problem.n_obj, problem)
        self.draft, self.course = new_draft(shop), Course(shop, evaluations, tuning)
        self.loose = new_loose(shop, moves.anchors, rng)
        self.proposals = new_proposals(self.draft, moves.anchors, tuning.mix, rng)
        self.clock = records(1, "", "scored counted fresh turn")
        self.stage = Stage(Prices(), tuning.style, 0.0, 1)
        lay_out(self.draft, _first_schedule(shop))
        reprice(self.draft, self.stage.prices)
        self.run(0)  # compiles now, so that no run's clock includes it

    @property
    def counted(self) -> int:
        return int(self.clock["counted"][0])

    @property
    def between_stages(self) -> bool:
        return bool(self.counted == self.clock["scored"][0] >= self.stage.until)

    def begin_stage(self, progress: float, longest: float) -> None:
        archive, course, draft = self.archive, self.course, self.draft
        points = archive.front.points[: len(archive)]
        row = course.move_to(progress, points, self.rng)
        prices = course.prices(points, draft.machines["end"])
        if row is None:
            temperature = course.temperature(draft, prices)
            usual = min(max(course.epoch.share * self.evaluations / _STAGES, _SHORTEST), _LONGEST)
            length = int(max(1, min(usual, longest)))
            if prices.overtime:
                course.levy_tolls(draft, prices)
        else:  # a stage that only times the epoch's start, from which the temperature follows
            lay_out(draft, archive.solutions[archive.front.slots[row]])
            temperature, length = 0.0, 1
        self.stage = Stage(prices, course.tuning.style, temperature, self.counted + length)
        reprice(draft, prices)

    def run(self, pause: int) -> None:
        """To the end of the stage, or to this count of evaluations if that comes first."""
        archive, point = self.archive, np.empty(len(self.draft.shop.objectives))
        moves = self.draft, self.loose, self.proposals, self.stage
        while True:
            archive.reserve(1)
            ledger = Ledger(archive.front, archive.solutions, archive.numbers, archive.unreported)
            compiled(advance)(*moves, ledger, self.clock, point, pause, self.rng)
            if self.counted == pause or self.between_stages:
                return


def _first_schedule(shop: Shop) -> Integers:
    """The jobs by due date, dealt to the machines in turn. Nothing is scored to make it."""
    m, n = shop.processing.shape
    order = np.lexsort((shop.family, shop.release, shop.due))
    return np.concatenate([np.append(order[k::m], n + k) for k in range(m)])[:-1]
