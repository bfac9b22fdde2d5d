"""Box plots of one problem's runs, a panel an indicator."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from mobench.report.figures import style
from mobench.report.figures.box_axis import BoxAxis, box_axis
from mobench.report.labels import colour
from mobench.report.rounding import counted
from mobench.results.catalogue import STAND_IN, VOLUMES, Indicator
from mobench.results.scoring import ProblemScores
from mobench.statistics.samples import Sample

_ARROWHEADS = "An arrowhead stands for runs beyond the axis; the text beside it says where."
_HALF_HEIGHT, _MANY_ZEROS = 0.34, 0.25
# More dots than these in a panel make a PDF slow to write and to show.
_MOST_AS_VECTORS = 1000


def draw_box_plots(figure: Figure, scores: ProblemScores) -> None:
    draw_boxes_of(figure, (scores, _indicators(scores)))


def draw_boxes_of(figure: Figure, subject: tuple[ProblemScores, list[Indicator]]) -> None:
    scores, indicators = subject
    names = [style.caption(name, 24) for name in style.algorithm_names(scores)]
    scales = [box_axis(scores.samples(its.name), its.higher_is_better) for its in indicators]
    is_cut = any(
        scale and len(scale.beyond(np.concatenate(scores.samples(its.name))))
        for its, scale in zip(indicators, scales, strict=True)
    )
    count, notes = len(indicators), [_ARROWHEADS] * is_cut
    columns = math.ceil(count / math.ceil(count / 4))
    row = 0.3 if any("\n" in name for name in names) else 0.22
    left = 0.2 + 0.072 * max(len(line) for name in names for line in name.split("\n"))
    layout = style.Layout(columns, row * len(names), left, 0.24, 0.4, 0.24, 0.05)
    title = style.titled(scores, "indicators, with a dot for each run")
    grid = style.panels(figure, title, count, layout.with_notes(notes))
    style.add_notes(figure, notes)
    fixed = [name in scores.baselines for name in scores.algorithms]
    for number, (axes, indicator, scale) in enumerate(zip(grid, indicators, scales, strict=True)):
        _draw_samples(axes, scores.samples(indicator.name), fixed, scale)
        name = style.caption(indicator.name, 80 // columns, 1)
        axes.set_title(f"{name}\n{indicator.direction}{' (log)' * bool(scale and scale.is_log)}")
        axes.set_ylim(len(names) - 0.5, -0.5)
        if number % columns:
            axes.yaxis.set_visible(False)
        else:
            axes.set_yticks(range(len(names)), names, size=8)
        if indicator.name == "cardinality":
            axes.locator_params("x", integer=True, min_n_ticks=1)


def _indicators(scores: ProblemScores) -> list[Indicator]:
    """The chosen ones. IGD+ stands in for a hypervolume that is missing, or mostly 0."""
    chosen = list(scores.indicators)
    if not scores.has_fronts:
        return chosen
    if not scores.has_volume:
        return [its for its in chosen if its.name not in VOLUMES] or [STAND_IN]
    is_blind = chosen[0].name in VOLUMES and scores.share_without(chosen[0].name) >= _MANY_ZEROS
    if is_blind and STAND_IN.name in scores.values and not any(i.is_a_distance for i in chosen):
        return [STAND_IN, *chosen]
    return chosen


def _draw_samples(
    axes: Axes, samples: list[Sample], fixed: list[bool], scale: BoxAxis | None
) -> None:
    boxed, dots = {}, [np.empty((0, 2))]
    if scale is not None:
        _set_axis(axes, scale)
    for place, sample in enumerate(samples):
        finite = sample[np.isfinite(sample)]
        # Spread by run number: random jitter would change the file at every rendering.
        heights = place + np.linspace(-0.24, 0.24, len(finite) + 2)[1:-1]
        dots.append(np.column_stack([_near(axes, finite), heights]))
        beyond = _mark_beyond(axes, place, finite, scale) if scale else ""
        if len(finite) < len(sample) or not len(sample):
            # A box of the finite values alone would flatter the algorithm, so it gets dots only.
            gap = f"{len(sample) - len(finite)} of {len(sample)} infinite"
            _note(axes, place, f"{gap}\n{beyond}".rstrip() if len(sample) else "no runs")
            continue
        if beyond:
            _note(axes, place, beyond)
        if len(sample) == 1:
            shape = "D" if fixed[place] else "o"
            axes.plot(*dots[-1].T, shape, ms=6, mfc=colour(place), mec=style.INK, mew=0.5)
        else:
            boxed[place] = sample
    _draw_boxes(axes, boxed)
    points = np.vstack(dots)
    crowd = len(points) > _MOST_AS_VECTORS
    axes.plot(*points.T, "o", ms=1.7, mew=0, color=style.INK, alpha=0.6, zorder=3, rasterized=crowd)


def _set_axis(axes: Axes, scale: BoxAxis) -> None:
    if scale.is_log:
        axes.set_xscale("log")
        powers = range(math.ceil(math.log10(scale.low)), math.floor(math.log10(scale.high)) + 1)
        ticks = [10.0**power for power in powers[:: math.ceil(len(powers) / 3)]]
        axes.set_xticks(ticks, [style.tick(value) for value in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(scale.low, scale.high)


def _near(axes: Axes, values: ArrayLike) -> Sample:
    """A renderer cannot be trusted with 1e12, so what lies beyond the axis is moved closer."""
    low, high = axes.get_xlim()
    return np.asarray(np.clip(values, 2 * low - high, 2 * high - low))


def _mark_beyond(axes: Axes, place: int, values: Sample, scale: BoxAxis) -> str:
    """Put an arrowhead where runs leave the axis, and return what to say of them."""
    beyond = scale.beyond(values)
    if not len(beyond):
        return ""
    edge, head = (scale.low, "<") if beyond[0] < scale.low else (scale.high, ">")
    axes.plot(edge, place, head, ms=5, mfc=colour(place), mec=style.INK, mew=0.5, clip_on=False)
    if len(beyond) == len(values):
        return f"median {np.median(values):.4g}"
    furthest = beyond.min() if head == "<" else beyond.max()
    return f"{counted(len(beyond), 'run')} to {furthest:.4g}"


def _draw_boxes(axes: Axes, samples: dict[int, Sample]) -> None:
    """As two collections, because `Axes.boxplot` makes seven artists for each box."""
    boxes, lines = [], []
    for place, sample in samples.items():
        (box,), top, bottom = boxplot_stats(sample), place - _HALF_HEIGHT, place + _HALF_HEIGHT
        box = {key: _near(axes, box[key]).item() for key in ("whislo", "q1", "med", "q3", "whishi")}
        boxes.append([(box["q1"], top), (box["q3"], top), (box["q3"], bottom), (box["q1"], bottom)])
        lines.append([(box["med"], top), (box["med"], bottom)])
        lines.append([(box["whislo"], place), (box["q1"], place)])
        lines.append([(box["q3"], place), (box["whishi"], place)])
    fills = [colour(place) for place in samples]
    axes.add_collection(PolyCollection(boxes, fc=fills, ec=style.INK, lw=0.5), autolim=False)
    inks = [ink for fill in fills for ink in (_ink_on(fill), style.INK, style.INK)]
    axes.add_collection(LineCollection(lines, colors=inks, lw=[1.2, 0.6, 0.6]), autolim=False)


def _ink_on(fill: str) -> str:
    return "#dddddd" if np.dot(to_rgb(fill), (0.3, 0.6, 0.1)) < 0.4 else style.INK


def _note(axes: Axes, place: int, text: str) -> None:
    transform = axes.get_yaxis_transform()
    paper = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
    axes.text(0.95, place, text, transform=transform, ha="right", va="center", size=6, bbox=paper)
