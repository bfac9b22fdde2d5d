"""A plane that all algorithms share, with a wider view below it if some lie far out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.framing import Frame, frames, joined
from mobench.report.figures.median_runs import reference_notes
from mobench.report.rounding import counted
from mobench.results.scoring import ProblemScores

_HEADINGS = ("near the reference front", "a wider view, with its own axes")


class Overlay(NamedTuple):
    views: list[tuple[Axes, Frame]]
    remarks: list[str]
    """For the key: what the first view leaves out of each front."""


def overlay(figure: Figure, scores: ProblemScores, about: str, fronts: Sequence[Points]) -> Overlay:
    common, own = frames(scores.reference, fronts)
    views = [common, joined([common, *own])][: 1 + any(frame.is_own for frame in own)]
    remarks = [_remark(front, frame, common) for front, frame in zip(fronts, own, strict=True)]
    notes, titles = reference_notes(scores, common), list(_HEADINGS)
    if lost := sum(int(views[-1].beyond(front).sum()) for front in fronts):
        titles[1] += f"; {counted(lost, 'point')} beyond the frame"
    layout = style.keyed_layout(len(fronts) + 1 + sum(map(bool, remarks)), len(notes))
    if len(views) > 1:
        layout = replace(layout, height=0.7 * layout.height, heading=0.26)
    boxes = [style.natural_box(scores, view.box) for view in views]
    names = style.objective_names(scores)
    grid = style.planes(figure, style.titled(scores, about), layout, names, boxes)
    for axes, title in zip(grid, titles, strict=True) if len(views) > 1 else ():
        axes.set_title(title)
    style.add_notes(figure, notes)
    return Overlay(list(zip(grid, views, strict=True)), remarks)


def _remark(front: Points, frame: Frame, common: Frame) -> str:
    count = int(common.beyond(front).sum())
    if frame.is_own:
        return "see the wider view"
    return f"{counted(count, 'point')} beyond the frame" if count else ""
