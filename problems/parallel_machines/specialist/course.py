"""What to lower, from which schedule and how hot, at each point of a run.

Long epochs come first: for all objectives alike, for each alone, and in random directions. Short
ones fill in the front. Some start from any member of the archive with a cap just below it, which
reaches points that no weighted sum prefers.
"""

import bisect
import math

import numpy as np

from mobench.modelling import Floats
from mobench.problems.parallel_machines.compiled.instance_arrays import (
    COMPLETION,
    END,
    OBJECTIVES,
    SETUP,
    TARDINESS,
    TARDY,
    WEIGHTED,
    WORST,
    Shop,
)
from mobench.problems.parallel_machines.specialist.draft import Draft
from mobench.problems.parallel_machines.specialist.epochs import ALIKE, MEMBER, plan_epochs
from mobench.problems.parallel_machines.specialist.prices import Prices
from mobench.problems.parallel_machines.specialist.tuning import Tuning

_SLOWNESS = 0.3
"""What a tick on too slow a machine counts for as waste, beside a tick of setup."""
_FLATNESS = 8
"""Most moves leave the count of late jobs as it is, so it needs so much more thrift."""
_FADING = 0.3
"""How fast tolls fall back, beside how fast they rise."""


class Course:
    """Objectives are in ticks here."""

    def __init__(self, shop: Shop, evaluations: float, tuning: Tuning) -> None:
        m, n = shop.processing.shape
        self.shop, self.tuning, self.units = shop, tuning, _units(shop)
        self.epochs = plan_epochs(len(shop.objectives), evaluations / (n * (n + m)), tuning)
        self.epoch, self.done, self.heat = self.epochs[0]._replace(begin=-1.0), 0.0, 0.0
        self.weights, self.member = 1 / self.units, np.empty(0)
        self.released = bool(shop.release.any())
        quickest = shop.processing.min(axis=0).mean()
        between = shop.setups[: shop.initial_row[0]][:300]
        self.unavoidable = np.quantile(between, 0.02) + _SLOWNESS * quickest
        self.waste, self.least_waste = math.inf, 0.02 * quickest

    def move_to(self, progress: float, points: Floats, rng: np.random.Generator) -> int | None:
        """If an epoch begins, returns the row of the archive's points that it starts from."""
        number = max(0, bisect.bisect(self.epochs, progress, key=lambda epoch: epoch.begin) - 1)
        before, self.epoch = self.epoch, self.epochs[number]
        self.done = min(max(0.0, (progress - self.epoch.begin) / self.epoch.share), 1.0)
        if self.epoch == before:
            return None
        self.heat = self.tuning.hot * self.epoch.depth**self.tuning.depth
        if number:
            self.heat *= 0.7 * self.tuning.reheat ** (
                rng.random() * min(1, self.epoch.depth) ** 0.5
            )
        points = points * self.shop.ticks
        self.weights = self._new_weights(points, rng)
        anywhere = self.epoch.kind == MEMBER
        row = int(rng.integers(len(points)) if anywhere else np.argmin(points @ self.weights))
        self.member = points[row]
        return row

    def _new_weights(self, points: Floats, rng: np.random.Generator) -> Floats:
        kind, k = self.epoch.kind, len(self.units)
        if kind >= ALIKE:
            weights = np.where(np.arange(k) == kind, 1, self.tuning.lean) / self.units
        else:
            spans = np.ptp(points, axis=0)
            weights = rng.dirichlet(np.ones(k)) / np.where(spans > 0, spans, self.units)
        return np.asarray(weights / (weights @ self.units))

    def prices(self, points: Floats, ends: Floats) -> Prices:
        shop, tuning, (m, n) = self.shop, self.tuning, self.shop.processing.shape
        weight, best, worth = np.zeros((3, len(OBJECTIVES)))
        weight[shop.objectives], worth[shop.objectives] = self.weights, self.weights * self.units
        if self.epoch.kind == MEMBER:
            best[shop.objectives], strictness, ambition = self.member, float(m), 0.0
        else:
            leader = points[np.argmin(points @ (self.weights * shop.ticks))]
            best[shop.objectives] = leader * shop.ticks
            strictness = tuning.lax * (tuning.strict / tuning.lax) ** self.done**3
            ambition = float(np.interp(self.done, (0, 0.5), tuning.ambition))
        due = worth[TARDINESS:TARDY].sum() + _FLATNESS * worth[TARDY]
        rare = weight[WORST] or weight[TARDY] or weight[COMPLETION]
        return Prices(
            end=weight[END] / m + tuning.thrift * due * 4 / n,
            overtime=strictness * weight[END] / m,
            end_cap=_below(best[END], ambition * (best[END] - ends.sum() / m)),
            tardiness=weight[TARDINESS],
            weighted=weight[WEIGHTED],
            overdue=weight[WORST] / m,
            tardiness_cap=max(0.0, _below(best[WORST], 0.3 * (1 - self.done) ** 2 * best[WORST])),
            tardy=weight[TARDY],
            completion=weight[COMPLETION],
            setup=weight[SETUP],
            timed=bool(rare or due or (self.released and weight[END])),
            rare=bool(rare),
        )

    def temperature(self, draft: Draft, prices: Prices) -> float:
        """A schedule takes shape at about the price of its mean job's waste.

        That is the job's setup and its time on a slow machine, beyond what cannot be avoided.
        """
        tuning, jobs = self.tuning, draft.jobs[: len(self.shop.family)]
        busy = (jobs["setup"] + _SLOWNESS * (jobs["end"] - jobs["start"])).sum() / len(jobs)
        self.waste = min(self.waste, max(0.0, busy - self.unavoidable) + self.least_waste)
        sizes = draft.machines["size"]
        whole = draft.jobs["slopes"][draft.rows[np.arange(len(sizes)), sizes]]
        delay = max(0.0, whole @ (sizes + 1) - jobs["slopes"].sum()) / len(jobs)
        tick = delay + prices.end + prices.setup + prices.tardy * 0.15 / (self.unavoidable or 1)
        cold = tuning.cold * max(1, self.epoch.depth) ** tuning.depth
        fall = min(cold / self.heat, 1) ** min(1, self.done / (1 - tuning.quench))
        quench = 0.1 ** max(0, 1 - (1 - self.done) / tuning.quench)
        return float(self.heat * fall * quench * tick * self.waste)

    def levy_tolls(self, draft: Draft, prices: Prices) -> None:
        """A machine that stays past the cap gets dearer, as by a Lagrange multiplier."""
        tolls, rate = draft.machines["toll"], self.tuning.toll
        tolls *= np.exp(rate * (draft.machines["end"] > prices.end_cap))
        tolls **= 1 - rate * _FADING
        tolls *= len(tolls) / tolls.sum()


def _below(value: float, margin: float) -> float:
    """By a tick at least, unless the times have none and so are small."""
    return float(value - max(margin, min(1.0, 0.03 * value)))


def _units(shop: Shop) -> Floats:
    """About how far each objective moves if all machines fall one tick behind."""
    m, n = shop.processing.shape
    horizon = (shop.processing.min(axis=0).mean() + shop.setups.mean()) * n / m or 1.0
    units = np.ones(len(OBJECTIVES))
    units[[TARDINESS, COMPLETION, SETUP]] = n / 4, n / 2, m
    units[[WEIGHTED, TARDY]] = (shop.weight.sum() or 1.0) / 4, n / horizon
    return units[shop.objectives]
