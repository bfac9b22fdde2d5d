"""A finished race as the report shows it."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev
from typing import Literal

from mobench.store.notes import some
from mobench.store.tuning import Trial, TunedAlgorithm
from mobench.study.tuning.race import Case, Entrant, Race


def chosen_in(race: Race) -> Entrant:
    """The winner, unless it failed on a fresh seed and the defaults never did."""
    return race.defaults if race.winner.error and not race.defaults.error else race.winner


def tuned(label: str, race: Race) -> TunedAlgorithm:
    chosen, defaults = chosen_in(race), race.defaults
    runs = [run for entrant in race.entrants.values() for run in entrant.runs.values()]
    cases = [case for case in race.fresh if case in chosen.runs]
    before, after = (_scores(race, its, cases) for its in (defaults, chosen))
    compared = before and after and chosen is not defaults
    gains = [new - old for old, new in zip(before, after, strict=True)] if compared else []
    return TunedAlgorithm(
        label=label,
        ranges={name: its.plain for name, its in race.space.ranges.items()},
        trials=tuple(_trial(race, entrant) for entrant in race.entrants.values()),
        runs=len(runs),
        evaluations=sum(run.evaluations for run in runs),
        seconds=math.fsum(run.seconds for run in runs),
        default_score=fmean(before) if before else None,
        chosen_score=fmean(after) if after else None,
        pairs=len(gains),
        wins=sum(gain > 0 for gain in gains),
        losses=sum(gain < 0 for gain in gains),
        gain_error=stdev(gains) / math.sqrt(len(gains)) if len(gains) > 1 else None,
    )


def _scores(race: Race, entrant: Entrant, cases: Sequence[Case]) -> list[float]:
    """None at all if one of those runs failed."""
    failed = any(entrant.runs[case].error for case in cases)
    return [] if failed else [race.score(entrant, case) for case in cases]


def _trial(race: Race, entrant: Entrant) -> Trial:
    cases = [case for case in entrant.runs if case not in race.fresh]
    scores, is_default = _scores(race, entrant, cases), entrant is race.defaults
    return Trial(
        number=entrant.number,
        values=race.default_values() if is_default else race.space.values(entrant.setting),
        runs=len(cases),
        score=fmean(scores) if scores and not entrant.error else None,
        status=_status(race, entrant),
        error=entrant.error,
    )


def _status(race: Race, entrant: Entrant) -> Literal["chosen", "finished", "dropped", "failed"]:
    if entrant is chosen_in(race):
        return "chosen"
    if entrant.error:
        return "failed"
    return "finished" if entrant in race.finishers else "dropped"


def notes_on(label: str, race: Race, problems: Sequence[str]) -> Iterator[str]:
    if errors := [its.error for its in race.entrants.values() if its.error]:
        yield (
            f"In tuning, {len(errors):,} of the {len(race.entrants):,} settings of {label} failed "
            f"or were refused, the first with: {errors[0].rstrip('.')}."
        )
    if chosen_in(race) is not race.winner:
        yield f"The best setting of {label} failed on a fresh seed, so it keeps its defaults."
    raced = {c.problem for its in race.entrants.values() for c in its.runs if c not in race.fresh}
    if raced and (unmet := [name for place, name in enumerate(problems) if place not in raced]):
        yield f"Tuning had too few runs to try the settings of {label} on {some(unmet)}."
