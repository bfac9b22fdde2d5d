"""The main table: a row an indicator, a column an algorithm."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mobench.report.cells import SPREADS, value_cells
from mobench.report.labels import letter
from mobench.report.page import Cell, Remark, Table
from mobench.report.rounding import distinctly, p_text
from mobench.report.volumes import indicators_on
from mobench.results.catalogue import Indicator
from mobench.results.frames import Results
from mobench.results.scoring import ProblemScores
from mobench.statistics.samples import Sample
from mobench.statistics.summaries import bootstrap_interval
from mobench.statistics.verdicts import Comparison
from mobench.store.records import StudyRecord


def indicator_table(results: Results, problem: str, *, brief: bool = False) -> Table:
    """`brief` saves lines, for the opening of a report."""
    record, scores = results.record, results.scores[problem]
    rows, indicators = [], indicators_on(results, problem)
    for indicator in indicators:
        about = [indicator.direction]
        if is_contest(scores) and not brief:
            omnibus = results.comparisons[problem, indicator.name][0].p_omnibus
            about.append(f"K-W p = {p_text(omnibus, record.alpha)}")
        rows.append([Cell(indicator.name, tuple(about)), *_cells(results, problem, indicator)])
    rows.append([Cell("runs scored"), *(_run_count(scores, name) for name in scores.algorithms)])
    legend = _legend(record, is_contest(scores))
    if brief:
        legend = [Remark(" ".join(remark.text for remark in legend))]
    elif is_contest(scores):
        legend.append(Remark("K-W p is the Kruskal-Wallis p-value for any difference at all."))
        # Whether a pair is undecided follows from the numbers of runs, whatever the indicator.
        legend += _undecided(scores, results.comparisons[problem, indicators[0].name])
    return Table("Indicators", algorithm_header(record), rows, legend, dense=brief)


def interval_table(results: Results, problem: str) -> Table:
    scores, alpha = results.scores[problem], results.record.alpha
    rows = [
        [Cell(indicator.name), *(_interval(its, alpha) for its in scores.samples(indicator.name))]
        for indicator in indicators_on(results, problem)
    ]
    level = f"{100 * (1 - alpha):g}%"
    legend = [Remark(f"{level} percentile bootstrap intervals of the medians. One run gives none.")]
    # Even the whole range of n values misses the median with a chance of 2 / 2 ** n.
    enough = math.ceil(1 - math.log2(alpha))
    if any(1 < len(scores.positions(name)) < enough for name in scores.algorithms):
        text = f"With fewer than {enough} runs, an interval holds the true median less often than "
        legend.append(Remark(f"{text}{level} of the time.", warning=True))
    return Table("Confidence intervals", algorithm_header(results.record), rows, legend)


def algorithm_header(record: StudyRecord) -> list[Cell]:
    cells = (
        Cell(name, (f"({letter(place)})", *["baseline"] * (name in record.baselines)), owner=place)
        for place, name in enumerate(record.algorithms)
    )
    return [Cell(""), *cells]


def is_contest(scores: ProblemScores) -> bool:
    return len({run.algorithm for run in scores.runs} - set(scores.baselines)) > 1


def _cells(results: Results, problem: str, indicator: Indicator) -> list[Cell]:
    pairs = results.comparisons[problem, indicator.name]
    cells = value_cells(results.scores[problem], indicator, results.record.statistic)
    return [
        replace(cell, details=(*cell.details, *_outcome(place, pairs, len(cells))))
        if cell.details
        else cell
        for place, cell in enumerate(cells)
    ]


def _legend(record: StudyRecord, contest: bool) -> list[Remark]:
    statistic = record.statistic
    legend = [Remark(f"{statistic.capitalize()} ({SPREADS[statistic]}) over the runs.")]
    if contest:
        legend.append(
            Remark(f"The best {statistic}, marked *, need not be significantly the best.")
        )
        text = (
            '"beats" gives the letters of the algorithms that this one is significantly better '
            "than (two-sided Mann-Whitney, Holm's correction within the problem and indicator, "
            f"alpha = {record.alpha:g}). Where neither beats the other, no difference was shown."
        )
        legend.append(Remark(text))
    if record.baselines:
        legend.append(Remark("A baseline has one front, and is neither tested nor ranked."))
    return legend


def _interval(sample: Sample, alpha: float) -> Cell:
    if len(sample) < 2:
        return Cell("-")
    low, high = distinctly(bootstrap_interval(sample, 1 - alpha), 4, [1])
    return Cell(f"{low} to {high}")


def _outcome(place: int, pairs: list[Comparison], algorithms: int) -> list[str]:
    own = [pair for pair in pairs if place in (pair.first, pair.second)]
    if own and all(pair.verdict == "undecided" for pair in own):
        return ["undecided"]
    beaten = [pair.first for pair in own if pair.second == place and pair.verdict == "worse"]
    beaten += [pair.second for pair in own if pair.first == place and pair.verdict == "better"]
    # Once some algorithms have two letters, "ab" could be read two ways.
    separator = "" if len(letter(algorithms - 1)) == 1 else ","
    return [f"beats {separator.join(map(letter, beaten))}"] if beaten else []


def _run_count(scores: ProblemScores, algorithm: str) -> Cell:
    failed = sum(run.algorithm == algorithm for run in scores.failures)
    return Cell(str(len(scores.positions(algorithm))), (f"{failed} failed",) if failed else ())


def _undecided(scores: ProblemScores, pairs: list[Comparison]) -> Iterator[Remark]:
    names = scores.algorithms
    open_pairs = [pair for pair in pairs if pair.verdict == "undecided"]
    which = "; ".join(f"{names[pair.first]} against {names[pair.second]}" for pair in open_pairs)
    if len(open_pairs) == len(pairs):
        which = "every pair"
    reason = "The runs are too few for any outcome to be significant, so this is not a tie."
    if open_pairs:
        yield Remark(f"undecided on every indicator: {which}. {reason}", warning=True)
