"""What the figures over a run's budget share: their horizontal axis, and a caution."""

from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, LogLocator, NullLocator

NO_SHORT_RUN = (
    "A checkpoint of a long run is no short run: an annealer cools over its whole budget.",
    "To compare short runs, list several budgets in the study; each gets runs of its own.",
)


def set_budget_axis(axes: Axes, unit: str, span: float) -> None:
    """`span` is the ratio of the axis's ends."""
    axes.set_xscale("log")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if span <= 1000 else (1,)))
    axes.xaxis.set_major_formatter(_count if unit == "evaluations" else "{x:g}")


def _count(value: float, _: float | None = None) -> str:
    return EngFormatter(sep="")(value) if value >= 1 else f"{value:g}"
