"""Where in the plane each algorithm's runs usually get."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mobench.indicators.attainment import median_surface
from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.overlay import overlay
from mobench.report.figures.sampling import thinned
from mobench.report.labels import colour
from mobench.results.scoring import ProblemScores
from mobench.results.yardstick import natural_signs

_MOST_CORNERS = 1000


def draw_attainment(figure: Figure, scores: ProblemScores) -> None:
    surfaces = [median_surface(fronts_of(scores, name)) for name in scores.algorithms]
    views, remarks = overlay(figure, scores, "median attainment surfaces", surfaces)
    for axes, frame in reversed(views):
        grey = _staircase(axes, scores, scores.reference, frame.box)
        grey.set(color=style.REFERENCE_COLOUR, linewidth=2.4, alpha=0.6)
        lines = [_staircase(axes, scores, surface, frame.box) for surface in surfaces]
        for place, line in enumerate(lines):
            line.set(color=colour(place), linestyle=style.dashes(place), linewidth=1.2)
    pairs = zip(style.algorithm_names(scores), surfaces, strict=True)
    names = [name if len(surface) else f"{name}: none" for name, surface in pairs]
    style.add_key(axes, [*lines, grey], [*names, "reference front"], remarks)


def fronts_of(scores: ProblemScores, algorithm: str) -> list[Points]:
    return [scores.runs[index].front for index in scores.positions(algorithm)]


def _staircase(axes: Axes, scores: ProblemScores, corners: Points, box: Points) -> Line2D:
    """The edge of what the corners dominate, out past the box's worst sides."""
    steps, past = thinned(corners[np.argsort(corners[:, 0])], _MOST_CORNERS), 2 * box[1] - box[0]
    if len(steps):
        steps = np.minimum(
            np.vstack([[steps[0, 0], past[1]], steps, [past[0], steps[-1, 1]]]), past
        )
    return axes.plot(*natural_signs(scores.problem, steps).T, drawstyle="steps-post")[0]
