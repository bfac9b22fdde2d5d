"""The compiled loop: steps of ruin and recreate, with exchanges between them.

The machines' sequences are not recombined by set partitioning: on five generated makespan
instances, that did no better than annealing for the same time.
"""

from typing import Any, NamedTuple

import numpy as np

from mobench.modelling import Floats, Integers, kernel
from mobench.problems.parallel_machines.specialist.draft import (
    Draft,
    keep,
    price_change,
    retime,
    retime_touched,
    undo,
    write_objectives,
    write_variables,
)
from mobench.problems.parallel_machines.specialist.exchange import exchange, exchange_price
from mobench.problems.parallel_machines.specialist.insertion import Wanted, cheapest, insert
from mobench.problems.parallel_machines.specialist.prices import Prices
from mobench.problems.parallel_machines.specialist.proposals import (
    Proposals,
    changes_nothing,
    propose,
)
from mobench.problems.parallel_machines.specialist.ruin import Loose, ruin
from mobench.problems.parallel_machines.specialist.tuning import Style
from mobench.search.front import Front, offer

_BURST = 64
"""The most exchanges that are tried before the count is looked at."""


class Stage(NamedTuple):
    """A stretch of the run at fixed prices and one temperature."""

    prices: Prices
    style: Style
    temperature: float
    until: int
    """It ends with the step that reaches this count of evaluations."""


class Ledger(NamedTuple):
    """The archive's arrays."""

    front: Front
    solutions: Any
    numbers: Integers
    unreported: Any


@kernel
def advance(
    draft: Draft,
    loose: Loose,
    proposals: Proposals,
    stage: Stage,
    ledger: Ledger,
    clock: Any,
    point: Floats,
    pause: int,
    rng: np.random.Generator,
) -> None:
    """Go on until the count is `pause`, the stage is over or the archive is full.

    A step's schedule reaches the archive only once all its evaluations are counted. So a pause can
    fall on any count, and changes nothing. In `clock`, `fresh` says that a schedule waits for
    the archive, and `turn` how many exchanges come before the next ruin.
    """
    now = clock[0]
    while True:
        now["counted"] = min(now["scored"], pause)
        if now["counted"] < now["scored"]:
            return
        if now["fresh"]:
            now["fresh"] = 0
            write_objectives(draft, point)
            slot = offer(ledger.front, point, 0.0)
            if slot >= 0:
                write_variables(draft, ledger.solutions[slot])
                ledger.numbers[slot], ledger.unreported[slot] = now["counted"] - 1, True
        if now["counted"] >= min(pause, stage.until) or ledger.front.size[0] == len(ledger.numbers):
            return
        if draft.touched[0]:  # a schedule or prices were given
            retime_touched(draft, stage.prices)
            now["scored"] += 1
        elif now["turn"] > 0:
            _exchanges(draft, proposals, stage, now, rng)
        else:
            _ruin_and_recreate(draft, loose, stage, now, rng)
        now["fresh"] = keep(draft)


@kernel
def _exchanges(
    draft: Draft, proposals: Proposals, stage: Stage, now: Any, rng: np.random.Generator
) -> None:
    """Try a few exchanges, until one is taken."""
    prices = stage.prices
    for _ in range(min(now["turn"], _BURST)):
        now["turn"] -= 1
        one, other = propose(draft, proposals, rng)
        if changes_nothing(one, other):
            continue
        now["scored"] += 1
        allowed = stage.temperature * rng.standard_exponential()
        exact = prices.tardy > 0  # the count of late jobs is not convex, so it has no such bound
        while exchange_price(draft, prices, one, other, exact) <= allowed:
            if exact or not prices.timed:
                exchange(draft, prices, one, other)
                return
            exact = True


@kernel
def _ruin_and_recreate(
    draft: Draft, loose: Loose, stage: Stage, now: Any, rng: np.random.Generator
) -> None:
    prices, style = stage.prices, stage.style
    pieces = ruin(draft, loose, style, rng)
    retime_touched(draft, prices)
    now["scored"] += 1
    now["turn"] = style.exchanges
    allowed = stage.temperature * rng.standard_exponential()
    wide = rng.random() < style.wide
    bars = pieces == 1 or rng.random() < style.barred
    for i in range(pieces):
        piece = loose.pieces[i]
        # A piece seldom lowers the price, so the step is lost once the allowance is used up.
        room = allowed - price_change(draft)
        wanted = Wanted(room, piece["anchor"] if bars and i == 0 else -1, style.blink, wide)
        machine, after, scored = cheapest(draft, loose, prices, piece, wanted, rng)
        now["scored"] += scored
        if machine < 0:
            undo(draft, prices)
            return
        insert(draft, loose, piece, machine, after)
        retime(draft, prices, machine, after + 1)
