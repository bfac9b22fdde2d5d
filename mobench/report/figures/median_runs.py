"""What a figure of fronts shows: each algorithm's median run, and the frame for it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mobench.indicators.points import Points
from mobench.report.figures import style
from mobench.report.figures.framing import Frame, frames
from mobench.report.rounding import counted
from mobench.results.scoring import ProblemScores


@dataclass(frozen=True, eq=False)
class MedianRun:
    place: int
    name: str
    about: str
    points: Points
    """With every objective minimised."""
    frame: Frame

    def title(self, width: int) -> str:
        remark = self.frame.remark(self.points)
        remark = remark.replace(", ", "\n") if len(remark) > width else remark
        return f"{style.caption(self.name, width)}\n{self.about}\n{remark}".rstrip()


class Scene(NamedTuple):
    scores: ProblemScores
    title: str
    runs: list[MedianRun]
    common: Frame

    def notes(self, most: int) -> list[str]:
        """What the titles leave unsaid, if at most so many points of a front are drawn."""
        notes = []
        if any(len(run.points) > most for run in self.runs):
            notes.append(f"At most {most} points of a front are drawn, spread over all of it.")
        return notes + reference_notes(self.scores, self.common)


def scene(scores: ProblemScores) -> Scene:
    names = style.algorithm_names(scores)
    abouts, fronts = zip(*(_median_front(scores, name) for name in scores.algorithms), strict=True)
    common, own = frames(scores.reference, fronts)
    runs = [
        MedianRun(i, *its) for i, its in enumerate(zip(names, abouts, fronts, own, strict=True))
    ]
    origins = {None: "given", "best found": "best found", "best known": "best-known"}
    given = origins.get(scores.problem.reference_origin, "known")
    source = given if scores.reference_is_given else "pooled"
    title = style.titled(scores, f"median runs, with the {source} reference front in grey")
    return Scene(scores, title, runs, common)


def reference_notes(scores: ProblemScores, frame: Frame) -> list[str]:
    count = int(frame.beyond(scores.reference).sum())
    return [f"The reference front has {counted(count, 'point')} beyond the frame."] * (count > 0)


def _median_front(scores: ProblemScores, algorithm: str) -> tuple[str, Points]:
    run = scores.median_run(algorithm)
    if run is None or not len(run.front):
        about = "no runs" if run is None else f"run {run.run}: nothing feasible"
        return about, np.empty((0, len(scores.problem.objectives)))
    about = f"run {run.run}, " * (algorithm not in scores.baselines)
    return about + counted(len(run.front), "point"), run.front
