"""What to lower, from which schedule and how hot, at each point of a run."""

import math
from typing import Any, NamedTuple

import numpy as np

from mobench.modelling import Floats, Integers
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
from mobench.problems.parallel_machines.specialist.prices import Prices
from mobench.problems.parallel_machines.specialist.ruin import Style
from mobench.problems.parallel_machines.specialist.proposals import Mix


class Tuning(NamedTuple):
    hot: float = 1.5
    warm: float = 0.5
    cold: float = 0.4
    gain: float = 0.02
    overtime: float = 2.0
    end: float = 1.0
    lax: float = 2.0
    level: float = 0.5
    level2: float = 0.0
    ramp: float = 1.0
    thrift: float = 0.1
    margin: float = 0.002
    long: float = 20_000
    short: float = 300
    opening: float = 0.25
    ends: float = 0.25
    polish: float = 0.15
    lean: float = 0.03
    again: float = 1.0
    quench: float = 0.15
    style: Style = Style()
    mix: Mix = Mix()


class Epoch(NamedTuple):
    begin: float
    end: float
    """As shares of the run."""
    heat: float
    kind: int
    """The objective that it favours, or one of the three below."""


ALIKE, RANDOM, MEMBER = -1, -2, -3
_MOST_EPOCHS = 200


def plan_epochs(objectives: int, sweeps: float, tuning: Tuning) -> list[Epoch]:
    """In a sweep, each job is tried at each position."""

    def phase(share: float, length: float, heat: float, kinds: list[int]) -> list[Any]:
        rounds = int(min(max(1, share * sweeps / length / len(kinds)), _MOST_EPOCHS))
        return [(share / rounds / len(kinds), heat, kind) for kind in kinds] * rounds

    if objectives == 1:
        parts = phase(1.0, tuning.long, tuning.again, [ALIKE])
        parts[0] = (parts[0][0], tuning.hot, ALIKE)
    else:
        middle = 1 - tuning.opening - tuning.ends - tuning.polish
        parts = phase(tuning.opening, tuning.long, tuning.hot, [ALIKE])
        parts += phase(tuning.ends, tuning.long, tuning.again, list(range(objectives)))
        parts += phase(middle, tuning.short, tuning.warm, [RANDOM])
        parts += phase(tuning.polish, tuning.short / 4, tuning.warm, [MEMBER])
    edges = np.cumsum([0.0] + [part[0] for part in parts]).tolist()
    return [Epoch(edges[i], edges[i + 1], *part[1:]) for i, part in enumerate(parts)]


