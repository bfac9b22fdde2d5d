"""What to know about values that are estimated, 0 or missing: hypervolumes above all."""

import math
from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, Context

import numpy as np

from mobench.indicators.volume import MOST_OBJECTIVES
from mobench.report.rounding import counted, listed, some
from mobench.results.catalogue import ANYTIME, VOLUMES, Indicator, chosen_indicators
from mobench.results.frames import Results
from mobench.results.scoring import ProblemScores

NO_VOLUME = f"There is no hypervolume from {MOST_OBJECTIVES + 1} objectives"
_MANY_RUNS, _MOST_NAMED = 0.25, 4
# A ratio rests on two estimates.
_CONFIDENCE = {"hypervolume": "99.9%", "hypervolume_ratio": "99.8%"}


def indicators_on(results: Results, problem: str) -> list[Indicator]:
    """Those that are reported, less any that this problem cannot have."""
    scores = results.scores[problem]
    possible = [its for its in results.indicators if not lacks(scores, its.name)]
    return possible or list(results.indicators)


def lacks(scores: ProblemScores, indicator: str) -> bool:
    return indicator in VOLUMES and scores.has_fronts and not scores.has_volume


def best_rule(problems: Iterable[ProblemScores]) -> str:
    """What makes a front the best of a round."""
    if any((its.merit < 0).any() for its in problems):
        return "the highest hypervolume or, where none has any, the lowest igd_plus"
    return "the highest hypervolume"


def error_text(problems: Iterable[ProblemScores], name: str) -> str | None:
    """What follows "is estimated": the greatest error, rounded up. None if all values are exact."""
    estimated = [its for its in problems if name in its.error_bounds]
    if not estimated:
        return None
    errors = np.concatenate([its.error_bounds[name] for its in estimated])
    values = np.concatenate([its.values[name] for its in estimated])[errors > 0]
    with np.errstate(divide="ignore"):
        share = float((errors[errors > 0] / values).max())
    relative = f" and {_rounded_up(100 * share)}% of the value" if math.isfinite(share) else ""
    return (
        f"for {counted(len(values), 'run')}, each to within {_rounded_up(errors.max())}{relative} "
        f"(with {_CONFIDENCE[name]} confidence)"
    )


def estimate_sentence(problems: Iterable[ProblemScores], names: Iterable[str]) -> str | None:
    problems = list(problems)
    parts = [
        f"{name} is estimated {text}" for name in names if (text := error_text(problems, name))
    ]
    if not parts:
        return None
    return f"{'; '.join(parts)}. No verdict rests on a difference within the estimates' error."


def _rounded_up(value: float) -> str:
    return f"{float(Context(2, ROUND_CEILING).create_decimal_from_float(float(value))):g}"


def volume_cautions(results: Results) -> Iterator[str]:
    record, lead, scores = results.record, results.indicators[0].name, results.scores
    chosen = [indicator.name for indicator in chosen_indicators(record)]
    yield from _unmeasured(results)
    if record.reported:
        return
    if missing := [label for label, its in scores.items() if any(lacks(its, n) for n in chosen)]:
        others = [its.name for its in results.indicators if its.name not in VOLUMES]
        remedy = f"see {listed(others)}" if others else "add igd_plus to the indicators"
        yield f"{NO_VOLUME}, as on {some(missing, _MOST_NAMED)}; {remedy}."
    if chosen[0] in VOLUMES and (blind := _blind(results, chosen[0])):
        then = "" if lead == chosen[0] else f" The findings therefore lead with {lead}."
        unscaled = record.scaling == "none" and chosen[0] == "hypervolume"
        hint = " Objectives are not scaled, so check reference_point." * unscaled
        yield (
            f"{chosen[0]} is 0 for many runs ({some(blind, _MOST_NAMED)}), which have no point "
            f"inside its reference point, so it cannot tell them apart.{then}{hint}"
        )
    if text := estimate_sentence(scores.values(), [lead]):
        yield text


def _unmeasured(results: Results) -> Iterator[str]:
    for name, overall in results.overall.items():
        if overall.unmeasured and not all(lacks(its, name) for its in results.scores.values()):
            why = " It needs checkpoints, which imported runs lack." * (
                overall.indicator == ANYTIME
            )
            whom = some(overall.unmeasured, _MOST_NAMED)
            yield f"There is no {name} for {whom}, and so no test or rank of it.{why}"


def _blind(results: Results, name: str) -> list[str]:
    shares = {k: its.share_without(name) for k, its in results.scores.items() if its.has_volume}
    return [f"{share:.0%} on {label}" for label, share in shares.items() if share >= _MANY_RUNS]
