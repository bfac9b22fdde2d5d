"""What all figures share: fonts, labels, layout and the way to PNG and PDF files.

Panels stand at fixed places. matplotlib's automatic layouts would cost more than the drawing.
"""

import io
import math
import textwrap
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, NamedTuple, TypeVar

import matplotlib.style
import numpy as np
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image

from mobench.indicators.points import Points
from mobench.report.figures import fonts
from mobench.report.figures.sampling import thinned
from mobench.report.labels import lettered, one_line
from mobench.results.scoring import ProblemScores
from mobench.results.yardstick import natural_signs

Subject = TypeVar("Subject")

WIDTH = 7.2
"""In inches: the text width of a two-column paper."""
INK, REFERENCE_COLOUR = "#222222", "#9a9a9a"
LINE = 0.135
"""The height of a line of text, in inches."""
CROSSES = "A cross on the edge stands for a point beyond the frame."

_DOTS_AN_INCH, _MOST_PIXELS = 150, 10_000
_DIGIT, _STEPS = 0.062, [1, 2, 5, 10]
_UNITS = ((1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e5, 1e3, "k"))
_MOST_CROSSES = 40
_MARKERS = "os^DvPX"
_DASHES = ((), (5, 1.5), (1.2, 1.2), (5, 1.2, 1.2, 1.2))

