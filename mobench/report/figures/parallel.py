"""Fronts of four or more objectives, as a line a point across parallel axes."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mobench.indicators.points import Points
from mobench.indicators.scaling import Scaling
from mobench.report.figures import style
from mobench.report.figures.framing import Frame
from mobench.report.figures.median_runs import Scene
from mobench.report.figures.sampling import thinned
from mobench.report.labels import colour
from mobench.report.rounding import counted
from mobench.results.yardstick import natural_signs

# More lines than these hide one another.
_MOST_LINES = 100
_MOST_TICKS, _MOST_LISTED, _LINE_LENGTH = 20, 10, 120


def in_parallel(figure: Figure, shown: Scene) -> None:
    """0 to 1 is each objective's range in the common frame; a panel's own axis goes further.

    A good front would hide the reference front's lines, so those have a panel of their own.
    """
    scores, runs = shown.scores, shown.runs
    scaling = Scaling(*style.natural_box(scores, shown.common.tight))

    def shares(points: Points) -> Points:
        return scaling.apply(natural_signs(scores.problem, points))

    width, reference = len(scores.problem.objectives), shares(scores.reference)
    columns = max(1, min(math.ceil(math.sqrt(len(runs) + 1)), 12 // width))
    titles = [f"reference front\n{counted(len(reference), 'point')}"]
    titles += [run.title(80 // columns) for run in runs]
    notes = [*_ranges(style.objective_names(scores, 50), scaling), *shown.notes(_MOST_LINES)]
    layout = style.Layout(columns, 1.3, left=0.7, heading=style.heading(titles), bottom=0.35)
    frames = [shown.common, *(run.frame for run in runs)]
    boxes = [_box(frame, shares(frame.tight)) for frame in frames]
    labels = ["", "share of the objective's range"]
    grid = style.planes(figure, shown.title, layout.with_notes(notes), labels, boxes)
    style.add_notes(figure, notes)
    fronts = [(reference, "#666666"), *((shares(run.points), colour(run.place)) for run in runs)]
    band = np.clip([reference.min(axis=0), reference.max(axis=0)], 0, 1)
    for axes, (points, ink), title, box in zip(grid, fronts, titles, boxes, strict=True):
        axes.fill_between(range(1, width + 1), *band, color=style.REFERENCE_COLOUR, alpha=0.3, lw=0)
        _lines(axes, points, ink, box[:, 1])
        axes.vlines(range(1, width + 1), *box[:, 1], color=style.INK, linewidth=0.6)
        axes.set_title(title)
        if axes.xaxis.get_visible():
            axes.set_xticks(range(1, width + 1, math.ceil(width / _MOST_TICKS)))


def _ranges(names: list[str], scaling: Scaling) -> list[str]:
    lines = [
        f"{number + 1}: {name}, {scaling.lower[number]:.6g} to {scaling.upper[number]:.6g}"
        for number, name in enumerate(names)
    ]
    return lines if len(lines) <= _MOST_LISTED else textwrap.wrap("; ".join(lines), _LINE_LENGTH)


def _box(frame: Frame, shares: Points) -> Points:
    low, high = (min(0, shares.min()), max(1, shares.max())) if frame.is_own else (0, 1)
    room = 0.05 * (high - low)
    return np.array([[0.8, low - room], [shares.shape[1] + 0.2, high + room]])


def _lines(axes: Axes, points: Points, line_colour: str, limits: Points) -> None:
    """A renderer cannot be trusted with a line to 1e12, so it only ends far outside."""
    places, reach = np.arange(1, points.shape[1] + 1), 1000 * np.ptp(limits)
    drawn = np.clip(thinned(points, _MOST_LINES), -reach, reach)
    segments = [np.column_stack([places, point]) for point in drawn]
    lines = LineCollection(segments, colors=line_colour, alpha=0.7, linewidths=0.6)
    axes.add_collection(lines, autolim=False)
