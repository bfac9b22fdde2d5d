"""Finds the cheapest position for a piece, in constant time for most positions."""

import math
from typing import Any, NamedTuple

import numpy as np

from mobench.modelling import Index, kernel, larger
from mobench.problems.parallel_machines.specialist.draft import (
    Draft,
    job_at,
    row_after,
    setup_of,
    start_of,
    touch,
)
from mobench.problems.parallel_machines.specialist.prices import Prices, end_price, job_price
from mobench.problems.parallel_machines.specialist.ruin import Loose


class Outline(NamedTuple):
    """A piece on one machine as if it were one job, with times from the start of its first."""

    head: Index
    """The first job."""
    row: Index
    """Where the setups after the last begin."""
    length: float
    setups: float
    """Those within it."""
    jobs: float
    rate: float
    due: float
    end: float
    """These three are means over its jobs, and so understate its tardiness (Jensen)."""


class Wanted(NamedTuple):
    """What a position must be."""

    below: float
    barred: int
    """The job that the piece may not follow, or -1."""
    blink: float
    wide: bool
    """Whether it may be on a machine that the step has not touched."""


@kernel
def cheapest(
    draft: Draft, loose: Loose, prices: Prices, piece: Any, wanted: Wanted, rng: np.random.Generator
) -> tuple[int, int, int]:
    """A machine, or -1; the place that the piece is to follow; the number of positions scored."""
    best, where, after, scored = wanted.below, -1, 0, 0
    for rank in range(len(draft.machines) if wanted.wide else draft.touched[0]):
        machine = loose.suited[loose.jobs[np.uint64(piece["first"])], rank]
        machine = machine if wanted.wide else np.uint32(draft.touched[rank + 1])
        state, outline = draft.machines[machine], _outline(draft, loose, piece, machine)
        asked = Wanted(best, wanted.barred, wanted.blink, wanted.wide)
        if prices.timed:
            place = _estimate(draft, loose, prices, outline, machine)
            price, place = _verify(draft, loose, prices, piece, machine, place, asked, rng)
        elif _load_price(prices, state, outline, -state["longest"]) < best:
            setup, place = _least_setup(draft, outline, machine, asked, rng)
            price = _load_price(prices, state, outline, setup) if place >= 0 else math.inf
        else:
            scored += 1  # the bound on all its positions
            continue
        scored += state["size"] + 1
        if price < best:
            best, where, after = price, int(np.int64(machine)), place
    return where, after, scored


@kernel
def _outline(draft: Draft, loose: Loose, piece: Any, machine: Index) -> Outline:
    index = loose.jobs[np.uint64(piece["first"])]
    head, length = draft.jobs[index], draft.shop.processing[machine, index]
    row, count = row_after(draft, machine, head), float(piece["count"])
    if count == 1:
        return Outline(index, row, length, 0.0, count, head["rate"], head["due"], length)
    setups, ends, rates, slack = 0.0, length, head["rate"], head["rate"] * (head["due"] - length)
    for at in range(piece["first"] + 1, piece["first"] + piece["count"]):
        job = draft.jobs[loose.jobs[at]]
        setup, row = setup_of(draft, row, job), row_after(draft, machine, job)
        length += setup + draft.shop.processing[machine, loose.jobs[at]]
        setups, ends, rates = setups + setup, ends + length, rates + job["rate"]
        slack += job["rate"] * (job["due"] - length)
    due = ends / count + (slack / rates if rates else head["due"])
    return Outline(index, row, length, setups, count, rates / count, due, ends / count)


@kernel
def _load_price(prices: Prices, state: Any, outline: Outline, setup: float) -> float:
    """Of a position that adds so much setup, where the prices are not timed."""
    ends = end_price(prices, state, state["end"] + outline.length + setup)
    return ends - end_price(prices, state, state["end"]) + prices.setup * (outline.setups + setup)


@kernel
def _least_setup(
    draft: Draft, outline: Outline, machine: Index, wanted: Wanted, rng: np.random.Generator
) -> tuple[float, int]:
    least, best, onward = math.inf, -1, 0.0
    size, head = draft.machines[machine]["size"], draft.jobs[outline.head]
    # One draw a machine: it names the place to pass over, which mostly lies beyond the last.
    blinked = int(rng.random() / wanted.blink)
    for place in range(size, -1, -1):
        index = job_at(draft, machine, place)
        job = draft.jobs[index]
        added = setup_of(draft, job["row"], head) + onward
        better = (added < least) & (index != wanted.barred) & (place != blinked)
        least, best = added if better else least, place if better else best
        onward = setup_of(draft, outline.row, job) - job["setup"]
    return least, best


