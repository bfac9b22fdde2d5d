"""Prints a measurement beside its target."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from scipy.stats import ttest_ind_from_stats

SIGNIFICANCE = 0.01
"""Low, because a run of the benchmarks makes some thirty such tests."""


def _line(what: str, figure: str, unit: str, target: str, verdict: str) -> None:
    print(f"{what:58}{figure:>11} {unit:4}{target:15}{verdict}".rstrip(), flush=True)


def report(
    what: str, value: float, unit: str, least: float | None = None, most: float | None = None
) -> None:
    target = f"at least {least:g}" if least else f"at most {most:g}" if most else ""
    met = (least is None or value >= least) and (most is None or value <= most)
    figure = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    _line(what, figure, unit, target, "" if met else "MISSED")


class Sample(NamedTuple):
    mean: float
    deviation: float
    size: int

    @classmethod
    def of(cls, values: Sequence[float]) -> "Sample":
        return cls(statistics.mean(values), statistics.stdev(values), len(values))


def report_no_worse(what: str, ours: Sample, theirs: Sample) -> None:
    """The ratio of the means, which misses where Welch's test finds ours the lower."""
    chance = ttest_ind_from_stats(*ours, *theirs, equal_var=False, alternative="less").pvalue
    ratio = round(ours.mean / theirs.mean, 4)
    verdict = "MISSED" if chance < SIGNIFICANCE else "lower, within chance" if ratio < 1 else ""
    _line(what, f"{ratio:.4f}", "x", "no worse", verdict)
