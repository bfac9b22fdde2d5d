"""Each algorithm's median run against the reference front."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.framing import Frame
from mobench.report.figures.median_runs import MedianRun, Scene, scene
from mobench.report.figures.parallel import in_parallel
from mobench.report.figures.sampling import scattered
from mobench.report.figures.space import in_space
from mobench.report.labels import colour, letter
from mobench.results.scoring import ProblemScores
from mobench.results.yardstick import natural_signs

# More dots than these hide one another.
_MOST_DOTS = 300


def draw_fronts(figure: Figure, scores: ProblemScores) -> None:
    by_objectives = {1: _on_a_line, 2: _in_the_plane, 3: in_space}
    by_objectives.get(len(scores.problem.objectives), in_parallel)(figure, scene(scores))


def _on_a_line(figure: Figure, shown: Scene) -> None:
    scores, runs = shown.scores, shown.runs
    (axes,) = style.panels(figure, shown.title, 1, style.Layout(1, 0.45 * len(runs), left=2.3))
    names = []
    for run in runs:
        values = natural_signs(scores.problem, run.points)
        _dots(axes, np.column_stack([values, np.full(len(values), run.place)]), run, 7)
        found = "".join(f": {style.tick(value)}" for value in values[:1, 0])
        names.append(f"{style.caption(run.name, 30)}\n{run.about}{found}")
    for value in natural_signs(scores.problem, scores.reference)[:, 0]:
        axes.axvline(value, color=style.REFERENCE_COLOUR, zorder=1)
    axes.set_yticks(range(len(runs)), names)
    axes.set_ylim(len(runs) - 0.5, -0.5)
    style.name_axes(figure, [axes], [*style.objective_names(scores), ""])


def _in_the_plane(figure: Figure, shown: Scene) -> None:
    """A panel each, because good fronts hide one another, and a last one with all of them."""
    scores, runs = shown.scores, shown.runs
    count = len(runs) + (len(runs) > 1)
    columns = min(4, math.ceil(math.sqrt(count)) + (count == 3))
    titles = [run.title(80 // columns) for run in runs] + [_overlay_title(shown)]
    frames = [*(run.frame for run in runs), shown.common][:count]
    notes = shown.notes(_MOST_DOTS)
    if any(run.frame.beyond(run.points).any() for run in runs):
        notes.append(style.CROSSES)
    layout = style.Layout(columns, min(3.0, 5.2 / columns), gap=0.2, heading=style.heading(titles))
    boxes = [style.natural_box(scores, frame.box) for frame in frames]
    names = style.objective_names(scores)
    grid = style.planes(figure, shown.title, layout.with_notes(notes), names, boxes)
    size: float = 5 if len(scores.reference) <= 100 else 3
    greys = {frame: _inside(scores, scores.reference, frame) for frame in set(frames)}
    for axes, frame, title in zip(grid, frames, titles, strict=False):
        axes.plot(*greys[frame].T, "o", ms=size, mfc="none", mew=0.6, color=style.REFERENCE_COLOUR)
        axes.set_title(title)
    for axes, run in zip(grid, runs, strict=False):
        size, points = 3.8 if len(run.points) <= 60 else 2.2, _inside(scores, run.points, run.frame)
        _dots(axes, points, run, size)
        style.add_crosses(axes, scores, run.points[run.frame.beyond(run.points)], run.frame.box)
        if count > 1:
            common = _inside(scores, run.points, shown.common) if run.frame.is_own else points
            _dots(grid[-1], common, run, size)
    style.add_notes(figure, notes)


def _overlay_title(shown: Scene) -> str:
    cut = [f"({letter(r.place)})" for r in shown.runs if shown.common.beyond(r.points).any()]
    whose = ", ".join(cut) if len(cut) <= 2 else f"{len(cut)} of them"
    return f"all, with\n{whose} cut\nby the frame" if cut else "all"


def _inside(scores: ProblemScores, points: Points, frame: Frame) -> Points:
    inside = points[~frame.beyond(points)]
    return natural_signs(scores.problem, scattered(inside, _MOST_DOTS, frame.box))


def _dots(axes: Axes, points: Points, run: MedianRun, size: float) -> None:
    if len(points):
        size = max(size, 5) if len(points) == 1 else size
        axes.plot(*points.T, style.marker(run.place), color=colour(run.place), ms=size, mew=0)
