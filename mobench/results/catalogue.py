"""The indicators that mobench computes, and those that it knows from other tools."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from numpy import float64
from numpy.typing import NDArray

from mobench.store.records import StudyRecord


@dataclass(frozen=True)
class Indicator:
    name: str
    higher_is_better: bool
    is_own: bool = False
    """Whether it is a function of the user's, whose values may have any sign."""

    @property
    def direction(self) -> str:
        return "higher is better" if self.higher_is_better else "lower is better"

    @property
    def worst(self) -> float:
        """The score of an empty front."""
        return (-math.inf if self.is_own else 0.0) if self.higher_is_better else math.inf

    @property
    def is_a_distance(self) -> bool:
        """Whether it measures the whole of a front against the reference, however far off."""
        return self.name in ("igd_plus", "igd", "epsilon", "r2")

    @property
    def is_of_shape(self) -> bool:
        """Whether a dominated front can win on it."""
        return self.name in ("spread", "generalised_spread", "spacing", "cardinality")


INDICATORS = (
    Indicator("hypervolume", True),
    Indicator("hypervolume_ratio", True),
    Indicator("igd_plus", False),
    Indicator("epsilon", False),
    Indicator("spread", False),
    Indicator("spacing", False),
    Indicator("coverage", True),
    Indicator("cardinality", True),
)
"""Those that a study reports unless it chooses."""

COMPUTED = (*INDICATORS, *(Indicator(name, False) for name in ("igd", "gd", "gd_plus", "r2")))
ANYTIME = Indicator("anytime_area", True)
"""The area under a run's share of quality targets reached. It needs checkpoints, not a front."""
VOLUMES = ("hypervolume", "hypervolume_ratio")
STAND_IN = Indicator("igd_plus", False)
"""For a hypervolume that is 0, or cannot be had."""

# jMetal's normalised hypervolume is 1 - HV / HV(reference), so lower is better.
# Other tools' R2 comes in both directions, so a file's must be told.
_FOREIGN = (Indicator("nhv", False), Indicator("generalised_spread", False))
KNOWN = (*(its for its in COMPUTED if its.name != "r2"), ANYTIME, *_FOREIGN)

OwnIndicators = Mapping[str, Callable[[NDArray[float64], NDArray[float64]], float]]

_ALIASES = {
    "hypervolume": "hv pisahypervolume",
    "epsilon": "ep eps epsilonadditive additiveepsilon",
    "igd_plus": "invertedgenerationaldistanceplus",
    "igd": "invertedgenerationaldistance",
    "gd": "generationaldistance",
    "nhv": "normalizedhypervolume",
    "spread": "sp",
    "generalised_spread": "gspread generalizedspread",
}


def known_indicator(name: str) -> Indicator | None:
    """By our name or another tool's, such as HV or IGD+."""
    key = _key(name)
    for indicator in KNOWN:
        if key in (_key(indicator.name), *_ALIASES.get(indicator.name, "").split()):
            return indicator
    return None


def indicator_name(name: str) -> str:
    """Our name for it, or its own if we have none."""
    known = known_indicator(name)
    return known.name if known else name


def available_indicators(record: StudyRecord) -> tuple[Indicator, ...]:
    own = (Indicator(name, higher, True) for name, higher in record.own_indicators.items())
    return tuple(Indicator(*item) for item in record.reported.items()) or (*COMPUTED, ANYTIME, *own)


def chosen_indicators(record: StudyRecord) -> tuple[Indicator, ...]:
    available = {indicator.name: indicator for indicator in available_indicators(record)}
    usual = record.reported or [indicator.name for indicator in INDICATORS]
    return tuple(available[name] for name in record.indicators or usual)


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower()).replace("+", "plus")
