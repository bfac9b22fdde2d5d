"""The median run's quality over the budget, with a band between the quartiles."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from mobench.report.figures import style
from mobench.report.figures.budget_axis import NO_SHORT_RUN, set_budget_axis
from mobench.report.labels import colour
from mobench.results.progress import Progress, progress
from mobench.results.scoring import ProblemScores
from mobench.store.records import StudyRecord

# IGD+ gets a logarithmic axis if its medians span this factor.
_WIDE = 10


class Curves(NamedTuple):
    scores: ProblemScores
    record: StudyRecord
    indicator: str | None = None


def draw_convergence(figure: Figure, subject: tuple[ProblemScores, StudyRecord] | Curves) -> None:
    scores, record, indicator = Curves(*subject)
    unit = "seconds" if record.evaluations is None else "evaluations"
    unit = scores.budget.unit if scores.budget else unit
    found = progress(scores, unit == "seconds", indicator)
    notes = _notes(scores, record, found)
    layout = style.keyed_layout(len(found.quartiles), len(notes))
    title = style.titled(scores, "convergence, as medians with interquartile bands")
    (axes,) = style.panels(figure, title, 1, layout)
    span = found.moments[-1] / found.moments[0] if len(found.moments) else math.inf
    set_budget_axis(axes, unit, span)
    measured = f"{found.indicator.name} ({found.indicator.direction}{_set_scale(axes, found)})"
    lines, names, remarks = [], style.algorithm_names(scores), []
    for place, quartiles in found.quartiles.items():
        low, middle, high = np.where(np.isfinite(quartiles), quartiles, np.nan)
        axes.fill_between(found.moments, low, high, color=colour(place), alpha=0.16, linewidth=0)
        lines += axes.plot(found.moments, middle, color=colour(place), linewidth=1.2)
        lines[-1].set_linestyle(style.dashes(place))
        if scores.algorithms[place] not in scores.baselines:
            lines[-1].set(marker=style.marker(place), markersize=3, markeredgewidth=0)
        remarks.append("mostly nothing feasible" * bool(np.isnan(middle).all()))
    if axes.get_yscale() == "symlog":
        axes.set_ylim(bottom=-0.1 * axes.yaxis.get_transform().linthresh)  # type: ignore[attr-defined]
    style.add_key(axes, lines, [names[place] for place in found.quartiles], remarks)
    style.name_axes(figure, [axes], [unit, measured])
    style.add_notes(figure, notes)


def _notes(scores: ProblemScores, record: StudyRecord, found: Progress) -> list[str]:
    notes = list(NO_SHORT_RUN)
    limits = [record.front_size, *(run.extent.archive_limit for run in scores.runs)]
    limit = min(filter(None, limits), default=None)
    thinned = f", thinned to at most {limit:,} points" if limit else ""
    if record.scored == "population":
        notes.append(
            f"Curves follow each run's archive{thinned}; tables score its last population."
        )
    elif thinned:
        notes.append(f"Curves follow each run's archive{thinned}.")
    if found.targets < len(scores.reference):
        used = f"{found.targets:,} of the reference front's {len(scores.reference):,} points"
        notes.append(f"Measured against {used}, evenly spread; tables use them all.")
    return notes


def _set_scale(axes: Axes, found: Progress) -> str:
    """Returns what the axis's name must add."""
    every = np.array(list(found.quartiles.values()))
    medians = every[:, 1][np.isfinite(every[:, 1]) & (every[:, 1] > 0)]
    if found.indicator.higher_is_better or not len(medians):
        return ""
    if medians.max() < _WIDE * medians.min():
        return ""
    if every.min() > 0:
        axes.set_yscale("log")
        few_decades = medians.max() < 300 * medians.min()
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if few_decades else (1,)))
    else:
        linear = 10 ** np.floor(np.log10(max(medians.min(), 1e-9 * medians.max())))
        axes.set_yscale("symlog", linthresh=linear, linscale=0.5)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(style.tick)
    return ", log scale" if every.min() > 0 else ", log scale but for 0"
