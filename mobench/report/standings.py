"""One indicator's outcome, on a problem or across them, in the form that the findings need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mobench.report.rounding import distinctly, listed, p_text, percent
from mobench.results.across_problems import Overall
from mobench.results.catalogue import Indicator
from mobench.results.descriptive_statistics import median_gaps
from mobench.results.frames import Results
from mobench.statistics.rank_tests import a12_magnitude
from mobench.statistics.ranking import least_friedman_p
from mobench.statistics.verdicts import Verdict

# More than these are summed up and left to the tables.
MOST_DETAILS, _MOST_PAIRS = 3, 6


@dataclass(frozen=True)
class Outcome:
    """A pair's test, turned so that a winner is `ahead`."""

    ahead: str
    behind: str
    verdict: Verdict
    gap: float
    """The winner's lead in the median. Ranks decide the test, so this can be 0 or less."""
    p: float
    evidence: str
    needed: int | None = None
    """The runs, or across problems the problems, that would show what was not shown."""

    @property
    def is_significant(self) -> bool:
        return self.verdict == "better"


@dataclass(frozen=True)
class Standing:
    indicator: Indicator
    opening: str
    order: list[str]
    """The tested algorithms, the best first."""
    outcomes: list[Outcome]

    def wins_of(self, name: str) -> list[Outcome]:
        return [its for its in self.outcomes if its.ahead == name and its.is_significant]


def on_problem(results: Results, problem: str, indicator: Indicator) -> Standing:
    record, sign = results.record, 1 if indicator.higher_is_better else -1
    names, medians = record.algorithms, results.scores[problem].medians(indicator.name)
    pairs, outcomes = results.comparisons[problem, indicator.name], []
    for pair, gap in zip(pairs, median_gaps(medians, pairs), strict=True):
        turn = -1 if pair.verdict == "worse" else 1
        evidence = (
            f"by {_number(turn * sign * gap)} in the median; ahead in "
            f"{percent(max(pair.a12, 1 - pair.a12))} of pairs of runs, a {a12_magnitude(pair.a12)} "
            f"effect; adjusted p = {p_text(pair.p_adjusted, record.alpha)}"
        )
        who = (names[pair.first], names[pair.second])[::turn]
        outcome = _outcome(who, pair.verdict, turn * sign * gap, pair.p_adjusted, evidence)
        outcomes.append(replace(outcome, needed=pair.runs_needed))
    costs = {
        name: -sign * median
        for name, median in zip(names, medians.tolist(), strict=True)
        if name in record.contenders and not math.isnan(median)
    }
    opening = "no algorithm has a value"
    if costs:
        value = distinctly([-sign * min(costs.values())], 4, [1])[0]
        opening = _leaders(costs, "median", value)
    return _standing(results.overall[indicator.name], f"{opening}.", costs, outcomes)


def across_problems(results: Results, indicator: Indicator, *, omnibus: bool = True) -> Standing:
    record, overall = results.record, results.overall[indicator.name]
    names, sign, outcomes = record.algorithms, 1 if indicator.higher_is_better else -1, []
    for pair in overall.contests:
        turn = -1 if pair.verdict == "worse" else 1
        gap = turn * sign * pair.median_difference
        wins, chance = (pair.wins, pair.p_better) if turn > 0 else (pair.losses, pair.p_worse)
        evidence = (
            f"by {_number(gap)} in the median; ahead on {wins} of {pair.problems} problems; "
            f"adjusted p = {p_text(pair.p_adjusted, record.alpha)}; probability "
            f"{percent(chance, certain=False)} of a lead above {record.rope:g}"
        )
        who = (names[pair.first], names[pair.second])[::turn]
        outcome = _outcome(who, pair.verdict, gap, pair.p_adjusted, evidence)
        outcomes.append(replace(outcome, needed=pair.problems_needed))
    costs = {names[place]: rank for place, rank in overall.ranks.items()}
    opening = "there are no ranks, as no problem has runs of every algorithm."
    if costs:
        value = f"{min(costs.values()):.2f}"
        opening = f"{_leaders(costs, 'mean rank', value)}{_omnibus(overall) * omnibus}."
    return _standing(overall, opening, costs, outcomes)


def pairs_text(outcomes: Sequence[Outcome], total: int) -> str:
    texts = [f"{outcome.ahead} against {outcome.behind}" for outcome in outcomes]
    if len(texts) == total > 1:
        return f"all {total} pairs"
    if len(texts) > _MOST_PAIRS:
        return f"{len(texts)} of the {total} pairs, among them {listed(texts[:MOST_DETAILS])}"
    return listed(texts)


def _outcome(who: tuple[str, ...], verdict: Verdict, gap: float, p: float, text: str) -> Outcome:
    return Outcome(who[0], who[1], "better" if verdict == "worse" else verdict, gap, p, text)


def _standing(
    overall: Overall, opening: str, costs: dict[str, float], outcomes: list[Outcome]
) -> Standing:
    """A pair that cannot be measured is left to the cautions: more runs would not decide it."""
    indicator, absent = overall.indicator, set(overall.unmeasured)
    outcomes = [its for its in outcomes if not absent & {its.ahead, its.behind}] or outcomes
    order = sorted(overall.record.contenders, key=lambda name: costs.get(name, math.inf))
    outcomes.sort(key=lambda its: sorted(map(order.index, (its.ahead, its.behind))))
    opening = f"On {indicator.name} ({indicator.direction}), {opening}"
    return Standing(indicator, opening, order, outcomes)


def _leaders(costs: dict[str, float], measure: str, value: str) -> str:
    best = [name for name, cost in costs.items() if cost == min(costs.values())]
    if len(best) == len(costs) > 1:
        return f"all have the same {measure}, {value}"
    return f"{listed(best)} {'has' if len(best) == 1 else 'share'} the best {measure}, {value}"


def _omnibus(overall: Overall) -> str:
    problems, algorithms = overall.problem_ranks.shape
    test, alpha = overall.friedman, overall.record.alpha
    if test is None or least_friedman_p(algorithms, problems) > alpha:
        return ""
    verb = "the ranks differ" if test.p_value <= alpha else "the ranks were not shown to differ"
    return f", and {verb} (Friedman, p = {p_text(test.p_value, alpha)})"


def _number(value: float) -> str:
    return "nothing" if math.isnan(value) else distinctly([value], 3)[0]
