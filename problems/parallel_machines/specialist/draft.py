"""The schedule under work, from which jobs may be missing, and the whole one to go back to."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Floats, Index, Integers, kernel, larger
from mobench.problems.parallel_machines.compiled.instance_arrays import (
    END,
    OBJECTIVES,
    WORST,
    Indices,
    Shop,
)
from mobench.problems.parallel_machines.specialist.prices import Prices, end_price, job_price
from mobench.problems.parallel_machines.specialist.tuning import are_identical

Records = NDArray[np.void]


def records(count: int, floats: str, integers: str, kind: type = np.int64) -> Records:
    fields: list[Any] = [(name, float) for name in floats.split()]
    fields += [(name, kind) for name in integers.split()]
    return np.zeros(count, np.dtype(fields, align=True))


class Draft(NamedTuple):
    shop: Shop
    setups: Floats
    """Those of the shop, in one dimension."""
    jobs: Records
    """By job, and from n up for the start of each machine.

    `rate` is the price of its tardiness; `idle` its wait for its release; `row` where the setups
    after it begin. Over the machine's jobs up to and with it, `paid` is the price, `slopes` the
    price of a tick's delay, `idles` the waiting and `longest` the longest setup.
    """
    machines: Records
    """`changed` is the first place that may differ from `kept`, or 0 if none does.

    `toll` is a factor on the price of the machine's end.
    """
    rows: Indices
    """By machine and place: its start at place 0, and then its jobs."""
    kept: Indices
    touched: Integers
    """How many machines have changed, and then which."""
    totals: Floats
    """By machine and objective, of the kept schedule."""
    identical: bool


def new_draft(shop: Shop) -> Draft:
    m, n = shop.processing.shape
    jobs = records(
        n + m,
        "start end idle setup paid slopes idles longest rate due release",
        "family row machine place",
        np.uint32,
    )
    jobs["due"][:n], jobs["release"][:n], jobs["family"][:n] = shop.due, shop.release, shop.family
    jobs["row"][n:] = shop.initial_row * shop.setups.shape[1]
    jobs["machine"][n:] = np.arange(m)
    rows = np.zeros((m, n + 1), dtype=np.uint32)
    rows[:, 0] = n + np.arange(m)
    machines = records(m, "price kept_price end longest toll", "size kept_size changed")
    machines["toll"] = 1
    touched, totals = np.zeros(m + 1, dtype=np.int64), np.zeros((m, len(OBJECTIVES)))
    setups, kept = shop.setups.ravel(), rows.copy()
    return Draft(shop, setups, jobs, machines, rows, kept, touched, totals, are_identical(shop))


def lay_out(draft: Draft, variables: Integers) -> None:
    """Put a schedule in the draft. It has yet to be timed and kept."""
    n = len(draft.shop.family)
    edges = np.flatnonzero(np.concatenate([[n], variables, [n]]) >= n)
    draft.machines["size"] = np.diff(edges) - 1
    for machine, size in enumerate(draft.machines["size"]):
        draft.rows[machine, 1 : size + 1] = variables[edges[machine] :][:size]


def reprice(draft: Draft, prices: Prices) -> None:
    """Have the next step time every machine anew."""
    m, n = draft.shop.processing.shape
    draft.jobs["rate"][:n] = prices.tardiness + prices.weighted * draft.shop.weight
    draft.machines["changed"], draft.touched[0], draft.touched[1:] = 1, m, np.arange(m)


@kernel
def job_at(draft: Draft, machine: Index, place: Index) -> Index:
    return draft.rows[np.uint64(machine), np.uint64(place)]  # type: ignore[no-any-return]


@kernel
def setup_of(draft: Draft, row: Index, job: Any) -> float:
    return float(draft.setups[np.uint64(row + job["family"])])


@kernel
def row_after(draft: Draft, machine: Index, job: Any) -> Index:
    first = np.int64(draft.shop.matrix_row[np.uint64(machine)])
    return np.uint32((first + np.int64(job["family"])) * draft.shop.setups.shape[1])


@kernel
def start_of(draft: Draft, job: Any, free: float, setup: float) -> float:
    """When its processing begins, on a machine that is free from then."""
    return larger(free + setup, job["release"] + draft.shop.waits * setup)


@kernel
def touch(draft: Draft, machine: Index, place: int) -> None:
    state = draft.machines[np.uint64(machine)]
    if state["changed"] == 0:
        draft.touched[0] += 1
        draft.touched[draft.touched[0]], state["changed"] = machine, place
    state["changed"] = min(state["changed"], place)


@kernel
def retime(draft: Draft, prices: Prices, machine: Index, first: int) -> None:
    """Bring a machine's times and price up to date, from this place on."""
    state, before = draft.machines[machine], draft.jobs[job_at(draft, machine, first - 1)]
    end, paid, longest, row = before["end"], before["paid"], before["longest"], before["row"]
    slopes, idles = before["slopes"], before["idles"]
    for place in range(first, state["size"] + 1):
        index = job_at(draft, machine, place)
        job = draft.jobs[index]
        setup = setup_of(draft, row, job)
        start = start_of(draft, job, end, setup)
        job["start"], job["idle"], job["setup"] = start, start - (end + setup), setup
        end = start + draft.shop.processing[np.uint64(machine), index]
        price, slope = job_price(prices, job["rate"], job["due"], end)
        paid, slopes, idles = (
            paid + (price + prices.setup * setup),
            slopes + slope,
            idles + job["idle"],
        )
        job["slopes"], job["idles"] = slopes, idles
        longest, row = larger(longest, setup), row_after(draft, machine, job)
        job["machine"], job["place"] = machine, place
        job["end"], job["paid"], job["longest"], job["row"] = end, paid, longest, row
    state["end"], state["longest"], state["price"] = (
        end,
        longest,
        paid + end_price(prices, state, end),
    )


