"""What the scores were measured against, in words that are true under each rule of scaling."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from mobench.report.anytime import AREA_CAPTION
from mobench.report.rounding import counted, listed, some
from mobench.results.catalogue import ANYTIME, VOLUMES, Indicator
from mobench.results.frames import Results
from mobench.results.scoring import ProblemScores, natural_signs
from mobench.store.records import StudyRecord

_RULES = {
    "reference": "scaled to [0, 1] by the range of the reference front",
    "all": "scaled to [0, 1] by their least and greatest values over all runs' fronts and the "
    "reference front",
    "none": "not scaled",
}
_ORIGINS = {
    None: "given",
    "constructed": "constructed from the problem's definition",
    "best found": "the best found by long searches, and not proved optimal",
    "best known": "the best known, not proved exact",
    "problem": "given by the problem",
}
_UNSCALED = ("coverage", "cardinality", "hypervolume_ratio", ANYTIME.name)


def scaling_rule(record: StudyRecord) -> str:
    """What follows "objectives are"."""
    pinned = sum(problem.bounds is not None for problem in record.problems)
    if pinned == len(record.problems):
        return "scaled to [0, 1] by the study's own bounds"
    but = f", except on {counted(pinned, 'problem')} with the study's own bounds" * (pinned > 0)
    return _RULES[record.scaling] + but


def reference_point_text(record: StudyRecord, scores: ProblemScores | None = None) -> str:
    """On one problem, or on all."""
    point = record.reference_point
    if isinstance(point, Mapping):
        return listed([f"{name} = {value:.14g}" for name, value in point.items()])
    problems = record.problems if scores is None else [scores.problem]
    raw = {record.scaling == "none" and problem.bounds is None for problem in problems}
    units = "after any scaling" if len(raw) > 1 else "unscaled" if True in raw else "after scaling"
    if isinstance(point, tuple):
        return f"({', '.join(f'{value:.14g}' for value in point)}), {units}"
    if raw == {False}:
        return f"{point:.14g} in every scaled objective"
    return f"{point:.14g} in every objective, {units}"


def reference_origin(record: StudyRecord, scores: ProblemScores) -> str:
    problem = scores.problem
    if scores.reference_is_given:
        earlier = record.scaling == "all" and problem.first_reference is not None
        return _ORIGINS["problem" if earlier else problem.reference_origin]
    where = " at all budgets" * scores.spans_budgets
    if record.scaling == "all" or not record.baselines:
        return f"pooled from all runs{where}"
    tested = any(len(run.front) for run in scores.runs if run.algorithm not in record.baselines)
    return f"pooled from the tested runs{where}" if tested else "pooled from the baselines"


def reference_sentences(results: Results) -> Iterator[str]:
    scores = [its for its in results.scores.values() if len(its.reference)]
    origins = Counter(reference_origin(results.record, its) for its in scores)
    if len(origins) == 1:
        yield f"The reference front is {next(iter(origins))}."
    elif origins:
        parts = [f"on {counted(count, 'problem')} it is {its}" for its, count in origins.items()]
        yield f"The reference front differs in origin: {'; '.join(parts)}."
    if not all(its.reference_is_given for its in scores):
        yield "A pooled front is the non-dominated set of those runs' points."
    if any(its.spans_budgets for its in scores):
        yield "A problem has one reference front and one scale for all budgets."


def scored_set(record: StudyRecord) -> str:
    """What follows "a run's result is"."""
    if record.scored == "population":
        return "the feasible non-dominated members of its last population"
    return "the non-dominated set of all the feasible solutions that it evaluated"


def caption_sentences(results: Results, indicator: Indicator) -> Iterator[str]:
    """What a reader needs to set a table's numbers beside others."""
    record = results.record
    if record.reported:
        return
    made = any(run.imported is None for run in record.runs)
    size = f"at most {record.front_size:,} points" if record.front_size else ""
    if indicator == ANYTIME:
        yield AREA_CAPTION
    elif made:
        what = "final population" if record.scored == "population" else "non-dominated archive"
        lacking = (run for run in record.runs if run.error is None and run.imported is None)
        names = list(dict.fromkeys(run.algorithm for run in lacking if run.population is None))
        but = ""
        if record.scored == "population" and names:
            but = f"; for {some(names, 4)}, with no population, it is the thinned archive"
        yield f"Each run's {what} is scored{f' ({size})' * bool(size)}{but}."
    elif size:
        yield f"Fronts are thinned to {size}."
    if indicator.name not in _UNSCALED:
        point = f"; the reference point is {reference_point_text(record)}"
        yield f"Objectives are {scaling_rule(record)}{point * (indicator.name == 'hypervolume')}."
    raw_volume = indicator.name == "hypervolume" and record.scaling == "none"
    if indicator.name not in ("coverage", "cardinality") and not raw_volume:
        yield from _unproved(results)
    if cut := [its.problem.label for its in results.scores.values() if len(its.outliers)]:
        yield f"Outlying points are left out of the reference front of {some(cut, 4)}."
    if indicator.name in VOLUMES and not all(its.has_volume for its in results.scores.values()):
        yield "It is not computed from 32 objectives."


def _unproved(results: Results) -> Iterator[str]:
    scores = [its for its in results.scores.values() if len(its.reference)]
    labels: dict[str, list[str]] = {}
    for its in scores:
        origin = reference_origin(results.record, its)
        if origin == _ORIGINS["best known"]:
            labels.setdefault(origin, []).append(its.problem.label)
        elif origin == _ORIGINS["best found"] or not its.reference_is_given:
            labels.setdefault("the best found, and not proved optimal", []).append(
                its.problem.label
            )
    for doubt, problems in labels.items():
        where = f" of {some(problems, 4)}" * (len(problems) < len(scores))
        yield f"The reference front{where} is {doubt}."


def outlier_text(scores: ProblemScores, most: int) -> str:
    """Each point in its objectives' own signs, and who found it."""
    points = []
    for point in scores.outliers[:most]:
        values = zip(scores.problem.objectives, natural_signs(scores.problem, point), strict=True)
        shown = ", ".join(f"{name} = {value:.6g}" for name, value in values)
        points.append(f"({shown}), {_finders(scores, point)}")
    count = len(scores.outliers)
    points += [f"and {count - most:,} more"] * (count > most)
    lie, it = ("lies", "it is") if count == 1 else ("lie", "they are")
    return (
        f"{counted(count, 'non-dominated point')} {lie} far beyond the rest, as a penalty would, "
        f"so {it} left out of the reference front and its scale: {'; '.join(points)}."
    )


def _finders(scores: ProblemScores, point: np.ndarray) -> str:
    found: dict[str, list[str]] = {}
    for run in scores.finders(point):
        found.setdefault(run.algorithm, []).append(str(run.run))
    runs = [f"run{'s' * (len(its) > 1)} {some(its, 8)} of {name}" for name, its in found.items()]
    sources = ["in the given front"] * scores.reference_is_given
    return listed(sources + [f"found by {listed(runs)}"] * bool(runs)) or "found at another budget"