_SETTINGS = {
    "text.parse_math": False,
    "font.size": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "axes.titlesize": 8,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.edgecolor": "#666666",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


class Picture(NamedTuple):
    png: bytes
    pdf: bytes
    size: tuple[int, int]


@dataclass(frozen=True)
class Layout:
    """In inches. A row is a heading, a panel and a footing; `gap` parts the columns."""

    columns: int
    height: float
    left: float = 0.8
    gap: float = 0.12
    heading: float = 0.1
    footing: float = 0.0
    bottom: float = 0.5
    right: float = 0.25

    def with_notes(self, notes: Sequence[str]) -> "Layout":
        """With room for `add_notes`."""
        return replace(self, bottom=self.bottom + LINE * len(notes))


class Roomy(MaxNLocator):
    """Ticks for a horizontal axis so many inches wide, thinned until their labels stand apart."""

    def __init__(self, most: int, inches: float, spare: float) -> None:
        """A label may overhang either end by `spare`."""
        super().__init__(most, steps=_STEPS)
        self._inches, self._spare = inches, spare

    def tick_values(self, vmin: float, vmax: float) -> Any:
        ticks = [value for value in super().tick_values(vmin, vmax) if vmin <= value <= vmax]
        scale = self._inches / (vmax - vmin)
        widths = {value: _DIGIT * len(tick(value)) for value in ticks}
        room = {value: scale * min(value - vmin, vmax - value) + self._spare for value in ticks}
        inner = [value for value in ticks if widths[value] / 2 <= room[value]]
        ticks = inner if len(inner) > 1 else ticks
        if len(ticks) < 2:
            return ticks
        needed = max(widths.values()) + _DIGIT
        return ticks[:: math.ceil(needed / (scale * (ticks[1] - ticks[0])))]


def marker(position: int) -> str:
    return _MARKERS[position % len(_MARKERS)]


def dashes(position: int) -> Any:
    """So that lines can be told apart without their colours."""
    return 0, _DASHES[position % len(_DASHES)]


def own_style() -> AbstractContextManager[None]:
    """Draw in our own style, whatever the user's, and put theirs back."""
    styles = ["default", sns.axes_style("ticks"), _SETTINGS, {"font.family": fonts.families()}]
    return matplotlib.style.context(styles)


def attach_canvas(figure: Figure) -> Any:
    return FigureCanvasAgg(figure)


def picture(draw: Callable[[Figure, Subject], None], subject: Subject) -> Picture:
    with own_style():
        figure = Figure()
        canvas = attach_canvas(figure)
        draw(figure, subject)
        for axis in (its for axes in figure.axes for its in (axes.xaxis, axes.yaxis)):
            if not axis.get_label_text():
                axis.set_label_coords(0, 0)  # or matplotlib measures every tick to place no label
        figure.set_dpi(min(_DOTS_AN_INCH, _MOST_PIXELS / figure.get_figheight()))
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        fonts.use_small_font(figure)
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Picture(_png(image, figure.dpi), pdf.getvalue(), image.size)


def _png(image: Image.Image, dpi: float) -> bytes:
    """A palette takes a third of the bytes, which matters as report.html holds every figure."""
    indexed = image.quantize(method=Image.Quantize.FASTOCTREE)
    palette = np.array(indexed.getpalette(), dtype=np.uint8).reshape(-1, 3)
    palette[palette.min(axis=1) >= 250] = 255  # the paper is averaged with its palest neighbours
    indexed.putpalette(palette.tobytes())
    content = io.BytesIO()
    indexed.save(content, format="png", dpi=(dpi, dpi))
    return content.getvalue()


def heading(titles: Sequence[str]) -> float:
    """The room above a panel for the tallest of these."""
    return 0.16 + LINE * max(title.count("\n") + 1 for title in titles)


def panels(
    figure: Figure, title: str, count: int, layout: Layout, projection: str | None = None
) -> list[Axes]:
    """Size the figure, and give it a title and `count` axes."""
    row_height, top = layout.heading + layout.height + layout.footing, 0.32
    height = top + math.ceil(count / layout.columns) * row_height + layout.bottom
    step = (WIDTH - layout.left - layout.right + layout.gap) / layout.columns
    figure.set_size_inches(WIDTH, height)
    figure.suptitle(title, y=1 - 0.1 / height, size=9)
    grid = []
    for row, column in (divmod(number, layout.columns) for number in range(count)):
        x, y = layout.left + column * step, height - top - (row + 1) * row_height + layout.footing
        axes = figure.add_axes(
            (x / WIDTH, y / height, (step - layout.gap) / WIDTH, layout.height / height),
            projection=projection,
        )
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(tick)
        most, spare = (8, layout.right) if layout.columns == 1 else (4, layout.gap / 2)
        axes.xaxis.set_major_locator(Roomy(most, step - layout.gap, spare))
        axes.yaxis.set_major_locator(MaxNLocator(most, steps=_STEPS))
        grid.append(axes)
    return grid


def planes(
    figure: Figure, title: str, layout: Layout, names: Sequence[str], boxes: Sequence[Points]
) -> list[Axes]:
    """A panel a region of the plane. If all show the same, only the outer ones have scales."""
    is_common = all(np.array_equal(box, boxes[0]) for box in boxes)
    if not is_common:
        digits = max(len(tick(value)) for box in boxes for value in _ticks(box[:, 1]))
        gap = 0.2 + _DIGIT * digits
        layout = replace(layout, gap=gap, footing=0.18, bottom=layout.bottom - 0.18)
    grid = panels(figure, title, len(boxes), layout)
    for number, (axes, box) in enumerate(zip(grid, boxes, strict=True)):
        axes.set(xlim=box[:, 0], ylim=box[:, 1])
        axes.xaxis.set_visible(not is_common or number + layout.columns >= len(boxes))
        axes.yaxis.set_visible(not is_common or number % layout.columns == 0)
    name_axes(figure, grid, names)
    return grid


def _ticks(limits: Points) -> Sequence[float]:
    return MaxNLocator(4, steps=_STEPS).tick_values(*limits)


def natural_box(scores: ProblemScores, box: Points) -> Points:
    return np.sort(natural_signs(scores.problem, box), axis=0)


def add_crosses(axes: Axes, scores: ProblemScores, beyond: Points, box: Points) -> None:
    """On the box's edge, for points that lie beyond it."""
    if len(beyond):
        places = natural_signs(scores.problem, np.clip(thinned(beyond, _MOST_CROSSES), *box))
        axes.plot(*places.T, "x", ms=3.5, mew=0.7, color=INK, clip_on=False)


def name_axes(figure: Figure, grid: list[Axes], names: Sequence[str]) -> None:
    (left, top), (_, bottom) = grid[0].get_position().corners()[1], grid[-1].get_position().min
    right = max(axes.get_position().x1 for axes in grid)
    below = bottom - 0.27 / figure.get_figheight()
    if len(grid) == 1:
        grid[0].set(xlabel=names[0], ylabel=names[1])
        grid[0].xaxis.set_label_coords((left + right) / 2, below, figure.transFigure)
        grid[0].yaxis.set_label_coords(0.2 / WIDTH, (top + bottom) / 2, figure.transFigure)
    else:
        figure.supxlabel(names[0], x=(left + right) / 2, y=below, va="top", size=8)
        figure.supylabel(names[1], x=0.08 / WIDTH, y=(top + bottom) / 2, size=8)


def add_notes(figure: Figure, notes: Sequence[str]) -> None:
    """At the foot, where the layout has left a line for each."""
    if notes:
        place = 0.1 / WIDTH, 0.06 / figure.get_figheight()
        figure.text(*place, "\n".join(notes), va="bottom", size=7)


def keyed_layout(entries: int, notes: int = 0) -> Layout:
    """One panel with room for `add_key` on its right, and for `add_notes`."""
    return Layout(1, max(3.0, 0.29 * entries), right=2.15, bottom=0.5 + LINE * notes)


def add_key(
    axes: Axes, handles: Sequence[Artist], names: Sequence[str], remarks: Sequence[str] = ()
) -> None:
    pairs = zip_longest(names, remarks, fillvalue="")
    texts = [f"{caption(name, 24)}\n{remark}".rstrip() for name, remark in pairs]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderpad": 0}
    axes.legend(handles, texts, frameon=False, handlelength=2.8, borderaxespad=0, **place)


def padded(points: Points) -> Points:
    """The lower and upper corner of a box that holds the points with room to spare."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = np.maximum(np.abs(low), np.abs(high))
    room = np.where(high - low > 1e-12 * size, 0.05 * (high - low), np.maximum(0.05 * size, 0.5))
    return np.array([low - room, high + room])


def titled(scores: ProblemScores, about: str) -> str:
    where = at_budget(scores)
    return f"{caption(scores.problem.label, 20 if where else 34, 1)}{where}: {about}"


def at_budget(scores: ProblemScores) -> str:
    """A figure's file is read without the report. Empty in a study of one budget."""
    return f" at {scores.which_budget}" if scores.which_budget else ""


def algorithm_names(scores: ProblemScores) -> list[str]:
    return lettered(scores.algorithms, scores.baselines)


def objective_names(scores: ProblemScores, width: int = 36) -> list[str]:
    pairs = zip(scores.problem.objectives, scores.problem.maximised, strict=True)
    return [caption(name, width, 1) + " (maximised)" * maximised for name, maximised in pairs]


def caption(text: str, width: int, lines: int = 2) -> str:
    """Wrapped, and shortened in the middle if need be, since variants differ at the end.

    Characters that no font has are spelt out.
    """
    drawn = "".join(c if ord(c) in fonts.glyphs() else ascii(c)[1:-1] for c in one_line(text))
    wrapped = textwrap.wrap(drawn, width) or [""]
    if len(wrapped) > lines:
        room = width * lines
        if len(drawn) > room:
            drawn = f"{drawn[: room // 2]}…{drawn[len(drawn) - (room - 1) // 2 :]}"
        wrapped = [drawn[start : start + width] for start in range(0, len(drawn), width)]
    return "\n".join(wrapped)


def tick(value: float, _: float | None = None) -> str:
    """Every digit is kept, as ticks far from zero may differ only in their last."""
    fitting = ((unit, suffix) for least, unit, suffix in _UNITS if least <= abs(value) < 1e12)
    unit, suffix = next(fitting, (1, ""))
    return f"{value / unit + 0.0:.12g}{suffix}".replace("-", "\N{MINUS SIGN}")