@kernel
def retime_touched(draft: Draft, prices: Prices) -> None:
    for i in range(draft.touched[0]):
        machine = draft.touched[i + 1]
        retime(draft, prices, machine, draft.machines[machine]["changed"])


@kernel
def price_change(draft: Draft) -> float:
    change = 0.0
    for i in range(draft.touched[0]):
        state = draft.machines[np.uint64(draft.touched[i + 1])]
        change += state["price"] - state["kept_price"]
    return change


@kernel
def undo(draft: Draft, prices: Prices) -> None:
    for i in range(draft.touched[0]):
        machine = np.uint64(draft.touched[i + 1])
        state = draft.machines[machine]
        for place in range(state["changed"], state["kept_size"] + 1):
            draft.rows[machine, np.uint64(place)] = draft.kept[machine, np.uint64(place)]
        state["size"] = state["kept_size"]
        retime(draft, prices, machine, state["changed"])
        state["changed"] = 0
    draft.touched[0] = 0


@kernel
def keep(draft: Draft) -> bool:
    """Make the draft the schedule to go back to, and say whether it is another."""
    another = False
    for i in range(draft.touched[0]):
        machine = np.uint64(draft.touched[i + 1])
        state = draft.machines[machine]
        differs = state["size"] != state["kept_size"]
        for place in range(state["changed"], state["size"] + 1):
            differs |= draft.kept[machine, np.uint64(place)] != job_at(draft, machine, place)
            draft.kept[machine, np.uint64(place)] = job_at(draft, machine, place)
        state["kept_size"], state["kept_price"], state["changed"] = state["size"], state["price"], 0
        if differs:
            _add_up(draft, machine)
        another |= differs
    draft.touched[0] = 0
    return another


@kernel
def _add_up(draft: Draft, machine: Index) -> None:
    """In the problem's own order of operations, so that the two agree to the last digit."""
    shop = draft.shop
    end = tardiness = weighted = worst = tardy = completion = setups = 0.0
    for place in range(1, draft.machines[machine]["size"] + 1):
        index = job_at(draft, machine, place)
        job, processing = draft.jobs[index], shop.processing[machine, index]
        earliest = job["release"] + processing + shop.waits * job["setup"]
        end = larger(end + (job["setup"] + processing), earliest)
        late = larger(end - job["due"], 0.0)
        tardiness += late
        weighted += shop.weight[index] * late
        worst = larger(worst, late)
        tardy += late > 0
        completion += end
        setups += job["setup"]
    for column, total in enumerate((end, tardiness, weighted, worst, tardy, completion, setups)):
        draft.totals[machine, column] = total


@kernel
def write_objectives(draft: Draft, point: Floats) -> None:
    for i in range(len(point)):
        column, total, greatest = draft.shop.objectives[i], 0.0, 0.0
        for machine in range(len(draft.totals)):
            total += draft.totals[machine, column]
            greatest = larger(greatest, draft.totals[machine, column])
        point[i] = (greatest if column in (END, WORST) else total) / draft.shop.ticks[i]


@kernel
def write_variables(draft: Draft, variables: Integers) -> None:
    at = 0
    for machine in range(len(draft.machines)):
        for place in range(1, draft.machines[machine]["size"] + 1):
            variables[at] = job_at(draft, machine, place)
            at += 1
        if at < len(variables):
            variables[at] = job_at(draft, machine, 0)
            at += 1
