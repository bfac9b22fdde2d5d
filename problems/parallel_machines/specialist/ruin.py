"""Takes a few strings of jobs out of the draft, from machines that suit each other's jobs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Floats, Index, kernel, random_index
from mobench.problems.parallel_machines.compiled.instance_arrays import Indices, Shop
from mobench.problems.parallel_machines.compiled.move_tables import PICKS
from mobench.problems.parallel_machines.specialist.draft import (
    Draft,
    Records,
    job_at,
    records,
    touch,
)
from mobench.problems.parallel_machines.specialist.tuning import Style


class Loose(NamedTuple):
    """The jobs that are out of the draft, in pieces that each go back whole."""

    jobs: Indices
    pieces: Records
    """`count` of the jobs from `first` on, which stood after `anchor`."""
    suited: Indices
    """By job: the machines, from its quickest to its slowest."""
    partners: NDArray[np.uint16]
    """By job: those that it might follow."""
    unrelated: bool
    estimates: Floats
    """Scratch, by place."""


def new_loose(shop: Shop, partners: NDArray[np.uint16], rng: np.random.Generator) -> Loose:
    times = shop.processing.T
    suited = np.ascontiguousarray(np.lexsort((rng.random(times.shape), times)), dtype=np.uint32)
    n, unrelated = len(times), bool(np.ptp(times, axis=1).any())
    pieces = records(n, "", "first count anchor")
    return Loose(np.zeros(n, dtype=np.uint32), pieces, suited, partners, unrelated, np.zeros(n + 1))


@kernel
def ruin(draft: Draft, loose: Loose, style: Style, rng: np.random.Generator) -> int:
    """Returns the number of pieces. The machines have yet to be timed anew."""
    taken, pieces, moment = 0, 0, 0.0
    for _ in range(1 + random_index(style.strings, rng)):
        if taken:
            out = loose.jobs[random_index(taken, rng)]
            machine, place = _related(draft, loose, style, out, moment, rng)
        else:
            machine = _first_machine(draft, style, rng)
            place = 1 + random_index(draft.machines[machine]["size"], rng)
        place = min(place, draft.machines[machine]["size"])
        if place == 0:
            continue
        moment = moment if taken else draft.jobs[job_at(draft, machine, place)]["end"]
        whole = rng.random() < style.blocks
        first, count = _string_at(draft, style, machine, place, whole, rng)
        anchor, each = job_at(draft, machine, first - 1), count if whole else 1
        _cut(draft, loose, machine, first, count, taken)
        for at in range(taken, taken + count, each):
            # Shuffled as they come.
            other = random_index(pieces + 1, rng)
            loose.pieces[pieces] = loose.pieces[other]
            piece = loose.pieces[other]
            piece["first"], piece["count"], piece["anchor"] = at, each, anchor
            pieces += 1
        taken += count
    return pieces


@kernel
def _related(
    draft: Draft, loose: Loose, style: Style, out: Index, moment: float, rng: np.random.Generator
) -> tuple[int, int]:
    """A machine and a place where the job that is out might go."""
    if rng.random() < style.partner:
        partner = draft.jobs[loose.partners[out, random_index(PICKS, rng)]]
        return int(np.int64(partner["machine"])), int(np.int64(partner["place"])) + 1
    draw = rng.random()
    rank = int(len(draft.machines) * (draw * draw * draw if loose.unrelated else draw))
    machine = int(np.int64(loose.suited[out, rank]))
    if rng.random() < style.near:
        return machine, _place_at(draft, machine, moment)
    return machine, 1 + random_index(draft.machines[machine]["size"], rng)


@kernel
def _first_machine(draft: Draft, style: Style, rng: np.random.Generator) -> int:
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
