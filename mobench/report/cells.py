"""An indicator's values on one problem, summed up as a cell an algorithm."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mobench.report.page import Cell
from mobench.report.rounding import distinctly, rounded
from mobench.results.catalogue import Indicator
from mobench.results.scoring import ProblemScores
from mobench.statistics.samples import Sample, merge_noise
from mobench.statistics.summaries import interquartile_range

SPREADS = {"median": "interquartile range", "mean": "standard deviation"}
"""Each statistic, and what stands in brackets beside it."""

_TINY_OR_HUGE = re.compile(r"-?0\.000|.*\de")
_NUMBER = re.compile(r"\d[\d.e+-]*")


class Summary(NamedTuple):
    """A value an algorithm; NaN where there is none."""

    centres: Sample
    spreads: Sample


def summarised(scores: ProblemScores, indicator: str, statistic: str) -> Summary:
    samples = scores.samples(indicator)
    present = [place for place, sample in enumerate(samples) if len(sample)]
    centres, spreads = np.full((2, len(samples)), math.nan)
    if statistic == "median":
        spreads[present] = [interquartile_range(samples[place]) for place in present]
        return Summary(scores.medians(indicator), spreads)
    centres[present] = merge_noise(np.array([samples[place].mean() for place in present]))
    spreads[present] = [_deviation(samples[place]) for place in present]
    return Summary(centres, spreads)


def _deviation(sample: Sample) -> float:
    if len(sample) < 2:
        return math.nan
    if not np.isfinite(sample).all():
        return math.inf
    # Taken from a member, so that equal values give exactly 0.
    return float((sample - sample[0]).std(ddof=1))


def value_cells(scores: ProblemScores, indicator: Indicator, statistic: str) -> list[Cell]:
    """The spread is the first detail. A baseline has none, and is never the best."""
    centres, spreads = (its.tolist() for its in summarised(scores, indicator.name, statistic))
    present = [place for place, centre in enumerate(centres) if not math.isnan(centre)]
    tested = [place for place in present if scores.algorithms[place] not in scores.baselines]
    rivals = {centres[place] for place in tested}
    best = (max if indicator.higher_is_better else min)(rivals, default=math.inf)
    marked = len(rivals) > 1 and math.isfinite(best)

    cells = [Cell("no value" if scores.positions(its) else "no runs") for its in scores.algorithms]
    texts = distinctly([centres[place] for place in present], 4, [1])
    for place, text in zip(present, texts, strict=True):
        cells[place] = Cell(text)
        if place in tested:
            spread = "-" if math.isnan(spreads[place]) else rounded(spreads[place], 2)
            cells[place] = Cell(text, (f"({spread})",), marked and centres[place] == best)
    return cells


def in_one_notation(rows: list[list[Cell]]) -> list[list[Cell]]:
    """If any value needs an exponent all get one, as in 6.804e-4. No digit changes."""
    if not any(_TINY_OR_HUGE.match(cell.text) for row in rows for cell in row):
        return rows
    return [
        [replace(c, text=_scientific(c.text), details=(*map(_scientific, c.details),)) for c in row]
        for row in rows
    ]


def _scientific(text: str) -> str:
    return _NUMBER.sub(lambda it: f"{Decimal(it[0]):e}" if float(it[0]) else "0", text)
