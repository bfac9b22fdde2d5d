"""Divides a run into epochs, each of which anneals one weighted sum of the objectives."""

import itertools
from typing import NamedTuple

from mobench.problems.parallel_machines.specialist.tuning import Tuning

ALIKE, RANDOM, MEMBER = -1, -2, -3
"""Equal weights; random ones; and random ones with caps just below a random archive member."""

_MOST = 200
"""Epochs of one length."""
_DEEPEST = 5.0
"""A longer epoch is hotter, up to this multiple of `Tuning.long`."""
_OPENING, _ENDS = 0.25, 0.4
"""The most of a run for the first epoch, and for it and those of the single objectives."""


class Epoch(NamedTuple):
    begin: float
    share: float
    """Both are shares of the run."""
    kind: int
    """The objective that it favours, or one of the three above."""
    depth: float
    """Its length as a multiple of `Tuning.long`."""


def plan_epochs(objectives: int, sweeps: float, tuning: Tuning) -> list[Epoch]:
    long = max(tuning.long / sweeps, 1 / tuning.epochs)
    if objectives == 1:
        parts = _divided(1.0, long, ALIKE)
    else:
        each = min(long, _ENDS / (objectives + 1))
        parts = [(max(each, min(long, _OPENING)), ALIKE)]
        kinds = itertools.cycle([*range(objectives), RANDOM, RANDOM, MEMBER, RANDOM, MEMBER])
        count = max(objectives, int((tuning.deep - parts[0][0]) / each))
        parts += [(each, next(kinds)) for _ in range(count)]
        left = 1 - sum(share for share, _ in parts) - tuning.polish
        parts += _divided(left, tuning.short / sweeps, RANDOM)
        parts += _divided(tuning.polish, tuning.short / sweeps / 4, MEMBER)
    begins = itertools.accumulate((share for share, _ in parts), initial=0.0)
    return [
        Epoch(begin, share, kind, min(_DEEPEST, share * sweeps / tuning.long))
        for begin, (share, kind) in zip(begins, parts, strict=False)
    ]


def _divided(share: float, each: float, kind: int) -> list[tuple[float, int]]:
    count = int(min(max(1, share / each), _MOST))
    return [(share / count, kind)] * count
