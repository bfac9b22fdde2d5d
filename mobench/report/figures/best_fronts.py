"""A contest's figure: each algorithm's best front, all in one plane."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.framing import Frame
from mobench.report.figures.overlay import overlay
from mobench.report.figures.sampling import scattered
from mobench.report.labels import colour
from mobench.results.scoring import ProblemScores
from mobench.results.yardstick import natural_signs

_MOST_DOTS = 300


def draw_best_fronts(figure: Figure, subject: tuple[ProblemScores, tuple[str, ...]]) -> None:
    """The subject's second part is all the study's algorithms, which decide the colours."""
    scores, everyone = subject
    fronts = [_best_front(scores, name) for name in scores.algorithms]
    views, remarks = overlay(figure, scores, "the best front of each", fronts)
    for axes, frame in reversed(views):
        handles = [_line(axes, scores, scores.reference, frame)]
        handles[0].set(ls="", marker="o", ms=5, mfc="none", mew=0.6, color=style.REFERENCE_COLOUR)
        for name, front in zip(scores.algorithms, fronts, strict=True):
            place, size = everyone.index(name), 6 if len(front) == 1 else 3.5
            handles.append(_line(axes, scores, front, frame))
            handles[-1].set(lw=0.6, mew=0, marker=style.marker(place), color=colour(place), ms=size)
    names = [f"{'' if scores.reference_is_given else 'pooled '}reference front"]
    pairs = zip(scores.algorithms, fronts, strict=True)
    names += [name if len(front) else f"{name}: no front" for name, front in pairs]
    style.add_key(axes, handles, names, ["", *remarks])


def _best_front(scores: ProblemScores, algorithm: str) -> Points:
    rows = [row for row in scores.positions(algorithm) if len(scores.runs[row].front)]
    return scores.runs[max(rows, key=scores.merit.item)].front if rows else np.empty((0, 2))


def _line(axes: Axes, scores: ProblemScores, front: Points, frame: Frame) -> Line2D:
    points = scattered(front[~frame.beyond(front)], _MOST_DOTS, frame.box)
    return axes.plot(*natural_signs(scores.problem, points[points[:, 0].argsort()]).T)[0]
