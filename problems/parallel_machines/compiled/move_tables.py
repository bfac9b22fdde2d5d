"""The tables that a move is drawn from: its kind, its blocks, and where each job is likely to suit.

They follow from the instance alone. No schedule is scored to make them or to use them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mobench.modelling import Floats, Integers
from mobench.problems.parallel_machines.compiled.instance_arrays import Indices, Shop
from mobench.problems.parallel_machines.formats.limits import MOST_JOBS

MOVES = ("aimed", "plain")
PICKS = 32
"""How many partners a job has, and how many machines, with repeats of the better ones."""

ANYWHERE, FOLLOW, ALIGN = range(3)
AIM, STRETCH, REACH = range(3)
"""The columns of `Moves.kinds`: one of the three aims; what is added to the length of both
blocks; and a mask for the offset from an aligned position, which is from -3 to 4 or 0."""

_KINDS = {
    "plain": 16 * [(ANYWHERE, 0, 0)],
    "aimed": 2 * [(ANYWHERE, 0, 0)]
    + 9 * [(FOLLOW, 0, 0)]
    + 4 * [(ALIGN, 0, -1)]
    + [(ALIGN, MOST_JOBS, 0)],  # the blocks are the rest of each machine
}
_LENGTHS = {"plain": (2, 3, 4, 5, 2, 3, 4, 5), "aimed": (2, 2, 2, 3, 3, 4, 5, 7)}
_PARTNERS = 16
_POOL, _FASTEST = 256, 8
"""Partners are sought among so many jobs of like due date, on so many of the job's machines."""


class Moves(NamedTuple):
    kinds: Integers
    """Sixteen, all equally likely."""
    lengths: Integers
    """Of a block; eight, all equally likely."""
    anchors: NDArray[np.uint16]
    """By job: the jobs that it might follow, and then the ends of the machines that it suits."""
    homes: NDArray[np.uint16]
    """By job and partner: the machine on which the pair is good."""
    by_machine: bool
    """Whether that matters, because each machine has its own setups."""


def build_moves(shop: Shop, moves: str, minds_due_dates: bool) -> Moves:
    m, n = shop.processing.shape
    anchors = np.zeros((n, 2 * PICKS), dtype=np.uint16)
    homes = np.zeros((n, PICKS), dtype=np.uint16)
    by_machine = bool(shop.matrix_row.any())
    if moves == "aimed":
        slower = shop.processing - shop.processing.min(axis=0)
        due = shop.due * minds_due_dates
        order = np.lexsort((shop.family, due))
        unrelated = bool(slower.any())
        for place, job in enumerate(order):
            # Turned by the job's number, so that ties do not all go to the first machine.
            turned = np.roll(np.arange(m), job)
            machines = turned[np.argsort(slower[turned, job], kind="stable")]
            anchors[job, PICKS:] = n + _favouring(machines, 4 if unrelated else 1)
            start = max(0, min(place - _POOL // 2, n - _POOL))
            pool = np.roll(order[start : start + _POOL], start - place)[n > 1 :]
            fastest = machines[: _FASTEST if unrelated or by_machine else 1]
            misfit = _misfit(shop, slower, due, job, fastest, pool)
            misfit = misfit if by_machine else misfit.min(axis=0, keepdims=True)
            best = _favouring(np.argsort(misfit, axis=None, kind="stable")[:_PARTNERS], 2)
            homes[job], anchors[job, :PICKS] = fastest[best // len(pool)], pool[best % len(pool)]
    kinds, lengths = (np.array(table[moves], dtype=np.int64) for table in (_KINDS, _LENGTHS))
    return Moves(kinds, lengths, anchors, homes, by_machine)


def _misfit(
    shop: Shop, slower: Floats, due: Floats, job: int, machines: Integers, pool: Integers
) -> Floats:
    """By machine and predecessor: the time lost to the pair, and a little for unlike due dates.

    The factors are whole numbers, so that ties fall the same way in any unit of time.
    """
    rows: Indices = shop.matrix_row[machines, None] + shop.family[pool]
    lost = shop.setups[rows, shop.family[job]] + slower[machines, job, None]
    return np.asarray(32 * lost + 24 * slower[np.ix_(machines, pool)] + abs(due[pool] - due[job]))


def _favouring(ranked: Integers, power: int) -> Integers:
    """`PICKS` of the ranked values, the first ones more often as `power` rises above 1."""
    # A stride that is prime to PICKS, so that neighbouring picks differ.
    shares = (np.arange(PICKS) * 13 % PICKS + 0.5) / PICKS
    return np.asarray(ranked[(shares**power * len(ranked)).astype(np.int64)])
