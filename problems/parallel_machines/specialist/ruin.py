"""Takes a few strings of jobs out of the draft, from machines that suit each other's jobs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Floats, Index, kernel, random_index
from mobench.problems.parallel_machines.compiled.instance_arrays import Indices, Shop
from mobench.problems.parallel_machines.specialist.draft import (
    Draft,
    Records,
    job_at,
    records,
    touch,
)


class Style(NamedTuple):
    strings: int = 4
    """At most, in one step."""
    string: int = 3
    """The most jobs in a string that goes back job by job."""
    block: int = 12
    """The most in one that goes back whole."""
    blocks: float = 0.3
    """The share of strings that do."""
    seams: int = 3
    """A block's ends are each the longest of so many setups."""
    near: float = 0.7
    """The share of later strings that run at about the time of the first."""
    focus: float = 0.0
    """The share of steps that begin on the machine that ends last."""
    barred: float = 0.5
    """The share of steps whose first piece may not go back to where it was."""
    blink: float = 0.01
    """The share of positions that are passed over."""
    sorted: float = 0.0
    fewest: int = 1
    exchanges: int = 0
    wide: float = 1.0
    partner: float = 0.0


class Loose(NamedTuple):
    """The jobs that are out of the draft, in pieces that each go back whole."""

    jobs: Indices
    pieces: Records
    """`count` of the jobs from `first` on, which stood after `anchor`; by rising `key`."""
    suited: Indices
    """By job: the machines, from its quickest to its slowest."""
    partners: NDArray[np.uint16]
    unrelated: bool
    estimates: Floats
    """Scratch, by place."""


def new_loose(shop: Shop, partners: NDArray[np.uint16], rng: np.random.Generator) -> Loose:
    times = shop.processing.T
    suited = np.ascontiguousarray(np.lexsort((rng.random(times.shape), times)), dtype=np.uint32)
    n, unrelated = len(times), bool(np.ptp(times, axis=1).any())
    pieces = records(n, "key", "first count anchor")
    return Loose(np.zeros(n, dtype=np.uint32), pieces, suited, partners, unrelated, np.zeros(n + 1))


@kernel
def ruin(draft: Draft, loose: Loose, style: Style, rng: np.random.Generator) -> int:
    """Returns the number of pieces. The machines have yet to be timed anew."""
    machine, taken, pieces, moment = _first_machine(draft, style, rng), 0, 0, 0.0
    ordered = rng.random() < style.sorted
    for _ in range(style.fewest + random_index(style.strings - style.fewest + 1, rng)):
        place = 0
        if taken and rng.random() < style.partner:
            other = draft.jobs[
                loose.partners[loose.jobs[random_index(taken, rng)], random_index(32, rng)]
            ]
            machine, place = np.int64(other["machine"]), np.int64(other["place"]) + 1
        elif taken:
            draw = rng.random()
            rank = int(len(draft.machines) * (draw * draw * draw if loose.unrelated else draw))
            machine = np.int64(loose.suited[loose.jobs[random_index(taken, rng)], rank])
        size = draft.machines[machine]["size"]
        if size == 0:
            continue
        if place:
            place = min(place, size)
        else:
            near = taken > 0 and rng.random() < style.near
            place = _place_at(draft, machine, moment) if near else 1 + random_index(size, rng)
        if not taken:
            moment = draft.jobs[job_at(draft, machine, place)]["end"]
        whole = rng.random() < style.blocks
        first, count = _string_at(draft, style, machine, place, whole, rng)
        anchor = job_at(draft, machine, first - 1)
        _cut(draft, loose, machine, first, count, taken)
        for offset in range(1 if whole else count):
            key = rng.random()
            if ordered:
                key -= draft.shop.processing[machine, loose.jobs[taken + offset]] + 1e9 * whole
            _add_piece(loose, pieces, key, taken + offset, count if whole else 1, anchor)
            pieces += 1
        taken += count
    return pieces


@kernel
def _first_machine(draft: Draft, style: Style, rng: np.random.Generator) -> Index:
    machine = random_index(len(draft.machines), rng)
    if rng.random() < style.focus:
        for other in range(len(draft.machines)):
            if draft.machines[other]["end"] > draft.machines[machine]["end"]:
                machine = other
    return machine


@kernel
def _place_at(draft: Draft, machine: Index, moment: float) -> int:
    """Of the first job that ends no sooner, or else of the last."""
    place = 1
    for other in range(1, draft.machines[machine]["size"]):
        place += draft.jobs[job_at(draft, machine, other)]["end"] < moment
    return place


@kernel
def _string_at(
    draft: Draft, style: Style, machine: Index, place: int, whole: bool, rng: np.random.Generator
) -> tuple[int, int]:
    """The first place and the length of a string around this place."""
    size = draft.machines[machine]["size"]
    count = 1 + random_index(min(size, style.block if whole else style.string), rng)
    first = place - random_index(count, rng)
    first, stop = max(1, first), min(size + 1, first + count)
    if whole:
        first = _seam(draft, machine, first, min(first + style.seams, stop))
        stop = _seam(draft, machine, max(stop - style.seams, first) + 1, stop + 1)
    return first, stop - first


@kernel
def _seam(draft: Draft, machine: Index, first: int, stop: int) -> int:
    """The place with the longest setup among these. A machine's start and end beat any."""
    if first == 1:
        return first
    if stop > draft.machines[machine]["size"] + 1:
        return stop - 1
    seam, longest = first, -1.0
    for place in range(first, stop):
        setup = draft.jobs[job_at(draft, machine, place)]["setup"]
        if setup > longest:
            seam, longest = place, setup
    return seam


@kernel
def _cut(draft: Draft, loose: Loose, machine: Index, first: int, count: int, taken: int) -> None:
    state = draft.machines[machine]
    touch(draft, machine, first)
    for offset in range(count):
        loose.jobs[taken + offset] = job_at(draft, machine, first + offset)
    state["size"] -= count
    for place in range(first, state["size"] + 1):
        draft.rows[np.uint64(machine), np.uint64(place)] = job_at(draft, machine, place + count)


@kernel
def _add_piece(loose: Loose, at: int, key: float, first: int, count: int, anchor: Index) -> None:
    while at and loose.pieces[at - 1]["key"] > key:
        loose.pieces[at] = loose.pieces[at - 1]
        at -= 1
    piece = loose.pieces[at]
    piece["key"], piece["first"], piece["count"], piece["anchor"] = key, first, count, anchor
