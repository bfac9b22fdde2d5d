"""Which two blocks to exchange."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Index, kernel
from mobench.problems.parallel_machines.compiled.move_tables import PICKS
from mobench.problems.parallel_machines.specialist.draft import Draft, Records, job_at, records
from mobench.problems.parallel_machines.specialist.exchange import Block
from mobench.problems.parallel_machines.specialist.tuning import Mix

_SHAPES = 1024


class Proposals(NamedTuple):
    shapes: Records
    """All equally likely: the blocks' lengths, `one` and `other`, and where the second lies.

    That is `offset` places from a partner of the first job if `aim` is 0, and otherwise from its
    own place, on a machine that suits it. `runs` and `closes` let the setups choose the lengths.
    """
    anchors: NDArray[np.uint16]
    """Those of the problem's aimed moves."""
    short: float
    """Jobs with setups up to this between them are a run."""


def new_proposals(
    draft: Draft, anchors: NDArray[np.uint16], mix: Mix, rng: np.random.Generator
) -> Proposals:
    m, n = draft.shop.processing.shape
    shapes = records(_SHAPES, "", "one other aim offset runs closes", np.int16)

    def some(share: float) -> NDArray[np.bool_]:
        return rng.random(_SHAPES) < share

    single, follow = some(mix.single), some(mix.follow)
    tails = some(mix.tails * draft.identical * (m > 1))
    one, other = np.where(single, 1, rng.geometric(1 / mix.length, (2, _SHAPES)))
    one += ~single
    shapes["one"] = np.where(tails, n, one)
    shapes["other"] = np.where(tails, n, np.where(some(mix.even), one, other) * some(mix.swap))
    shapes["aim"] = np.where(follow, 0, PICKS)
    shapes["offset"] = np.where(follow, 1, np.round(rng.normal(0, mix.reach, _SHAPES)))
    shapes["runs"], shapes["closes"] = some(mix.runs) & ~tails, some(min(1 / m, 0.7)) & ~tails
    return Proposals(shapes, anchors, float(draft.setups.mean()) / 2)


@kernel
def propose(draft: Draft, proposals: Proposals, rng: np.random.Generator) -> tuple[Block, Block]:
    """On one machine the earlier block comes first, and the two do not overlap."""
    bits = int(rng.random() * 2**53)  # one draw gives all
    shape, n = proposals.shapes[np.uint64(bits & (_SHAPES - 1))], len(proposals.anchors)
    index = np.uint64((bits >> 23) * n >> 30)
    job, pick = draft.jobs[index], shape["aim"] + ((bits >> 10) & (PICKS - 1))
    anchor = draft.jobs[proposals.anchors[index, np.uint64(pick)]]
    machine, target = np.int64(job["machine"]), np.int64(anchor["machine"])
    size = draft.machines[np.uint64(machine)]["size"]
    room = draft.machines[np.uint64(target)]["size"]
    first = np.int64(job["place"])
    place = np.int64(anchor["place"]) + (first & -np.int64(shape["aim"] > 0)) + shape["offset"]
    place = min(max(place, 1), room + 1)
    one = Block(machine, first, min(first + shape["one"], size + 1))
    other = Block(target, place, min(place + shape["other"], room + 1))
    if shape["runs"]:
        one = _run(draft, proposals, machine, first)
        if other.stop > place:
            other = _run(draft, proposals, target, place)
    elif shape["closes"] and other.stop <= room:
        # End the block with a job that suits the one which will follow it.
        following = job_at(draft, target, other.stop)
        last = draft.jobs[proposals.anchors[following, np.uint64((bits >> 15) & (PICKS - 1))]]
        if last["machine"] == machine and last["place"] >= first:
            one = Block(machine, first, np.int64(last["place"]) + 1)
    if machine != target:
        return one, other
    if other.first < one.first:
        one, other = other, one
    return Block(machine, one.first, min(one.stop, other.first)), other


@kernel
def _run(draft: Draft, proposals: Proposals, machine: Index, place: Index) -> Block:
    """The jobs around this place that only short setups part."""
    first, stop, size = place, place + 1, draft.machines[machine]["size"]
    while first > 1 and draft.jobs[job_at(draft, machine, first)]["setup"] < proposals.short:
        first -= 1
    while stop <= size and draft.jobs[job_at(draft, machine, stop)]["setup"] < proposals.short:
        stop += 1
    return Block(machine, first, stop)


@kernel
def changes_nothing(one: Block, other: Block) -> bool:
    if one.machine != other.machine:
        return False
    blocks = int(one.stop > one.first) + int(other.stop > other.first)
    return blocks + int(other.first > one.stop) < 2
