"""Which region a panel shows, so that a far front or a stray point squeezes no other.

Objectives are minimised here. A box is its lower and its upper corner.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mobench.indicators.points import Points
from mobench.report.figures.style import padded
from mobench.results.yardstick import outlying

# A front's bulk reaches as far as this share of its points do, in each objective.
_BULK = 0.8
# The common frame is at most so many times as wide as the tightest bulk and the reference need.
# Less with more objectives, whose panels are more crowded.
_STRETCH_IN_PLANE, _STRETCH_BEYOND = 2.0, 1.6
# A front that would lose more than this share of its points to the common frame gets its own.
_MOST_LOST = 0.1
# A frame that serves one front has only that front to squeeze.
_OWN_STRETCH = 20.0


@dataclass(frozen=True, eq=False)
class Frame:
    tight: Points
    """The box of what is shown, without a margin."""
    is_own: bool = False
    """Whether it is not the common one."""

    @property
    def box(self) -> Points:
        return padded(self.tight)

    def beyond(self, points: Points) -> NDArray[np.bool_]:
        low, high = self.box
        return np.asarray(((points < low) | (points > high)).any(axis=1))

    def remark(self, points: Points) -> str:
        count = int(self.beyond(points).sum())
        parts = ["own axes"] * self.is_own + [f"{count:,} beyond the frame"] * (count > 0)
        return ", ".join(parts)


def frames(reference: Points, fronts: Sequence[Points]) -> tuple[Frame, list[Frame]]:
    """The common frame, and each front's: the common one, unless its bulk lies far outside.

    Every frame holds the reference front, but for outliers such as penalties.
    """
    anchor = _tame(reference)
    shown = {i: np.vstack([anchor, _tame(front)]) for i, front in enumerate(fronts) if len(front)}
    if not shown:
        common = Frame(box_of(anchor))
        return common, [common] * len(fronts)
    bulks = {i: box_of(np.vstack([anchor, _bulk(its[len(anchor) :])])) for i, its in shown.items()}
    spans = np.array([high - low for low, high in bulks.values()])
    room = _tightest(spans) * (_STRETCH_IN_PLANE if anchor.shape[1] <= 2 else _STRETCH_BEYOND)
    lost = {
        i: (shown[i][len(anchor) :] > bulks[i][0] + room).any(axis=1).mean()
        for i, span in zip(bulks, spans, strict=True)
        if (span <= room).all()
    }
    near = [i for i, share in lost.items() if share <= max(_MOST_LOST, min(lost.values()))]
    common = Frame(_within([bulks[i] for i in near], [shown[i] for i in near], room))
    own = {
        i: Frame(_within([bulks[i]], [shown[i]], _OWN_STRETCH * _tightest(span[None])), True)
        for i, span in zip(bulks, spans, strict=True)
        if i not in near and common.beyond(shown[i]).any()
    }
    return common, [own.get(i, common) for i in range(len(fronts))]


def joined(every: Sequence[Frame]) -> Frame:
    """The least frame that holds them all."""
    return Frame(box_of(np.vstack([its.tight for its in every])), any(f.is_own for f in every))


def box_of(points: Points) -> Points:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _tame(points: Points) -> Points:
    return np.asarray(points[~outlying(points)])


def _bulk(points: Points) -> Points:
    return np.asarray(np.quantile(points, [0, _BULK], axis=0, method="lower"))


def _tightest(spans: Points) -> Points:
    """The row that is least stretched. An objective in which nothing has a range sets no limit."""
    least = np.where(spans > 0, spans, np.inf).min(axis=0)
    return np.asarray(np.maximum(spans[(spans / least).max(axis=1).argmin()], least))


def _within(bulks: list[Points], fronts: list[Points], room: Points) -> Points:
    """The box of the bulks, and of whatever else there is room for."""
    bulk, points = box_of(np.vstack(bulks)), np.vstack(fronts)
    return box_of(np.vstack([bulk, points[(points <= bulk[0] + room).all(axis=1)]]))
