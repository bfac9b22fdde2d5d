"""Where in the plane one algorithm's runs get more often than another's."""

from itertools import combinations

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from mobench.indicators.attainment import attainment
from mobench.indicators.dominance import non_dominated
from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.attainment import fronts_of
from mobench.report.figures.framing import Frame, frames, joined
from mobench.report.labels import colour, letter
from mobench.results.scoring import ProblemScores
from mobench.results.yardstick import natural_signs

_CELLS, _SHADES, _MOST_FOR_ALL_PAIRS = 160, 5, 4

Pair = tuple[int, int]


def difference_pairs(scores: ProblemScores, control: str | None) -> list[Pair]:
    """Every pair of a few; otherwise the control, or the one of most merit, and the rest."""
    names = scores.algorithms
    places = [i for i, n in enumerate(names) if scores.positions(n) and n not in scores.baselines]
    if control is not None and names.index(control) in places:
        focus = names.index(control)
    elif len(places) <= _MOST_FOR_ALL_PAIRS:
        return list(combinations(places, 2))
    else:
        focus = max(places, key=lambda i: np.median(scores.merit[scores.positions(names[i])]))
    return [(focus, place) for place in places if place != focus]


def draw_differences(figure: Figure, subject: tuple[ProblemScores, str | None]) -> None:
    """Two panels a pair: where the first attains more often, and where the second does."""
    scores, control = subject
    pairs = difference_pairs(scores, control)
    fronts = {place: fronts_of(scores, scores.algorithms[place]) for p in pairs for place in p}
    framed, notes = _frames(scores, fronts, pairs)
    panels = [(order, framed[pair]) for pair in pairs for order in (pair, pair[::-1])]
    is_common = len(set(framed.values())) == 1
    columns = 2 if len(pairs) == 1 else 4 if len(pairs) < 5 or not is_common else 6
    titles = [
        f"{style.caption(style.algorithm_names(scores)[ahead], 88 // columns, 1)}\n"
        f"over ({letter(behind)}){', own axes' * (frame.is_own and not is_common)}"
        for (ahead, behind), frame in panels
    ]
    height = (5.6 if is_common else 4.8) / columns
    layout = style.Layout(columns, height, gap=0.14, heading=0.42, bottom=0.8).with_notes(notes)
    title = style.titled(scores, "where one algorithm attains more often than another")
    boxes = [style.natural_box(scores, frame.box) for _, frame in panels]
    grid = style.planes(figure, title, layout, style.objective_names(scores), boxes)
    wanted = {(place, frame) for pair, frame in panels for place in pair}
    shares = {(place, frame): _shares(fronts[place], frame) for place, frame in wanted}
    for axes, ((ahead, behind), frame), name in zip(grid, panels, titles, strict=True):
        lead = np.clip(shares[ahead, frame] - shares[behind, frame], 0, 1)
        image = _shades(colour(ahead))[np.ceil(lead * _SHADES - 1e-9).astype(np.intp)]
        (left, bottom), (right, top) = natural_signs(scores.problem, frame.box).tolist()
        extent = left, right, bottom, top
        axes.imshow(image, extent=extent, origin="lower", aspect="auto", interpolation="none")
        axes.set_title(name)
        if columns == 6:
            axes.locator_params(nbins=3)
    _add_scale(figure, style.LINE * len(notes))
    style.add_notes(figure, notes)


def _frames(
    scores: ProblemScores, fronts: dict[int, list[Points]], pairs: list[Pair]
) -> tuple[dict[Pair, Frame], list[str]]:
    """Around what these algorithms found, and a note of what that leaves out."""
    pooled = {i: np.vstack([scores.reference[:0], *filter(len, its)]) for i, its in fronts.items()}
    best = non_dominated(np.vstack(list(pooled.values())))
    common, own = frames(best if len(best) else scores.reference, list(pooled.values()))
    of = dict(zip(pooled, own, strict=True))
    framed = {
        (i, j): joined([of[i], of[j]]) if of[i].is_own or of[j].is_own else common for i, j in pairs
    }
    cut = sorted({i for pair in pairs for i in pair if framed[pair].beyond(pooled[i]).any()})
    whose = ", ".join(f"({letter(place)})" for place in cut) if len(cut) < 13 else "many"
    return framed, [f"Some points of {whose} lie beyond the frame."] * bool(cut)


def _shares(fronts: list[Points], frame: Frame) -> Points:
    edges = np.linspace(frame.box[0], frame.box[1], _CELLS + 1)
    return attainment(fronts, *((edges[1:] + edges[:-1]) / 2).T)


def _shades(full: str) -> Points:
    ramp = sns.blend_palette(["white", full], _SHADES + 1)
    return np.asarray(np.rint(255 * np.array(ramp)).astype(np.uint8))


def _add_scale(figure: Figure, above: float) -> None:
    height = figure.get_figheight()
    axes = figure.add_axes((0.55, (0.2 + above) / height, 0.3, 0.09 / height))
    axes.imshow(
        _shades(style.INK)[None, 1:], extent=(0, 1, 0, 1), aspect="auto", interpolation="none"
    )
    axes.yaxis.set_visible(False)
    axes.set_xticks([0, 0.4, 1], ["0", "0.4", "1"])
    figure.text(
        0.53, (0.245 + above) / height, "lead in the share of runs", ha="right", va="center"
    )