@kernel
def _estimate(draft: Draft, loose: Loose, prices: Prices, outline: Outline, machine: Index) -> int:
    """Fill `loose.estimates`, and return the place of the least.

    The price of delaying all later jobs is convex in the delay, but for the count of late jobs.
    So its tangent at the piece's own length is a close lower bound: `rise` + `slope` times the
    rest of the delay. Both are sums over the later jobs, which grow as the place moves forward.
    """
    state, head, shift = draft.machines[machine], draft.jobs[outline.head], outline.length
    rise = end_price(prices, state, state["end"] + shift) - end_price(prices, state, state["end"])
    slope = prices.end + (prices.overtime if state["end"] + shift > prices.end_cap else 0.0)
    slope *= state["toll"]
    onward, saved, earliest, was = 0.0, 0.0, 0.0, state["end"]
    least, best, idle = math.inf, 0, 0.0
    for place in range(state["size"], -1, -1):
        job = draft.jobs[job_at(draft, machine, place)]
        setup = setup_of(draft, job["row"], head)
        start = start_of(draft, head, job["end"], setup)
        delay = larger(start + shift + onward, earliest) - was
        own = outline.jobs * job_price(prices, outline.rate, outline.due, start + outline.end)[0]
        price = own + rise + slope * (delay - shift)
        price += prices.setup * (setup + outline.setups + onward - saved)
        loose.estimates[np.uint64(place)] = price
        least, best = price if price < least else least, place if price < least else best
        if idle > 0:  # the next job's wait takes up some of the delay, or all
            rise -= slope * idle
            rise, slope = (rise, slope) if rise > 0 else (0.0, 0.0)
        later, steeper = job_price(prices, job["rate"], job["due"], job["end"] + shift)
        rise += later - job_price(prices, job["rate"], job["due"], job["end"])[0]
        slope += steeper
        onward, saved = setup_of(draft, outline.row, job), job["setup"]
        earliest, was, idle = job["release"] + draft.shop.waits * onward, job["start"], job["idle"]
    return best


@kernel
def _verify(
    draft: Draft,
    loose: Loose,
    prices: Prices,
    piece: Any,
    machine: Index,
    likeliest: int,
    wanted: Wanted,
    rng: np.random.Generator,
) -> tuple[float, int]:
    """The least true price and its place, of those whose estimates leave them a chance."""
    least, best, place = wanted.below, -1, likeliest
    if not loose.estimates[likeliest] < least:
        return least, best
    untried = draft.machines[machine]["size"]
    while place >= 0:
        loose.estimates[place] = math.inf
        if job_at(draft, machine, place) != wanted.barred and rng.random() >= wanted.blink:
            price = true_price(draft, loose, prices, piece, machine, place)
            if price < least:
                least, best = price, place
        while untried >= 0 and not loose.estimates[np.uint64(untried)] < least:
            untried -= 1
        place = untried
    return least, best


@kernel
def true_price(
    draft: Draft, loose: Loose, prices: Prices, piece: Any, machine: Index, place: int
) -> float:
    """What the piece adds to the machine's price if it follows this place."""
    state, job = draft.machines[machine], draft.jobs[job_at(draft, machine, place)]
    end, paid, row = job["end"], job["paid"], job["row"]
    for at in range(piece["first"], piece["first"] + piece["count"]):
        job = draft.jobs[loose.jobs[at]]
        setup, row = setup_of(draft, row, job), row_after(draft, machine, job)
        end = start_of(draft, job, end, setup) + draft.shop.processing[machine, loose.jobs[at]]
        paid += job_price(prices, job["rate"], job["due"], end)[0] + prices.setup * setup
    for later in range(place + 1, state["size"] + 1):
        job = draft.jobs[job_at(draft, machine, later)]
        setup, row = setup_of(draft, row, job), job["row"]
        end = start_of(draft, job, end, setup) + (job["end"] - job["start"])
        paid += job_price(prices, job["rate"], job["due"], end)[0] + prices.setup * setup
    return float(paid + end_price(prices, state, end) - state["price"])


@kernel
def insert(draft: Draft, loose: Loose, piece: Any, machine: Index, after: int) -> None:
    """The machine has yet to be timed anew."""
    state, count, own = draft.machines[machine], piece["count"], np.uint64(machine)
    touch(draft, machine, after + 1)
    for place in range(state["size"], after, -1):
        draft.rows[own, np.uint64(place + count)] = job_at(draft, machine, place)
    for offset in range(count):
        draft.rows[own, after + 1 + offset] = loose.jobs[piece["first"] + offset]
    state["size"] += count
