"""Which figures a study has, and what their captions say."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from mobench.report.figures.attainment import draw_attainment
from mobench.report.figures.best_fronts import draw_best_fronts
from mobench.report.figures.box_plots import draw_box_plots
from mobench.report.figures.budget_ranks import draw_budget_ranks
from mobench.report.figures.convergence import draw_convergence
from mobench.report.figures.critical_difference import draw_critical_difference
from mobench.report.figures.differences import difference_pairs, draw_differences
from mobench.report.figures.fronts import draw_fronts
from mobench.report.figures.style import Picture, picture
from mobench.report.figures.targets import CAPTION as TARGETS_CAPTION
from mobench.report.figures.targets import draw_targets
from mobench.results.across_budgets import AcrossBudgets
from mobench.results.across_problems import Overall
from mobench.results.progress import has_progress
from mobench.results.scoring import ProblemScores
from mobench.results.target_curves import TargetCurves
from mobench.store.records import StudyRecord

Drawing = tuple[Callable[[Figure, Any], None], Any]
"""A function that draws, and its subject."""

_CAPTIONS = {
    "fronts": "Each algorithm's median run by hypervolume, or by IGD+ where there is none, against "
    "the reference front in grey. Panels share their axes unless they say otherwise. From four "
    "objectives, a point is a line across parallel axes, over the reference front's band.",
    "attainment": "Median attainment surfaces: at least half of an algorithm's runs reach every "
    "point on its line.",
    "differences": "Attainment differences. A panel is shaded where a greater share of the named "
    "algorithm's runs reaches a point than of the other's; the darker, the greater the lead. "
    "They describe, and are not tested.",
    "boxplots": "Box plots: the median, the quartiles, and whiskers to the furthest run within 1.5 "
    "interquartile ranges. A dot is a run, and a diamond a baseline. An arrowhead stands for runs "
    "beyond the axis.",
    "convergence": "Convergence: the median over the runs, and a band between the quartiles, on "
    "the final fronts' scale. It shows IGD+ where hypervolume would be 0 for long, or slow to "
    "compute. Imported runs have no curve, and a baseline is a level line.",
    "best": "Each algorithm's best run by hypervolume. Lines only join the points.",
    "budgets": "Ranks against the budget, with bootstrap intervals. Each budget has runs of its "
    "own, and lines only join the points. Budgets stand at equal steps.",
    "targets": TARGETS_CAPTION,
    "ranks": "Critical-difference diagram. A bar joins algorithms whose mean ranks Nemenyi's test "
    "does not part; one bar joins all if Friedman's test shows no difference. It can disagree "
    "with Wilcoxon's test, on which the findings rest.",
}


class Exhibit(NamedTuple):
    kind: str
    picture: Picture

    @property
    def caption(self) -> str:
        return _CAPTIONS[self.kind]


def obstacle(record: StudyRecord, scores: ProblemScores, kind: str) -> str | None:
    """Why the problem has no figure of that kind."""
    if not scores.runs:
        return "no run of it succeeded"
    if not scores.has_fronts:
        return None if kind == "boxplots" else "its runs have indicator values and no fronts"
    if not any(len(run.front) for run in scores.runs):
        return "no run found a feasible point"
    if kind in ("attainment", "differences", "best") and len(scores.problem.objectives) != 2:
        return f"that needs 2 objectives and it has {len(scores.problem.objectives)}"
    if kind == "differences" and not difference_pairs(scores, record.control):
        return "that needs two algorithms with runs"
    if kind == "convergence" and not has_progress(scores):
        return "its runs have no checkpoints"
    return None


def problem_drawings(record: StudyRecord, scores: ProblemScores) -> dict[str, Drawing]:
    every: dict[str, Drawing] = {
        "fronts": (draw_fronts, scores),
        "attainment": (draw_attainment, scores),
        "differences": (draw_differences, (scores, record.control)),
        "boxplots": (draw_box_plots, scores),
        "convergence": (draw_convergence, (scores, record)),
    }
    return {kind: its for kind, its in every.items() if not obstacle(record, scores, kind)}


def problem_exhibits(record: StudyRecord, scores: ProblemScores) -> Iterator[Exhibit]:
    for kind, drawing in problem_drawings(record, scores).items():
        yield Exhibit(kind, picture(*drawing))


def contest_exhibit(record: StudyRecord, scores: ProblemScores) -> Exhibit | None:
    if len(scores.problem.objectives) == 2 and len(scores.reference):
        return Exhibit("best", picture(draw_best_fronts, (scores, record.algorithms)))
    return None


def budget_exhibit(across: AcrossBudgets) -> Exhibit:
    return Exhibit("budgets", picture(draw_budget_ranks, across))


def target_exhibits(record: StudyRecord, scores: Iterable[ProblemScores]) -> Iterator[Exhibit]:
    if (found := TargetCurves(record, list(scores))).problems:
        yield Exhibit("targets", picture(draw_targets, found))


def indicator_exhibits(overall: Overall) -> Iterator[Exhibit]:
    if overall.friedman is not None:
        yield Exhibit("ranks", picture(draw_critical_difference, overall))
