"""Makes a failed evaluation the worst of all, in terms that any algorithm can compute with."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

_BEFORE_ANY = 1e100
"""Worse than any likely objective, and its square is still a number."""


class Failures:
    """An evaluation has failed if an objective is NaN or infinite, or a constraint is NaN.

    Such an individual gets an infinite violation. Without constraints pymoo's survivals never look
    at that, so it also gets objectives that every other evaluation dominates: the worst seen plus
    the range seen. All share one array of them, which keeps pace as worse values turn up.
    """

    def __init__(self, n_obj: int) -> None:
        self._least, self._worst = np.full(n_obj, math.inf), np.full(n_obj, -math.inf)
        self._stand_in = np.full(n_obj, _BEFORE_ANY)
        self._any = False

    def mark(self, members: list[Any], constrained: bool) -> NDArray[np.bool_]:
        """Say which of the evaluated individuals have failed, and rank those last."""
        points = np.array([member.F for member in members], dtype=float)
        failed: NDArray[np.bool_] = ~np.isfinite(points).all(axis=1)
        if constrained:
            failed |= np.isnan([member.CV[0] for member in members])
        if self._any:  # met again, or a copy of one
            failed |= [self._is_marked(member) for member in members]
        if failed.any():
            self._any, points = True, points[~failed]
            for row in np.flatnonzero(failed):
                self._rank_last(members[row])
        if len(points):
            np.minimum(self._least, points.min(axis=0), out=self._least)
            np.maximum(self._worst, points.max(axis=0), out=self._worst)
        if self._any and self._worst[0] > -math.inf:
            self._keep_pace()
        return failed

    def _is_marked(self, member: Any) -> bool:
        return bool(member.data.get("failed") and member.CV[0] == math.inf)

    def _rank_last(self, member: Any) -> None:
        for name in ("G", "H"):
            if (values := getattr(member, name)) is not None:
                setattr(member, name, np.full(np.shape(values), math.inf))
        member.F, member.CV, member.data["failed"] = self._stand_in, np.full(1, math.inf), True

    def _keep_pace(self) -> None:
        with np.errstate(over="ignore"):
            span = self._worst - self._least
            margin = np.where(span > 0, span, np.maximum(1.0, abs(self._worst)))
            np.minimum(self._worst + margin, np.finfo(float).max, out=self._stand_in)
