"""The sentences that say what the numbers rest on, and when to distrust them."""

import textwrap
from collections.abc import Iterator
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from mobench.report.page import Remark
from mobench.report.rounding import counted
from mobench.report.scale import outlier_text, reference_origin, reference_point_text
from mobench.report.volumes import NO_VOLUME, estimate_sentence, lacks
from mobench.results.catalogue import VOLUMES
from mobench.results.scoring import ProblemScores
from mobench.store.records import HOW_READ, RunRecord, StudyRecord

_MOST_OUTLIERS = 50


def opening_remarks(record: StudyRecord, scores: ProblemScores) -> list[Remark]:
    budget = scores.problem.budget or record.budget
    remarks = [] if record.is_comparison else [Remark(f"Budget of a run: {budget}.")]
    remarks += [*_reference(record, scores), *_beaten(scores), *_beyond_reference_point(scores)]
    remarks += [Remark(text, warning=True) for text in _limits(scores)]
    remarks += [Remark(note) for note in record.notes if not note.startswith(HOW_READ)]
    for algorithm in scores.algorithms:
        remarks += _failures(scores, algorithm) + _empty_fronts(scores, algorithm)
    if not scores.runs:
        remarks.append(Remark("There is no finished run to score.", warning=True))
    return remarks


def problem_warnings(scores: ProblemScores) -> list[Remark]:
    """Those that the study's cautions do not already give in full."""
    remarks = _beaten(scores)
    remarks += [remark for name in scores.algorithms for remark in _failures(scores, name)]
    if not scores.runs:
        remarks.append(Remark("There is no finished run to score.", warning=True))
    return remarks


def scaling_remarks(record: StudyRecord, scores: ProblemScores) -> list[Remark]:
    source = "span the reference front"
    if scores.problem.bounds is not None:
        source = "are pinned by the study"
    elif record.scaling == "all":
        source = "span all runs' fronts and the reference front"
    texts = [f"The bounds {source}, and scale to 0 and 1."]
    if scores.raw:
        texts = ["Objectives are not scaled."]
    if scores.has_volume:
        texts.append(
            f"The hypervolume's reference point is {reference_point_text(record, scores)}."
        )
    if has_ratio_bounds(scores):
        texts.append("The ratio's bounds, for hypervolume_ratio, span the reference front.")
    return [*map(Remark, [" ".join(texts), *_flat(record, scores)])]


def has_ratio_bounds(scores: ProblemScores) -> bool:
    """Whether `hypervolume_ratio` is reported, and has a scale of its own."""
    reported = any(its.name == "hypervolume_ratio" for its in scores.indicators)
    return reported and scores.has_volume and scores.ratio_scaling not in (None, scores.scaling)


def _flat(record: StudyRecord, scores: ProblemScores) -> Iterator[str]:
    def named(flat: NDArray[np.bool_]) -> str:
        return ", ".join(compress(scores.problem.objectives, flat))

    scalings = [("bounds", scores.scaling)]
    scalings += [("ratio's bounds", scores.ratio_scaling)] * has_ratio_bounds(scores)
    for name, scaling in scalings:
        if scaling is not None and (flat := named(scaling.upper <= scaling.lower)):
            yield f"The {name} have no range in {flat}, so one unit scales to 1."
    spanning = record.scaling != "all" and any(its is scores.ratio_scaling for _, its in scalings)
    if (
        spanning
        and len(scores.reference)
        and (flat := named(np.ptp(scores.reference, axis=0) == 0))
    ):
        yield (
            f"The reference front has no range in {flat}, so the size of its value there, or 1 if "
            "that is 0, serves as the range."
        )


def _reference(record: StudyRecord, scores: ProblemScores) -> list[Remark]:
    if not len(scores.reference):
        return []
    points = counted(len(scores.reference), "point")
    doubt = "" if scores.reference_is_given else "; the true front may be better"
    return [Remark(f"Reference front: {reference_origin(record, scores)} ({points}){doubt}.")]


def _beaten(scores: ProblemScores) -> list[Remark]:
    if not scores.beaten_reference_points:
        return []
    why = "given reference front, so it is rounded, not optimal or meant for another problem"
    if scores.problem.reference_origin == "best found":
        why = "reference front, which is only the best found so far"
    elif scores.problem.reference_origin == "best known":
        why = "best-known reference front, which can thus be improved"
    text = (
        f"runs dominate {counted(scores.beaten_reference_points, 'point')} of the {why}. "
        "igd_plus gives no credit for beating it."
    )
    return [Remark(text, warning=True)]


def _limits(scores: ProblemScores) -> Iterator[str]:
    volumes = [its.name for its in scores.indicators if its.name in VOLUMES]
    if len(scores.outliers):
        yield outlier_text(scores, _MOST_OUTLIERS)
    if any(lacks(scores, name) for name in volumes):
        yield f"{NO_VOLUME}, and this problem has {len(scores.problem.objectives)}."
    if text := estimate_sentence([scores], volumes):
        yield text


def _beyond_reference_point(scores: ProblemScores) -> list[Remark]:
    remarks = []
    found = np.array([len(run.front) > 0 for run in scores.runs], dtype=np.bool_)
    for name in VOLUMES:
        reported = any(indicator.name == name for indicator in scores.indicators)
        if reported and (count := int((scores.values[name][found] == 0).sum())):
            text = f"{name} is 0 for {counted(count, 'run')} with no point inside its reference "
            remarks.append(Remark(f"{text}point, so it cannot tell such runs apart.", count > 1))
    return remarks


def error_message(run: RunRecord) -> str:
    return last_line(run.error)


def last_line(error: str | None) -> str:
    """A traceback ends with its message."""
    return textwrap.shorten((error or "").strip().rpartition("\n")[2], 200)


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
        "worst score: 0 where higher is better, inf where lower is"
        + ", and -inf for the study's own where higher is"
        * any(i.worst < 0 for i in scores.indicators)
        + "."
    )
    return [Remark(text, warning=True)] if empty and scores.has_fronts else []
