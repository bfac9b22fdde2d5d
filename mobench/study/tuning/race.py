"""Spends a fixed number of runs on finding a setting, and on measuring what it gains.

Heats of new settings come first, then a final of the best against the defaults. Each is a
sequential halving (Karnin, Koren and Somekh, 2013): all its settings meet the same problems and
seeds, and after each round the worse half is dropped. Last, the winner and the defaults meet on
fresh seeds. Nothing here knows of workers or of the store, so the same runs give the same race.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from mobench.execution.tunable import Setting
from mobench.store.records import ProblemRecord
from mobench.store.training import TrainingRun
from mobench.study.tuning import sampler
from mobench.study.tuning.scores import Scores
from mobench.study.tuning.space import Draw, Space

_DRAWS_PER_PLACE = 5


class Case(NamedTuple):
    """A training problem, by its place, and a number that decides the seed."""

    problem: int
    number: int


@dataclass(eq=False)
class Entrant:
    number: int
    setting: Setting
    draw: Draw
    error: str | None = None
    runs: dict[Case, TrainingRun] = field(default_factory=dict)


Round = list[tuple[Entrant, Case]]
Rounds = Generator[Round, list[TrainingRun], Any]


class Shares(NamedTuple):
    """How the runs are divided. It is the same for every algorithm."""

    heats: int
    heat_size: int
    finalists: int
    pairs: int


def shares(runs: int, problems: int) -> Shares:
    """About a fifth or less measure the gain. The heats have two thirds of the others."""
    pairs = min(max(2, runs // 10), 30)
    if problems <= runs / 7:  # then each has the same weight in the gain
        pairs = max(1, pairs // problems) * problems
    racing = runs - 2 * pairs
    size = 4 if racing < 100 else 8 if racing < 600 else 16
    heats = max(1, round(racing / 3 / size))
    final = racing - heats * 2 * size
    return Shares(heats, size, 8 if final >= 72 else 4 if final >= 6 else 2, pairs)


class Race:
    def __init__(
        self,
        space: Space,
        problems: Sequence[ProblemRecord],
        runs: int,
        seed: Callable[[str], int],
    ) -> None:
        """`seed` gives one for each purpose that is named to it."""
        self.space, self.left, self._seed = space, runs, seed
        self.scores = [Scores(problem) for problem in problems]
        self.defaults = self.winner = Entrant(0, space.defaults, {})
        self.entrants = {self._key(space.defaults): self.defaults}
        self.finishers: list[Entrant] = []
        """Those that were never dropped from the final."""
        self.fresh: list[Case] = []
        """The cases that measure the gain."""
        self.met = Counter[int]()
        self._order = random.Random(seed("order")).sample(range(len(problems)), len(problems))
        self._cases = 0

    def rounds(self) -> Rounds:
        """Yields the runs to make, and is sent their results."""
        plan = shares(self.left, len(self.scores))
        for heat in range(plan.heats):
            yield from self._halve(self._heat(heat, plan.heat_size), 2 * plan.heat_size)
        merits = self._merits()
        best = sorted(self._sound(self.entrants.values()), key=lambda its: -merits[its])
        finalists = self._sound([*dict.fromkeys([self.defaults, *best])])[: plan.finalists]
        self.finishers = yield from self._halve(finalists, self.left - 2 * plan.pairs)
        self.winner = next(iter(self.finishers or self._sound(best)), self.defaults)
        pair = [*dict.fromkeys([self.defaults, self.winner])]
        self.fresh = list(islice(self._new_cases(), math.ceil(self.left / len(pair))))
        yield from self._run([(its, case) for case in self.fresh for its in pair][: self.left])
        for scores in self.scores:
            scores.refresh()

    def score(self, entrant: Entrant, case: Case) -> float:
        return self.scores[case.problem].of(entrant.runs[case])

    def default_values(self) -> dict[str, Any]:
        used = [run.parameters for run in self.defaults.runs.values()]
        return self.space.values(self.defaults.setting, used)

    def _heat(self, heat: int, size: int) -> list[Entrant]:
        """A setting that is drawn again runs again. One that cannot be built costs no run."""
        self.defaults.draw = self.space.draw_near(self.default_values())
        known = [(its.draw, merit) for its, merit in self._merits().items()]
        draws = sampler.draws(self.space.ranges, known, self._seed(f"heat {heat}"))
        entered = [self.defaults] * (heat == 0)
        for draw in islice(draws, _DRAWS_PER_PLACE * size):
            setting = self.space.setting(draw)
            if (key := self._key(setting)) not in self.entrants:
                refusal = self.space.refusal(setting)
                self.entrants[key] = Entrant(len(self.entrants), setting, draw, refusal)
            if (entrant := self.entrants[key]).error is None and entrant not in entered:
                entered.append(entrant)
            if len(entered) == size:
                break
        return entered

    def _halve(self, alive: list[Entrant], runs: int) -> Rounds:
        """Returns those that are left, the best first. A tie goes to the earlier setting."""
        cases, source, end = list[Case](), self._new_cases(), self.left - runs
        while len(alive) > 1 and self.left - end >= len(alive):
            rounds = math.ceil(math.log2(len(alive)))
            more = list(islice(source, max(1, (self.left - end) // rounds // len(alive))))
            cases += more
            yield from self._run([(its, case) for case in more for its in alive])
            kept = max(2, math.ceil(len(alive) / 2))
            means = {its: fmean(self.score(its, c) for c in cases) for its in self._sound(alive)}
            alive = sorted(means, key=lambda its: (-means[its], its.number))[:kept]
        return alive

    def _new_cases(self) -> Iterator[Case]:
        """Each problem in turn, beginning with those that have had the fewest runs."""
        order = sorted(self._order, key=self.met.__getitem__)
        while True:
            for problem in order:
                self._cases += 1
                yield Case(problem, self._cases)

    def _run(self, asked: Round) -> Rounds:
        results = yield asked
        self.left -= len(asked)
        for (entrant, case), run in zip(asked, results, strict=True):
            entrant.runs[case], entrant.error = run, entrant.error or run.error
            self.scores[case.problem].add(run)
            self.met[case.problem] += 1

    def _merits(self) -> dict[Entrant, float]:
        """Comparable between heats, which meet different problems.

        A merit is the mean share of its problem's runs that a setting's run beats, drawn towards
        a half where it has few. A failed setting has 0.
        """
        sound = self._sound(self.entrants.values())
        by_problem: dict[int, list[float]] = {}
        for entrant in sound:
            for case in entrant.runs:
                by_problem.setdefault(case.problem, []).append(self.score(entrant, case))
        rivals = {problem: np.array(scores) for problem, scores in by_problem.items()}
        merits = dict.fromkeys(self.entrants.values(), 0.0)
        for its in sound:
            signs = [np.sign(self.score(its, c) - rivals[c.problem]).mean() for c in its.runs]
            merits[its] = float(1 + sum(signs) / (len(signs) + 1)) / 2
        return merits

    def _key(self, setting: Setting) -> tuple[tuple[str, str], ...]:
        return tuple(sorted(self.space.changed(setting).items()))

    @staticmethod
    def _sound(entrants: Any) -> list[Entrant]:
        return [its for its in entrants if its.error is None]
