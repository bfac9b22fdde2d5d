"""The sentences that say what the numbers rest on, and when to distrust them."""

import textwrap

import numpy as np

from mobench.report.methods import reference_point_text
from mobench.report.page import Remark
from mobench.report.rounding import counted
from mobench.results.records import RunRecord, StudyRecord
from mobench.results.scoring import ProblemScores


def opening_remarks(record: StudyRecord, scores: ProblemScores) -> list[Remark]:
    budget = scores.problem.budget or record.budget
    remarks = [] if record.is_comparison else [Remark(f"Budget of a run: {budget}.")]
    remarks += [*_reference(scores), *_beyond_reference_point(scores)]
    if not scores.hypervolume_is_exact:
        text = (
            "hypervolume and hypervolume_ratio are quasi-Monte Carlo estimates, as the fronts are "
            "too large for exact values in so many objectives. Distrust differences below 1%."
        )
        remarks.append(Remark(text, warning=True))
    remarks += [Remark(note) for note in record.notes]
    for algorithm in scores.algorithms:
        remarks += _failures(scores, algorithm) + _empty_fronts(scores, algorithm)
    if not scores.runs:
        remarks.append(Remark("There is no finished run to score.", warning=True))
    return remarks


def problem_warnings(scores: ProblemScores) -> list[Remark]:
    """Those that the study's cautions do not already give in full."""
    remarks = [*_reference(scores), *_beyond_reference_point(scores)]
    remarks += [remark for name in scores.algorithms for remark in _failures(scores, name)]
    if not scores.runs:
        remarks.append(Remark("There is no finished run to score.", warning=True))
    return [remark for remark in remarks if remark.warning]


def scaling_remarks(scores: ProblemScores) -> list[Remark]:
    source = "span all runs' fronts and the reference front"
    if scores.problem.bounds is not None:
        source = "are pinned by the study"
    remarks = [
        Remark(
            f"The bounds {source}. They scale to 0 and 1, and the hypervolume's reference point "
            f"is {reference_point_text(scores.reference_point)}. The ratio's bounds, for "
            "hypervolume_ratio, span the reference front."
        )
    ]
    for name, scaling in (("bounds", scores.scaling), ("ratio's bounds", scores.ratio_scaling)):
        if scaling is not None and (flat := scaling.upper <= scaling.lower).any():
            objectives = (o for o, f in zip(scores.problem.objectives, flat, strict=True) if f)
            text = f"The {name} have no range in {', '.join(objectives)}, so one unit scales to 1."
            remarks.append(Remark(text))
    return remarks


def _reference(scores: ProblemScores) -> list[Remark]:
    points = counted(len(scores.reference), "point")
    if not len(scores.reference):
        return []
    if not scores.reference_is_given:
        text = f"Reference front: pooled from all runs ({points}); the true front may be better."
        return [Remark(text)]
    remarks = [Remark(f"Reference front: given ({points}).")]
    if scores.beaten_reference_points:
        text = (
            f"runs dominate {counted(scores.beaten_reference_points, 'point')} of the given "
            "reference front, so it is rounded, not optimal or meant for another problem. "
            "igd_plus gives no credit for beating it."
        )
        remarks.append(Remark(text, warning=True))
    return remarks


def _beyond_reference_point(scores: ProblemScores) -> list[Remark]:
    remarks = []
    found = np.array([len(run.front) > 0 for run in scores.runs], dtype=np.bool_)
    for name in ("hypervolume", "hypervolume_ratio"):
        reported = any(indicator.name == name for indicator in scores.indicators)
        if reported and (count := int((scores.values[name][found] == 0).sum())):
            text = f"{name} is 0 for {counted(count, 'run')} with no point inside its reference "
            remarks.append(Remark(f"{text}point, so it cannot tell such runs apart.", count > 1))
    return remarks


def error_message(run: RunRecord) -> str:
    """A traceback ends with its message."""
    return textwrap.shorten((run.error or "").strip().rpartition("\n")[2], 200)


def _failures(scores: ProblemScores, algorithm: str) -> list[Remark]:
    failed = [run for run in scores.failures if run.algorithm == algorithm]
    if not failed:
        return []
    total = counted(len(failed) + len(scores.positions(algorithm)), "run")
    text = (
        f"{len(failed)} of {total} of {algorithm} failed. Failed runs are gaps, left out of every "
        f"number; runs.csv has the errors. Run {failed[0].run}: {error_message(failed[0])}"
    )
    return [Remark(text, warning=True)]


def _empty_fronts(scores: ProblemScores, algorithm: str) -> list[Remark]:
    empty = sum(not len(scores.runs[place].front) for place in scores.positions(algorithm))
    text = (
        f"{counted(empty, 'run')} of {algorithm} found nothing feasible. An empty front has the "
        "worst score: 0 where higher is better, inf where lower is."
    )
    return [Remark(text, warning=True)] if empty and scores.has_fronts else []
