"""The share of quality targets reached against the budget spent, as COCO draws it."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mobench.indicators.targets import END, SPACING, START
from mobench.report.anytime import TARGET_RANGE
from mobench.report.figures import style
from mobench.report.figures.budget_axis import NO_SHORT_RUN, set_budget_axis
from mobench.report.labels import colour, lettered
from mobench.report.rounding import counted, distinctly, some
from mobench.results.target_curves import TargetCurves
from mobench.statistics.samples import Sample

CAPTION = (
    f"The share of quality targets reached, over all problems, runs and {TARGET_RANGE} for the gap "
    "to the reference front. Lines join the checkpoints. The key lists the algorithms by their "
    "mean anytime_area, in which a target counts from the checkpoint that shows it. A baseline is "
    "a level line."
)
_MARKERS = 6
_SLACK = 1.15
"""What rounding to whole evaluations may add to the ratio of two checkpoints."""


def draw_targets(figure: Figure, found: TargetCurves) -> None:
    record, (amount, unit), notes = found.record, found.axis, list(_notes(found))
    # An entry of the key has a line for its area.
    layout = style.keyed_layout(round(1.2 * len(found.curves)) + len(found.levels), len(notes))
    (axes,) = style.panels(figure, _title(found), 1, layout)
    set_budget_axis(axes, unit, END / START)
    order = sorted(found.curves, key=lambda name: -found.curves[name].area)
    lines = []
    for number, name in enumerate(order):
        place, (times, reached, _) = record.algorithms.index(name), found.curves[name]
        look = {"color": colour(place), "linestyle": style.dashes(place), "linewidth": 1.2}
        # Each curve has its markers at other places, so that none hides another's.
        spots = START * (END / START) ** (
            (np.arange(_MARKERS) + (number + 0.5) / len(order)) / _MARKERS
        )
        times, reached = _joined(times, reached)
        every = np.union1d(times, [*spots, END])
        lines += axes.plot(
            amount * every,
            np.interp(np.log(every), np.log(times), reached),
            marker=style.marker(place),
            markevery=every.searchsorted(spots).tolist(),
            markersize=4.5,
            markeredgewidth=0,
            **look,
        )
    for name, level in found.levels.items():
        place = record.algorithms.index(name)
        lines.append(axes.axhline(level, color=colour(place), ls=style.dashes(place), lw=0.8))
    axes.axvline(amount, color=style.REFERENCE_COLOUR, linewidth=0.6, zorder=0)
    axes.text(amount, 1.01, "budget", transform=axes.get_xaxis_transform(), ha="center", size=7)
    axes.set_xlim(amount * START, amount * END)
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, -0.01), min(high, 1.01))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    names = dict(zip(record.algorithms, lettered(record.algorithms, record.baselines), strict=True))
    areas = [f"area {its}" for its in distinctly([found.curves[name].area for name in order], 3)]
    style.add_key(axes, lines, [names[name] for name in (*order, *found.levels)], areas)
    style.name_axes(figure, [axes], [unit, "targets reached (higher is better)"])
    style.add_notes(figure, notes)


def _joined(times: Sample, reached: Sample) -> tuple[Sample, Sample]:
    """The corners of a line that rises only from one checkpoint to the next.

    Steps would all rise at the same moments, where many algorithms' hide each other.
    """
    is_late = times[1:] > _SLACK * SPACING * times[:-1]
    corners = np.union1d(times, times[1:][is_late] / SPACING)
    return corners, reached[times.searchsorted(corners, "right") - 1]


def _title(found: TargetCurves) -> str:
    if len(found.problems) == 1:
        return style.titled(found.problems[0], "the share of quality targets reached")
    where = f"{len(found.problems)} problems{style.at_budget(found.problems[0])}"
    return f"The share of quality targets reached on {where}"


def _notes(found: TargetCurves) -> Iterator[str]:
    record = found.record
    yield from NO_SHORT_RUN
    if record.scored == "population" or record.front_size:
        thinned = f", thinned to at most {record.front_size:,} points" if record.front_size else ""
        yield f"Curves follow each run's archive{thinned}."
    if without := [name for name in record.contenders if name not in found.curves]:
        yield f"No curve, for lack of checkpoints: {style.caption(some(without, 4), 80, 1)}."
    if left_out := len(found.scores) - len(found.problems):
        yield f"Left out: {counted(left_out, 'problem')} on which some algorithm has no curve."
    if failed := sum(len(its.failures) for its in found.problems):
        yield (
            f"Left out: {counted(failed, 'failed run')}. Where all of an algorithm's runs failed, "
            "it reaches no target."
        )