class Course:
    def __init__(self, shop: Shop, evaluations: float, tuning: Tuning) -> None:
        m, n = shop.processing.shape
        self.shop, self.tuning = shop, tuning
        self.epochs = plan_epochs(len(shop.objectives), evaluations / (n * (n + m)), tuning)
        self.number = -1
        self.least = shop.processing.min(axis=0).mean() + np.quantile(shop.setups[:-len(set(shop.initial_row))][:300], 0.02)
        self.waste, self.floor = math.inf, 0.02 * shop.processing.min(axis=0).mean()
        self.density = 0.5 / (self.least or 1)
        self.units = _units(shop)
        self.weights = 1 / self.units
        self.anchor: Floats | None = None
        self.released = bool(shop.release.any())

    def turn(self, progress: float, points: Floats, rng: np.random.Generator) -> int | None:
        """If an epoch begins, the row of the archive that it starts from."""
        number = max(0, self.number)
        while number + 1 < len(self.epochs) and progress >= self.epochs[number].end:
            number += 1
        if number == self.number:
            return None
        self.number, kind, points = number, self.epochs[number].kind, points * self.shop.ticks
        k, self.anchor = len(self.units), None
        if kind == ALIKE:
            self.weights = 1 / self.units
        elif kind >= 0:
            self.weights = np.where(np.arange(k) == kind, 1, self.tuning.lean) / self.units
        else:
            spans = np.ptp(points, axis=0)
            self.weights = rng.dirichlet(np.ones(k)) / np.where(spans > 0, spans, self.units)
        self.weights /= self.weights @ self.units
        if kind == MEMBER:
            row = int(rng.integers(len(points)))
            self.anchor = points[row]
            return row
        return int(np.argmin(points @ self.weights))

    def phase(self, progress: float) -> None:
        epoch = self.epochs[self.number]
        self.done = min(1.0, (progress - epoch.begin) / (epoch.end - epoch.begin))

    def temperature(self, draft: Any, prices: Prices) -> float:
        epoch, tuning, (m, n) = self.epochs[self.number], self.tuning, self.shop.processing.shape
        jobs = draft.jobs[:n]
        last = draft.jobs["slopes"][draft.kept[np.arange(m), draft.machines["kept_size"]]]
        slope = (last @ (draft.machines["kept_size"] + 1) - jobs["slopes"].sum()) / n
        slope += prices.end + prices.setup + prices.tardy * self.density
        busy = (jobs["setup"] + jobs["end"] - jobs["start"]).sum() / n
        self.waste = min(self.waste, busy - self.least)
        cold = min(tuning.cold, epoch.heat)
        heat = epoch.heat * (cold / epoch.heat) ** min(1, self.done / (1 - tuning.quench))
        heat *= 0.1 ** max(0, 1 - (1 - self.done) / tuning.quench)
        return float(heat * slope * (self.waste + self.floor))

    def prices(self, points: Floats, ends: Floats) -> Prices:
        shop, tuning = self.shop, self.tuning
        m, n = shop.processing.shape
        weight, best = np.zeros(len(OBJECTIVES)), np.zeros(len(OBJECTIVES))
        weight[shop.objectives] = self.weights
        best[shop.objectives] = (
            points[np.argmin(points @ (self.weights * shop.ticks))] * shop.ticks
            if self.anchor is None
            else self.anchor
        )
        due = (self.weights * self.units)[
            (shop.objectives >= TARDINESS) & (shop.objectives <= TARDY)
        ].sum()
        rare = bool(weight[[WORST, TARDY, COMPLETION]].any())
        return Prices(
            end=float(tuning.end * weight[END] + tuning.thrift * due * 4 * m / n) / m,
            overtime=float(tuning.lax * (tuning.overtime / tuning.lax) ** (self.done**tuning.ramp) * weight[END] / m),
            end_cap=float(best[END] - max(min(1, 0.03 * best[END]), (tuning.level + (tuning.level2 - tuning.level) * min(1, 2 * self.done)) * (best[END] - ends.mean()))),
            tardiness=float(weight[TARDINESS]),
            weighted=float(weight[WEIGHTED]),
            overdue=float(weight[WORST] / m),
            tardiness_cap=float(0.9 * best[WORST]),
            tardy=float(weight[TARDY]),
            completion=float(weight[COMPLETION]),
            setup=float(weight[SETUP]),
            timed=bool(rare or due or (self.released and weight[END])),
            rare=rare,
        )


def _units(shop: Shop) -> Floats:
    """About how far each objective moves if all machines fall one tick behind."""
    m, n = shop.processing.shape
    horizon = (shop.processing.min(axis=0).mean() + shop.setups.mean()) * n / m or 1.0
    units = np.ones(len(OBJECTIVES))
    units[[TARDINESS, COMPLETION, SETUP]] = n / 4, n / 2, m
    units[[WEIGHTED, TARDY]] = (shop.weight.sum() or 1.0) / 4, n / horizon
    return units[shop.objectives]


def first_schedule(shop: Shop) -> Integers:
    """The jobs by due date, dealt to the machines in turn. Nothing is scored to make it."""
    m, n = shop.processing.shape
    order = np.lexsort((shop.family, shop.release, shop.due))
    return np.concatenate([np.append(order[k::m], n + k) for k in range(m)])[:-1]
