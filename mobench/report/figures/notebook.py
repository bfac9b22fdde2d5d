"""The report's figures as matplotlib Figures, to show in a notebook, restyle and save."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.text import Text

from mobench.errors import InputError, unknown
from mobench.report.figures import style
from mobench.report.figures.best_fronts import draw_best_fronts
from mobench.report.figures.box_plots import draw_boxes_of
from mobench.report.figures.budget_ranks import draw_budget_ranks
from mobench.report.figures.convergence import Curves, draw_convergence
from mobench.report.figures.critical_difference import draw_critical_difference
from mobench.report.figures.gallery import Drawing, obstacle, problem_drawings
from mobench.report.figures.targets import draw_targets
from mobench.results.across_budgets import across_budgets
from mobench.results.catalogue import ANYTIME, Indicator, indicator_name
from mobench.results.frames import Results
from mobench.results.progress import curve_indicators
from mobench.results.scoring import ProblemScores
from mobench.results.target_curves import TargetCurves

_KINDS = (
    *("fronts", "convergence", "box", "attainment"),
    *("differences", "best", "critical_difference", "budgets", "targets"),
)
# As the report's files are named.
_ALIASES = {"boxplots": "box", "ranks": "critical_difference"}
_SCREEN_DOTS = 110


class ShownFigure(Figure):
    """pyplot does not know of it, so a notebook shows it only as a cell's value, and once."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=self.dpi, bbox_inches="tight")
        return content.getvalue()

    def savefig(self, *args: Any, **options: Any) -> None:
        """With TrueType fonts, as publishers refuse matplotlib's default of Type 3."""
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*args, **options)


def figure(
    results: Results, kind: str, problem: str | None = None, indicator: str | None = None
) -> Figure:
    """One of the report's figures. `problem` may be left out if the study has only one.

    `indicator` picks the one of "box", "convergence", "critical_difference" or "budgets".
    """
    draw, subject = _drawing(results, _ALIASES.get(str(kind), kind), problem, indicator)
    with style.own_style():
        made = ShownFigure(dpi=_SCREEN_DOTS)
        style.attach_canvas(made)
        draw(made, subject)
        # Ticks take their look from the settings in force when they are first drawn.
        made.draw_without_rendering()
    # A label stays text, but the user may put a formula in its place.
    for text in made.findobj(Text):
        text.set_parse_math("$" not in text.get_text())
    return made


def _drawing(results: Results, kind: str, problem: str | None, indicator: str | None) -> Drawing:
    if kind not in _KINDS:
        raise InputError(_unknown("kind of figure", kind, list(_KINDS)))
    if kind == "critical_difference":
        return _ranks(results, problem, indicator)
    if kind == "budgets":
        return _budgets(results, problem, indicator)
    if kind == "targets":
        return _targets(results, problem, indicator)
    scores, record = _scores(results, problem), results.record
    named = "boxplots" if kind == "box" else kind
    if reason := obstacle(record, scores, named):
        others = [_ALIASES.get(its, its) for its in problem_drawings(record, scores)]
        remedy = f"; choose from {', '.join(others)}" if others else ""
        raise InputError(f"{scores.problem.label!r} has no {kind!r} figure, as {reason}{remedy}")
    if indicator is None and kind == "best":
        return draw_best_fronts, (scores, record.algorithms)
    if indicator is None:
        return problem_drawings(record, scores)[named]
    if kind == "box":
        return draw_boxes_of, (scores, [_measured(results, scores, indicator)])
    if kind == "convergence":
        name, choices = indicator_name(str(indicator)), curve_indicators(scores)
        if name not in choices:
            raise InputError(
                f"no curve of {indicator!r} is drawn; choose from {', '.join(choices)}"
            )
        return draw_convergence, Curves(scores, record, name)
    raise InputError(f"the {kind!r} figure shows no indicator; leave `indicator` out")


def _ranks(results: Results, problem: str | None, indicator: str | None) -> Drawing:
    if problem is not None:
        raise InputError("the 'critical_difference' figure spans all problems; leave `problem` out")
    chosen = results.indicators[0] if indicator is None else _indicator(results, indicator)
    overall = results.overall[chosen.name]
    if overall.friedman is None:
        problems, algorithms = overall.problem_ranks.shape
        raise InputError(
            "the 'critical_difference' figure needs at least 3 algorithms ranked on at least 2 "
            f"problems, and {chosen.name} ranks {algorithms} on {problems}; try the 'box' figure"
        )
    return draw_critical_difference, overall


def _budgets(results: Results, problem: str | None, indicator: str | None) -> Drawing:
    if problem is not None and [problem] != list(results.scores):
        raise InputError("the 'budgets' figure spans all problems; leave `problem` out")
    if len(results.budgets) < 2:
        raise InputError(
            f"the 'budgets' figure needs several budgets, and these results are at "
            f"{results.record.budget} alone"
        )
    ranked = {its.indicator.name: its for its in across_budgets(results)}
    if not ranked:
        raise InputError("the 'budgets' figure needs at least 2 algorithms with finished runs")
    name = next(iter(ranked)) if indicator is None else str(indicator)
    if (found := ranked.get(name) or ranked.get(indicator_name(name))) is None:
        raise InputError(_unknown("indicator", name, list(ranked)))
    return draw_budget_ranks, found


def _targets(results: Results, problem: str | None, indicator: str | None) -> Drawing:
    """Across all problems, unless one is named."""
    if indicator not in (None, ANYTIME.name):
        raise InputError(f"the 'targets' figure shows {ANYTIME.name} alone; leave `indicator` out")
    scores = list(results.scores.values()) if problem is None else [_scores(results, problem)]
    if not (found := TargetCurves(results.record, scores)).problems:
        raise InputError(
            "the 'targets' figure needs runs with checkpoints, of each algorithm on the same "
            "problem; imported runs have none"
        )
    return draw_targets, found


def _scores(results: Results, problem: str | None) -> ProblemScores:
    labels = [its.label for its in results.record.problems]
    if problem is None and len(labels) != 1:
        raise InputError(f"say which problem to draw: `problem` is one of {', '.join(labels)}")
    if problem is not None and problem not in labels:
        raise InputError(_unknown("problem", problem, labels))
    return results.scores[labels[0] if problem is None else problem]


def _indicator(results: Results, name: str) -> Indicator:
    known = {its.name: its for its in results.indicators}
    found = known.get(str(name)) or known.get(indicator_name(str(name)))
    if found is None:
        raise InputError(_unknown("indicator", name, list(known)))
    return found


def _measured(results: Results, scores: ProblemScores, name: str) -> Indicator:
    found, label = _indicator(results, name), scores.problem.label
    known = [i for i in results.indicators if i.name in scores.values]
    known = [its for its in known if any(map(len, scores.samples(its.name)))]
    if found not in known:
        choices = ", ".join(its.name for its in known)
        raise InputError(f"{label!r} has no values of {found.name}; choose from {choices}")
    return found


def _unknown(kind: str, word: object, choices: list[str]) -> str:
    """With every choice, even where one is suggested."""
    message = unknown(kind, word, choices)
    return f"{message} Choose from {', '.join(choices)}" if message.endswith("?") else message
