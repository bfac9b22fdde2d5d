"""Mean ranks against the budget: a line an algorithm, and a bar for each rank's interval."""

import math
import textwrap
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mobench.report.budget_tables import rank_name
from mobench.report.budget_words import budgets_text
from mobench.report.figures import style
from mobench.report.labels import colour, lettered
from mobench.results.across_budgets import AcrossBudgets
from mobench.results.budgets import amount_and_unit

# In inches: the room for the names, the height of each, and the most between a budget's bars.
_NAMES, _ROW, _DODGE = 2.0, 0.27, 0.07
_LEFT = 0.6
# Of the step from one budget to the next: the most that a budget's bars take.
_MOST_SPREAD = 0.55


def draw_budget_ranks(figure: Figure, across: AcrossBudgets) -> None:
    """Budgets stand at equal steps, as evaluations and seconds have no common scale."""
    budgets = list(across.overall)
    places = across.places
    units = [amount_and_unit(budget)[1] for budget in budgets]
    ranks, lows, highs = _numbers(across, places)
    notes = _notes(across, is_mixed=len(set(units)) > 1)
    layout = style.Layout(1, max(2.4, _ROW * len(places)), _LEFT, bottom=0.5, right=_NAMES)
    (axes,) = style.panels(figure, _title(across), 1, layout.with_notes(notes))
    style.add_notes(figure, notes)
    _frame(axes, budgets, len(places), rank_name(across))
    for place, x, y, low, high in zip(places, _steps(ranks), ranks, lows, highs, strict=True):
        axes.vlines(x, low, high, color=colour(place), linewidth=0.9, alpha=0.55)
        for i, j in pairwise(range(len(budgets))):
            width, dashes = (1.3, "-") if units[i] == units[j] else (1.0, ":")
            axes.plot(x[[i, j]], y[[i, j]], color=colour(place), lw=width, ls=dashes)
        axes.plot(x, y, zorder=3, **_mark(place))
    _name_lines(axes, across, places, ranks)


def _notes(across: AcrossBudgets, is_mixed: bool) -> list[str]:
    ranked = {budget: its for budget, its in across.overall.items() if its.ranks}
    bare = [budget for budget, its in ranked.items() if its.resampled is None]
    said = "The runs and problems are too few for intervals."
    if len(bare) < len(ranked):
        said = f"Bars are {100 * (1 - across.results.record.alpha):g}% bootstrap intervals"
        said += f"; the runs are too few for any at {budgets_text(bare)}." if bare else "."
    return textwrap.wrap(said + " Dotted lines lead from evaluations to seconds." * is_mixed, 130)


def _mark(place: int) -> dict[str, Any]:
    """Hollow where the colours come round again."""
    is_second = any(colour(earlier) == colour(place) for earlier in range(place))
    face = "white" if is_second else colour(place)
    return {"ls": "", "marker": style.marker(place), "ms": 4.5, "color": colour(place), "mfc": face}


def _title(across: AcrossBudgets) -> str:
    first, *others = across.results.scores
    on = f"{1 + len(others)} problems" if others else style.caption(first, 30, 1)
    name = style.caption(across.indicator.name, 30, 1)
    return f"{name}: {rank_name(across)}s on {on} at each budget, 1 the best"


def _frame(axes: Axes, budgets: Sequence[str], count: int, label: str) -> None:
    margin = 0.04 * count
    axes.set(xlim=(-0.5, len(budgets) - 0.5), ylim=(count + margin, 1 - margin), ylabel=label)
    axes.set_xticks(range(len(budgets)), [amount_and_unit(budget)[0] for budget in budgets])
    for unit in dict.fromkeys(units := [amount_and_unit(budget)[1] for budget in budgets]):
        middle = units.index(unit) + (units.count(unit) - 1) / 2
        place: dict[str, Any] = {"xycoords": axes.get_xaxis_transform(), "ha": "center"}
        axes.annotate(unit, (middle, 0), (0, -26), textcoords="offset points", **place)
    axes.yaxis.set_major_locator(MaxNLocator(20, integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    for step in range(len(budgets)):
        axes.axvspan(step - 0.35, step + 0.35, color="#ebedef", linewidth=0, zorder=0)


def _numbers(across: AcrossBudgets, places: Sequence[int]) -> NDArray[np.float64]:
    """The ranks, the lows and the highs, each with a row an algorithm and a column a budget."""
    found = np.full((3, len(places), len(across.overall)), math.nan)
    for column, overall in enumerate(across.overall.values()):
        for place in overall.ranks:
            row = places.index(place)
            found[:, row, column] = overall.ranks[place], *overall.rank_intervals[place]
    return found


def _steps(ranks: NDArray[np.float64]) -> NDArray[np.float64]:
    """A budget's bars stand side by side in order of rank, so that none hides another."""
    count, budgets = ranks.shape
    inches = (style.WIDTH - _LEFT - _NAMES) / budgets
    dodge = min(_DODGE / inches, _MOST_SPREAD / (count - 1))
    order = ranks.argsort(axis=0, kind="stable").argsort(axis=0)
    return np.asarray(np.arange(budgets) + dodge * (order - (count - 1) / 2))


def _name_lines(
    axes: Axes, across: AcrossBudgets, places: Sequence[int], ranks: NDArray[np.float64]
) -> None:
    """On the right, in the order of the last budget that has ranks."""
    names = lettered(across.results.record.algorithms)
    last = list(across.overall).index(list(across.leaders)[-1])
    beside = axes.get_yaxis_transform()
    for height, row in enumerate(ranks[:, last].argsort(kind="stable"), start=1):
        place = places[row]
        axes.plot(1.03, height, transform=beside, clip_on=False, **_mark(place))
        axes.text(1.055, height, style.caption(names[place], 26), va="center", transform=beside)
