"""What the report says of the quality targets, and of the area under their curve."""

from collections.abc import Iterable, Iterator

from mobench.indicators.targets import TARGETS
from mobench.report.rounding import counted
from mobench.results.catalogue import ANYTIME
from mobench.results.scoring import ProblemScores
from mobench.results.targets import MOST_REFERENCE_POINTS, is_by_volume

TARGET_RANGE = f"{len(TARGETS)} targets from {TARGETS[0]:g} to {TARGETS[-1]:g}"
AREA_CAPTION = (
    "It is the mean share of quality targets that a run's archive has reached, over the logarithm "
    "of the budget spent."
)


def target_sentences(problems: Iterable[ProblemScores]) -> Iterator[str]:
    """For the methods."""
    by_volume = [is_by_volume(its) for its in problems]
    volume = (
        "1 - hypervolume_ratio, plus the distance to the reference point's box while no point "
        "lies in it"
    )
    distance = f"IGD+ against at most {MOST_REFERENCE_POINTS} reference points"
    gap = volume if any(by_volume) else distance
    if any(by_volume) and not all(by_volume):
        gap += f"; on {counted(by_volume.count(False), 'problem')} it is {distance}"
    yield (
        f"Each problem has {TARGET_RANGE}, ten to a decade, for the gap between a run's archive "
        f"and the reference front, on that front's scale. The gap is {gap}."
    )
    yield (
        f"A target counts from the first checkpoint that shows it. {ANYTIME.name} is the mean "
        "share reached on a logarithmic axis, from a thousandth of the budget to a quarter of a "
        "decade past it, so that a run's end weighs as much as a checkpoint."
    )
