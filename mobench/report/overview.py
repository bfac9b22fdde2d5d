"""What the pages about the whole study say."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mobench.report.labels import algorithm_cells
from mobench.report.page import Cell, Remark, Table
from mobench.report.paper_table import rank_cell
from mobench.report.remarks import error_message
from mobench.report.rounding import counted, distinctly, p_text, percent
from mobench.report.sample_sizes import needed_detail, needed_legend
from mobench.results.across_problems import LEAST_PROBLEMS, LEAST_RUNS, Overall
from mobench.results.catalogue import Indicator
from mobench.results.frames import Results
from mobench.statistics.across import Contest
from mobench.statistics.ranking import least_friedman_p
from mobench.store.failed_evaluations import failure_counts


def rank_tables(results: Results) -> list[Table]:
    """Nothing, unless several algorithms met on several problems."""
    ranked = [overall for overall in results.overall.values() if overall.ranks]
    if len(results.scores) < 2 or len(results.record.contenders) < 2 or not ranked:
        return []
    names = algorithm_cells(results.record.algorithms)
    places = sorted({place for its in ranked for place in its.places})
    rows = [
        [names[place], *(_rank_with_interval(its, place) for its in ranked)] for place in places
    ]
    header = [Cell(""), *(Cell(overall.indicator.name) for overall in ranked)]
    legend = [Remark("The mean rank of the per-problem medians. 1 is the best, marked *.")]
    legend += map(Remark, dict.fromkeys(map(interval_sentence, ranked)))
    tables = [Table("Mean ranks", header, rows, [*legend, *_rank_remarks(results, ranked[0])])]
    if tested := [_friedman_row(overall) for overall in ranked if overall.friedman]:
        columns = ("indicator", "problems", "chi-squared", "F", "p", "verdict", "CD")
        text = (
            "F is Iman and Davenport's statistic, and p is from it unless marked exact. CD is "
            "Nemenyi's critical difference: the least gap in mean rank that is significant."
        )
        tables.append(Table("Friedman's test", [*map(Cell, columns)], tested, [Remark(text)]))
    return tables


def interval_text(overall: Overall, place: int) -> str:
    """Of a mean rank. It is empty if there is none."""
    low, high = overall.rank_intervals.get(place, (math.nan, math.nan))
    return "" if math.isnan(low) else f"{low:.2f} to {high:.2f}"


def interval_sentence(overall: Overall, subject: str = "The ranges") -> str:
    """What the intervals of its mean ranks stand for."""
    if overall.resampled is None:
        return (
            f"Intervals of mean ranks take {LEAST_PROBLEMS} problems, or {LEAST_RUNS} finished "
            "runs of each algorithm on each problem."
        )
    opening = f"{subject} are {100 * (1 - overall.record.alpha):g}% bootstrap intervals"
    if overall.resampled == "problems":
        return f"{opening} over the problems: they allow for other problems like these."
    return (
        f"{opening} over the runs, as fewer than {LEAST_PROBLEMS} problems are ranked: they allow "
        "for other seeds, and say nothing of other problems."
    )


def _rank_with_interval(overall: Overall, place: int) -> Cell:
    text = interval_text(overall, place)
    return replace(rank_cell(overall, place), details=(text,) if text else ())


def _rank_remarks(results: Results, overall: Overall) -> Iterator[Remark]:
    if len(overall.places) == 2:
        yield Remark(
            "Two algorithms need no Friedman's test or critical difference: see Wilcoxon's."
        )
    if left_out := len(results.scores) - len(overall.problem_ranks):
        text = (
            f"The ranks of {overall.indicator.name} leave out {counted(left_out, 'problem')} on "
            "which some algorithm has no value."
        )
        yield Remark(text, warning=True)
    failures = ((its, run) for its in results.scores.values() for run in its.failures)
    if any(not scores.positions(run.algorithm) for scores, run in failures):
        text = (
            "Where all of an algorithm's runs failed, it ranks last, and the problem is left out "
            "of its Wilcoxon and Bayesian tests."
        )
        yield Remark(text, warning=True)


def _friedman_row(overall: Overall) -> list[Cell]:
    test, alpha = overall.friedman, overall.record.alpha
    assert test is not None
    problems, algorithms = overall.problem_ranks.shape
    verdict = "the ranks differ" if test.p_value <= alpha else "no difference shown"
    if least_friedman_p(algorithms, problems) > alpha:
        verdict = "undecided: too few problems"
    p_value = p_text(test.p_value, alpha) + " (exact)" * test.exact
    numbers = (f"{test.chi2:.2f}", f"{test.f:.2f}", p_value)
    gap = f"{overall.critical_difference:.2f}"
    return [*map(Cell, (overall.indicator.name, str(problems), *numbers, verdict, gap))]


def pair_tables(results: Results, indicator: Indicator) -> list[Table]:
    overall = results.overall[indicator.name]
    return [_contest_table(results, overall)] if overall.contests else []


def _contest_table(results: Results, overall: Overall) -> Table:
    record, won = results.record, results.significant_wins(overall.indicator.name)
    names = algorithm_cells(record.algorithms)
    rows = [
        [
            *(names[pair.first], names[pair.second]),
            Cell(f"{pair.wins}/{pair.ties}/{pair.losses}"),
            Cell(f"{won[pair.first, pair.second]}/{won[pair.second, pair.first]}"),
            *_contest_cells(pair, record.alpha),
        ]
        for pair in overall.contests
    ]
    header = [
        *(Cell("algorithm"), Cell("other"), Cell("W/T/L"), Cell("significant", ("W/L",))),
        *(Cell("median", ("difference",)), Cell("adjusted p"), Cell("verdict")),
        Cell("Bayesian", ("better/same/worse",)),
    ]
    legend = [
        "W/T/L counts the problems on which the algorithm's median is better than the other's, "
        "equal or worse; significant W/L, those on which the problem's own test says so.",
        "p is from Wilcoxon's signed-rank test on the medians, with Holm's correction within the "
        f"table; alpha is {record.alpha:g}. A tie means only that no difference was shown; "
        "undecided, that the problems are too few to show any.",
        "The Bayesian signed-rank test gives the probabilities that the algorithm is better by "
        f"more than {record.rope:g}, within that of the other, or worse by more.",
    ]
    if any(pair.problems_needed for pair in overall.contests):
        legend.append(needed_legend("problems"))
    title = f"Pairs across problems, on {overall.indicator.name}"
    units = [Remark(overall.units_warning, warning=True)] if overall.units_warning else []
    return Table(title, header, rows, [*map(Remark, legend), *units], keys=2)


def _contest_cells(pair: Contest, alpha: float) -> list[Cell]:
    verdict = Cell(pair.verdict, needed_detail(pair.problems_needed, "problems"), tone=pair.verdict)
    if not pair.problems:
        return [Cell("no runs"), Cell("-"), verdict, Cell("-")]
    beliefs = "-"
    if not math.isnan(pair.p_better):
        chances = (pair.p_better, pair.p_equivalent, pair.p_worse)
        beliefs = " / ".join(percent(chance, certain=False) for chance in chances)
    gap = distinctly([pair.median_difference], 3)[0]
    return [Cell(gap), Cell(p_text(pair.p_adjusted, alpha)), verdict, Cell(beliefs)]


def failed_evaluation_tables(results: Results) -> list[Table]:
    rows = [
        [*map(Cell, (its.problem, its.algorithm, f"{its.failed:,}", f"{its.made:,}", its.percent))]
        for its in failure_counts(results.record)
    ]
    header = [*map(Cell, ("problem", "algorithm", "failed", "evaluations", "share"))]
    text = "Evaluations of finished runs that gave NaN or an infinite objective."
    return [Table("Failed evaluations", header, rows, [Remark(text)], keys=2)] if rows else []


def failure_tables(results: Results) -> list[Table]:
    """A row for each problem, algorithm and message."""
    groups: dict[tuple[str, str, str], list[str]] = {}
    for scores in results.scores.values():
        for run in scores.failures:
            key = run.problem, run.algorithm, error_message(run)
            groups.setdefault(key, []).append(str(run.run))
    rows = [
        [*map(Cell, (problem, algorithm, ", ".join(runs), message))]
        for (problem, algorithm, message), runs in groups.items()
    ]
    header = [*map(Cell, ("problem", "algorithm", "runs", "error"))]
    legend = [Remark("runs.csv has the whole errors, and provenance.csv the tracebacks.")]
    return [Table("Failed runs", header, rows, legend, keys=2)] if rows else []
