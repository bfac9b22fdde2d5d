"""Fronts of three objectives, as a 3-D scatter an algorithm."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.framing import Frame
from mobench.report.figures.median_runs import MedianRun, Scene
from mobench.report.figures.sampling import scattered
from mobench.report.labels import colour
from mobench.results.scoring import ProblemScores
from mobench.results.yardstick import natural_signs

_MOST_DOTS, _MOST_GREY = 500, 700
# In degrees. Off the diagonal, from which a symmetric curve would be seen as a line.
_ELEVATION, _TURN = 24, -10
_LONGEST_NAME = 18


def in_space(figure: Figure, shown: Scene) -> None:
    scores, runs = shown.scores, shown.runs
    columns = 2 if len(runs) == 4 else min(3, len(runs))
    titles, notes = [run.title(92 // columns) for run in runs], shown.notes(_MOST_DOTS)
    if any(run.frame.beyond(run.points).any() for run in runs):
        notes.append(style.CROSSES)
    names = style.objective_names(scores, _LONGEST_NAME)
    side = {1: 3.4, 2: 2.7, 3: 1.9}[columns]
    layout = style.Layout(columns, side, 0.45, 0.4, style.heading(titles) - 0.08, 0.2, 0.04, 0.15)
    grid = style.panels(figure, shown.title, len(runs), layout.with_notes(notes), "3d")
    greys = {f: _inside(scores, scores.reference, f, _MOST_GREY) for f in {r.frame for r in runs}}
    for axes, run, title in zip(grid, runs, titles, strict=True):
        _furnish(axes, scores, run.frame, names)
        _scatter(axes, scores, run, greys[run.frame], side / 2)
        axes.set_title(title, pad=0).set_y(1)
    style.add_notes(figure, notes)


def _inside(scores: ProblemScores, points: Points, frame: Frame, most: int) -> Points:
    return natural_signs(scores.problem, scattered(points[~frame.beyond(points)], most, frame.box))


def _scatter(axes: Any, scores: ProblemScores, run: MedianRun, grey: Points, zoom: float) -> None:
    """With `plot`, whose dots are one shape used many times, and so make small files."""
    size = zoom * (1.7 if len(grey) > 100 else 3)
    axes.plot(*grey.T, "o", ms=size, mew=0, color=style.REFERENCE_COLOUR, alpha=0.6)
    points = _inside(scores, run.points, run.frame, _MOST_DOTS)
    size = zoom * (2.2 if len(points) > 150 else 3 if len(points) > 1 else 5)
    axes.plot(*points.T, style.marker(run.place), ms=size, mew=0, color=colour(run.place))
    style.add_crosses(axes, scores, run.points[run.frame.beyond(run.points)], run.frame.box)


def _furnish(axes: Any, scores: ProblemScores, frame: Frame, names: list[str]) -> None:
    box = style.natural_box(scores, frame.box)
    axes.set(xlim=box[:, 0], ylim=box[:, 1], zlim=box[:, 2])
    axes.set_box_aspect((1, 1, 0.9))
    axes.view_init(_ELEVATION, _azimuth(scores))
    axes.patch.set_visible(False)  # it would cover a neighbour's labels
    for axis, name, limits in zip((axes.xaxis, axes.yaxis, axes.zaxis), names, box.T, strict=True):
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(*limits)
        ticks = ticks[(ticks >= limits[0]) & (ticks <= limits[1])]
        digits = max((len(style.tick(value)) for value in ticks), default=1)
        axis.set_ticks(ticks[:: 1 + (len(ticks) > (2 if digits > 4 else 4))])
        axis.set_major_formatter(style.tick)
        axis.set_tick_params(pad=-4 + 0.7 * digits, labelsize=6.5, grid_color="#dddddd")
        axis.set_pane_color("white")
        axis.set_label_text(name, size=7.5)
        axis.labelpad = -10 + 1.6 * digits


def _azimuth(scores: ProblemScores) -> float:
    """Face the front from above: from the worst corner, or the best if the third is maximised."""
    x, y, z = np.where(scores.problem.maximised, -1, 1)
    return math.degrees(math.atan2(y * z, x * z)) + _TURN
