"""Demšar's (2006) diagram of mean ranks, in which bars join what Nemenyi's test cannot part."""

import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from mobench.report.figures import style
from mobench.report.labels import colour, lettered
from mobench.report.overview import interval_sentence
from mobench.results.across_problems import Overall

_BAR, _ROW, _MARGIN = 0.09, 0.28, 1.9
_NOTE_WIDTH = 125


def draw_critical_difference(figure: Figure, overall: Overall) -> None:
    """Heights are in inches below the axis."""
    order = sorted(overall.ranks, key=overall.ranks.__getitem__)
    ranks, count = [overall.ranks[place] for place in order], len(order)
    bars, half = joined_groups(overall), (count + 1) // 2
    first_row = _BAR * len(bars) + 0.28
    depth = first_row + _ROW * (half - 0.5 * (count % 2))
    notes = textwrap.wrap(interval_sentence(overall, "The shaded ranges"), _NOTE_WIDTH)
    layout = style.Layout(1, depth, _MARGIN, heading=0.62, bottom=0.12, right=_MARGIN)
    layout = layout.with_notes(notes)
    name, problems = style.caption(overall.indicator.name, 34, 1), len(overall.problem_ranks)
    title = (
        f"{name}{style.at_budget(overall.scores[0])}: mean ranks on {problems} problems, 1 the best"
    )
    (axes,) = style.panels(figure, title, 1, layout)
    axes.set(xlim=(1, count), ylim=(depth, 0), xticks=range(1, count + 1, 1 + count // 21))
    axes.xaxis.tick_top()
    axes.yaxis.set_visible(False)
    axes.spines[["left", "right", "bottom"]].set_visible(False)
    names, overhang = lettered(overall.record.algorithms), 0.03 * (count - 1)
    for number, (place, rank) in enumerate(zip(order, ranks, strict=True)):
        left = number < half
        # The right side is half a row lower, so that no two intervals meet.
        height = first_row + _ROW * (number if left else count - 0.5 - number)
        ends = overall.rank_intervals[place]
        axes.plot(ends, [height] * 2, color=colour(place), lw=6, alpha=0.35, solid_capstyle="butt")
        end = 1 - overhang if left else count + overhang
        axes.plot([rank, rank, end], [0, height, height], color=colour(place), clip_on=False)
        text = style.caption(f"{names[place]}: {rank:.2f}", 24)
        place_of_text = end + overhang * (-0.5 if left else 0.5)
        axes.text(place_of_text, height, text, ha="right" if left else "left", va="center")
    for number, (first, last) in enumerate(bars):
        ends = ranks[first] - overhang / 4, ranks[last] + overhang / 4
        axes.plot(ends, [0.13 + _BAR * number] * 2, color=style.INK, linewidth=2.5, clip_on=False)
    gap = overall.critical_difference
    ruler = [1, min(1 + gap, count)]
    axes.plot(ruler, [-0.32] * 2, "|-", color=style.INK, linewidth=1, clip_on=False)
    note = ", longer than the axis" * (1 + gap > count)
    axes.text(1, -0.41, f"critical difference {gap:.2f}{note} (alpha = {overall.record.alpha:g})")
    style.add_notes(figure, notes)


def joined_groups(overall: Overall) -> list[tuple[int, int]]:
    """The first and last of each bar, in order of rank. One joins all if Friedman's test fails."""
    ranks = sorted(overall.ranks.values())
    if overall.friedman is None or overall.friedman.p_value > overall.record.alpha:
        return [(0, len(ranks) - 1)]
    return _groups(ranks, overall.critical_difference)


def _groups(ranks: Sequence[float], gap: float) -> list[tuple[int, int]]:
    groups: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = sum(other - rank < gap for other in ranks) - 1
        if last > first and (not groups or last > groups[-1][1]):
            groups.append((first, last))
    return groups
