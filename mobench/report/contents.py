"""What the page about one problem says."""

from mobench.report.budget_words import study_title
from mobench.report.findings import problem_findings
from mobench.report.indicator_table import indicator_table, interval_table, is_contest
from mobench.report.labels import algorithm_cells, letter
from mobench.report.page import Cell, Page, Remark, Table
from mobench.report.remarks import has_ratio_bounds, opening_remarks, scaling_remarks
from mobench.report.rounding import distinctly, p_text
from mobench.report.sample_sizes import needed_detail, needed_legend
from mobench.report.volumes import best_rule, indicators_on
from mobench.results.descriptive_statistics import best_fronts
from mobench.results.frames import Results
from mobench.results.scoring import ProblemScores, natural_signs
from mobench.statistics.rank_tests import a12_magnitude
from mobench.statistics.verdicts import Comparison
from mobench.store.records import StudyRecord


def problem_page(results: Results, problem: str, *, pairwise: bool) -> Page:
    """`pairwise` adds the intervals and every test, which is too much for a terminal."""
    scores = results.scores[problem]
    remarks = opening_remarks(results.record, scores)
    if pairwise and len(results.scores) > 1:
        remarks[:0] = problem_findings(results, problem, indicators_on(results, problem)[:1])
    tables = [indicator_table(results, problem)] if scores.runs else []
    if scores.runs and pairwise:
        tables.append(interval_table(results, problem))
    if scores.has_fronts and len({run.algorithm for run in scores.runs}) > 1:
        tables += [_best_table(scores), _coverage_table(scores)]
    if pairwise and is_contest(scores):
        tables.append(_pairwise_table(results, problem))
    if scores.runs and scores.scaling is not None and (scores.has_volume or not scores.raw):
        tables.append(_scaling_table(results.record, scores))
    return Page(f"{study_title(results)}: {problem}", remarks, tables)


def _best_table(scores: ProblemScores) -> Table:
    cells = algorithm_cells(scores.algorithms, scores.baselines)
    names, found = dict(zip(scores.algorithms, cells, strict=True)), list(best_fronts(scores))
    rows = [
        [names[name], Cell(f"{size:.1f}"), Cell(f"{round(best, 2):g}"), Cell(str(dominant))]
        for name, size, _, best, dominant in found
    ]
    header = [Cell(""), Cell("non-dominated", ("solutions, mean",))]
    header += [Cell(title, (f"of {found[0][2]}",)) for title in ("times best", "times dominant")]
    legend = (
        f"Runs of the same number compete. The best has {best_rule([scores])}, with ties shared; "
        "a dominant front dominates all the others."
    ) + " A baseline's front competes every time." * bool(scores.baselines)
    return Table("Best fronts", header, rows, [Remark(legend)])


def _coverage_table(scores: ProblemScores) -> Table:
    names = scores.algorithms
    header = [Cell(""), *(Cell(f"({letter(place)})", owner=place) for place in range(len(names)))]
    rows = [
        [title, *(_coverage_cell(scores, algorithm, other) for other in names)]
        for title, algorithm in zip(algorithm_cells(names, scores.baselines), names, strict=True)
    ]
    legend = (
        "The share of the column's front that the row's front weakly dominates, as a mean over "
        "all pairs of their runs. It describes, and is not tested."
    )
    return Table("Coverage", header, rows, [Remark(legend)])


def _coverage_cell(scores: ProblemScores, algorithm: str, other: str) -> Cell:
    if algorithm == other:
        return Cell("-")
    value = scores.mean_coverage(algorithm, other)
    return Cell("no runs" if value is None else distinctly([value], 3, [1])[0])


def _pairwise_table(results: Results, problem: str) -> Table:
    scores, alpha = results.scores[problem], results.record.alpha
    names = algorithm_cells(scores.algorithms)
    indicators = [indicator.name for indicator in indicators_on(results, problem)]
    rows = [
        [
            *(names[pairs[0].first], names[pairs[0].second]),
            *(_test_cell(scores, *test, alpha) for test in zip(indicators, pairs, strict=True)),
        ]
        for pairs in zip(*(results.comparisons[problem, name] for name in indicators), strict=True)
    ]
    legend = [
        "A cell has the algorithm's verdict against the other, then A12 with its magnitude "
        "(negligible, small, medium or large: N, S, M, L), and p. A12 is the chance that a run of "
        "the algorithm has a larger value than a run of the other, with equal values counted as "
        "half. p is from the two-sided Mann-Whitney test, after Holm's correction in the column.",
        f"The algorithm is better or worse where p is at most {alpha:g}. A tie means only that no "
        "difference was shown; undecided, that the runs are too few to show any.",
    ]
    if any(pair.runs_needed for name in indicators for pair in results.comparisons[problem, name]):
        legend.append(needed_legend("runs"))
    if not scores.hypervolume_is_exact:
        legend.append("A difference that lies within the estimates' error is a tie, whatever p is.")
    header = [*map(Cell, ("algorithm", "other", *indicators))]
    return Table("Pairwise tests", header, rows, [*map(Remark, legend)], keys=2)


def _test_cell(scores: ProblemScores, indicator: str, pair: Comparison, alpha: float) -> Cell:
    samples = scores.samples(indicator)
    if not len(samples[pair.first]) or not len(samples[pair.second]):
        return Cell("no runs")
    effect = f"{pair.a12:.2f} {a12_magnitude(pair.a12)[0].upper()}"
    p_value = f"p = {p_text(pair.p_adjusted, alpha)}"
    details = (p_value, *["within the error"] * pair.within_error)
    details += needed_detail(pair.runs_needed, "runs")
    return Cell(f"{pair.verdict} {effect}", details, tone=pair.verdict)


def _scaling_table(record: StudyRecord, scores: ProblemScores) -> Table:
    problem = scores.problem
    header = [
        Cell(name, ("maximised" if maximised else "minimised",))
        for name, maximised in zip(problem.objectives, problem.maximised, strict=True)
    ]
    scalings = [("", scores.scaling)] + [("ratio's ", scores.ratio_scaling)] * has_ratio_bounds(
        scores
    )
    rows = []
    for prefix, scaling in scalings:
        assert scaling is not None
        points = {"best bound": scaling.lower, "worst bound": scaling.upper}
        if scores.raw and not prefix:
            points = {}
        if scores.has_volume:
            points["reference point"] = scaling.undo(scores.corner(scaling))
        for name, point in points.items():
            numbers = (f"{value:.14g}" for value in natural_signs(problem, point))
            rows.append([Cell(prefix + name), *map(Cell, numbers)])
    return Table("Scaling", [Cell(""), *header], rows, scaling_remarks(record, scores))
