"""Two blocks of jobs change places. A bound in constant time refuses most such moves."""

from typing import Any, NamedTuple

import numpy as np

from mobench.modelling import Index, kernel, larger
from mobench.problems.parallel_machines.specialist.draft import (
    Draft,
    job_at,
    retime_touched,
    row_after,
    setup_of,
    start_of,
    touch,
)
from mobench.problems.parallel_machines.specialist.prices import Prices, end_price, job_price


class Block(NamedTuple):
    machine: Any
    first: Any
    stop: Any
    """The place after its last job. A block may be empty."""


@kernel
def exchange_price(draft: Draft, prices: Prices, one: Block, other: Block, exact: bool) -> float:
    """The change in price, or else a lower bound. On one machine, `one` is the earlier block."""
    apart, alike = one.machine != other.machine, draft.identical
    first, second = draft.machines[np.uint64(one.machine)], draft.machines[np.uint64(other.machine)]
    between = Block(one.machine, one.stop, first["size"] + 1 if apart else other.first)
    walk = exact or (apart and not alike)
    so_far = _follow(draft, prices, _before(draft, one), one.machine, other, walk)
    so_far = _follow(draft, prices, so_far, one.machine, between, exact)
    change = 0.0
    if apart:
        change = so_far[1] + end_price(prices, first, so_far[0]) - first["price"]
        so_far = _before(draft, other)
    so_far = _follow(draft, prices, so_far, other.machine, one, walk)
    rest = Block(other.machine, other.stop, second["size"] + 1)
    so_far = _follow(draft, prices, so_far, other.machine, rest, exact)
    return float(change + (so_far[1] + end_price(prices, second, so_far[0]) - second["price"]))


@kernel
def _before(draft: Draft, block: Block) -> tuple[float, float, Index]:
    job = draft.jobs[job_at(draft, block.machine, block.first - 1)]
    return job["end"], job["paid"], job["row"]


@kernel
def _follow(
    draft: Draft,
    prices: Prices,
    so_far: tuple[float, float, Index],
    machine: int,
    block: Block,
    walk: bool,
) -> tuple[float, float, Index]:
    """A machine's end, price and row of setups, with the block added.

    Unless it is walked, the jobs after its first all shift alike, and the tangent prices that.
    """
    end, paid, row = so_far
    place = block.first
    while place < block.stop:
        index = job_at(draft, block.machine, place)
        job = draft.jobs[index]
        setup, row = setup_of(draft, row, job), row_after(draft, machine, job)
        end = start_of(draft, job, end, setup) + draft.shop.processing[np.uint64(machine), index]
        paid += job_price(prices, job["rate"], job["due"], end)[0] + prices.setup * setup
        if not walk:
            last, shift = draft.jobs[job_at(draft, block.machine, block.stop - 1)], end - job["end"]
            unabsorbed = larger(shift - (last["idles"] - job["idles"]), 0.0)
            shift = shift if shift < unabsorbed else unabsorbed
            paid += last["paid"] - job["paid"] + shift * (last["slopes"] - job["slopes"])
            return last["end"] + shift, paid, last["row"]
        place += 1
    return end, paid, row


@kernel
def exchange(draft: Draft, prices: Prices, one: Block, other: Block) -> None:
    apart = one.machine != other.machine
    first, second = draft.machines[one.machine], draft.machines[other.machine]
    between = Block(one.machine, one.stop, first["size"] + 1 if apart else other.first)
    rest = Block(other.machine, other.stop, second["size"] + 1)
    place = _copy(draft, between, one.machine, _copy(draft, other, one.machine, one.first))
    if apart:
        first["size"], place = place - 1, other.first
    second["size"] = _copy(draft, rest, other.machine, _copy(draft, one, other.machine, place)) - 1
    touch(draft, one.machine, one.first)
    touch(draft, other.machine, other.first)
    retime_touched(draft, prices)


@kernel
def _copy(draft: Draft, block: Block, machine: int, place: int) -> int:
    for offset in range(block.stop - block.first):
        job = draft.kept[np.uint64(block.machine), np.uint64(block.first + offset)]
        draft.rows[np.uint64(machine), np.uint64(place + offset)] = job
    return int(place + block.stop - block.first)
