"""The tests' outcomes in plain sentences: who is better, on what, by how much, and what is open."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence

from mobench.report.cautions import cautions, other_notes
from mobench.report.page import Remark
from mobench.report.rounding import counted, distinctly, listed, p_text
from mobench.report.sample_sizes import needed_sentences
from mobench.report.standings import MOST_DETAILS, Standing, across_problems, on_problem, pairs_text
from mobench.report.volumes import indicators_on
from mobench.results.catalogue import Indicator
from mobench.results.frames import Results
from mobench.statistics.rank_tests import least_p_value


def findings(results: Results) -> list[Remark]:
    """The first indicator in full, the others in brief, and then what to distrust."""
    if len(results.scores) == 1:
        remarks = problem_findings(results, next(iter(results.scores)), results.indicators)
    elif reason := no_contest(results, list(results.scores)):
        remarks = [reason, *baseline_findings(results, list(results.scores))]
    else:
        remarks = _overall_findings(results)
    return [*remarks, *cautions(results), *other_notes(results)]


def problem_findings(
    results: Results, problem: str, indicators: Sequence[Indicator]
) -> list[Remark]:
    baselines = list(baseline_findings(results, [problem]))
    if reason := no_contest(results, [problem]):
        return [reason, *baselines]
    standings = [on_problem(results, problem, indicator) for indicator in indicators]
    remarks = list(_sentences(standings, "runs"))
    outcomes = standings[0].outcomes
    if undecided := [outcome for outcome in outcomes if outcome.verdict == "undecided"]:
        alpha, pairs = results.record.alpha, len(outcomes)
        needed = needed_runs(pairs, alpha)
        text = (
            f"Undecided: {pairs_text(undecided, pairs)}. The runs are too few for any difference "
            f"to be significant at alpha = {alpha:g}; that takes {needed} finished runs of each."
        )
        remarks.insert(0, Remark(text, warning=True))
    return [*remarks, *baselines]


def needed_runs(pairs: int, alpha: float) -> int:
    return next(n for n in itertools.count(2) if pairs * least_p_value(n, n) <= alpha)


def needed_problems(pairs: int, alpha: float) -> int:
    return math.ceil(1 + math.log2(pairs / alpha))


def no_contest(results: Results, problems: list[str]) -> Remark | None:
    present = [
        [name for name in results.record.contenders if results.scores[problem].positions(name)]
        for problem in problems
    ]
    if max(map(len, present)) > 1:
        lead = indicators_on(results, problems[0])[0].name
        if any(len(set(its) - set(results.overall[lead].unmeasured)) > 1 for its in present):
            return None
        return Remark(f"Nothing is tested on {lead}: that takes two algorithms with values of it.")
    if not any(results.scores[problem].runs for problem in problems):
        return Remark("No run has finished, so there is nothing to compare.", warning=True)
    return Remark("Nothing is tested: that takes two algorithms with finished runs on one problem.")


def _overall_findings(results: Results) -> list[Remark]:
    record, lead = results.record, results.indicators[0]
    standings = [across_problems(results, indicator) for indicator in results.indicators]
    remarks = list(_sentences(standings, "problems"))
    outcomes = standings[0].outcomes
    if undecided := [outcome for outcome in outcomes if outcome.verdict == "undecided"]:
        needed = needed_problems(len(outcomes), record.alpha)
        text = (
            f"Undecided across problems: {pairs_text(undecided, len(outcomes))}. The problems are "
            f"too few for Wilcoxon's test to find any pair different at alpha = {record.alpha:g}; "
            f"that takes {needed} on which both have finished runs."
        )
        remarks[:0] = [Remark(text, warning=True), *_problem_by_problem(results, lead)]
    elif not any(outcome.is_significant for outcome in outcomes):
        remarks += _problem_by_problem(results, lead)
    if record.control is not None:
        remarks.append(Remark(f"Across problems, only pairs with {record.control} are tested."))
    return [*remarks, *baseline_findings(results, list(results.scores))]


def _problem_by_problem(results: Results, lead: Indicator) -> Iterator[Remark]:
    names, won = results.record.algorithms, results.significant_wins(lead.name)
    pairs = [pair for problem in results.scores for pair in results.comparisons[problem, lead.name]]
    if all(pair.verdict == "undecided" for pair in pairs):
        yield Remark("On each problem by itself, the runs are too few for any verdict.", True)
    elif not won:
        yield Remark(f"On no problem by itself was a difference in {lead.name} shown.")
    winners = Counter(winner for winner, _ in sorted(won.elements())).most_common()
    for winner, _ in winners[:MOST_DETAILS]:
        beaten: dict[int, list[str]] = {}
        for place, name in enumerate(names):
            beaten.setdefault(won[winner, place], []).append(name)
        counts = sorted(beaten.keys() - {0}, reverse=True)
        whom = "; than ".join(f"{listed(beaten[count])} on {count}" for count in counts)
        yield Remark(
            f"Taking the {len(results.scores)} problems one by one, {names[winner]} is "
            f"significantly better in {lead.name} than {whom} of them."
        )
    if len(winners) > MOST_DETAILS:
        yield Remark("The tables count the other algorithms' wins too.")


def _sentences(standings: list[Standing], sampled: str) -> Iterator[Remark]:
    lead, *others = standings
    yield Remark(lead.opening)
    for name in lead.order:
        if lead.wins_of(name):
            yield Remark(f"On {lead.indicator.name}, {_victories(lead, name, MOST_DETAILS)}.")
    if tied := [outcome for outcome in lead.outcomes if outcome.verdict == "tie"]:
        yield Remark(
            f"On {lead.indicator.name}, no difference was shown for "
            f"{pairs_text(tied, len(lead.outcomes))}. That does not prove that there is none. "
            + needed_sentences(tied, sampled)
        )
    differing = [its for its in others if any(o.is_significant for o in its.outcomes)]
    yield from (Remark(_in_brief(standing)) for standing in differing)
    tested = [its for its in others if any(o.verdict == "tie" for o in its.outcomes)]
    if level := [its.indicator.name for its in tested if its not in differing]:
        yield Remark(f"No pair was shown to differ on {listed(level, 'or')}.")
    if shapes := [s.indicator.name for s in (lead, *differing) if s.indicator.is_of_shape]:
        yield Remark(f"A dominated front can win on {listed(shapes)}: it is a matter of shape.")


def _in_brief(standing: Standing) -> str:
    differing = sum(outcome.is_significant for outcome in standing.outcomes)
    name = next(name for name in standing.order if standing.wins_of(name))
    text = f"{standing.opening} {_victories(standing, name, 1)}."
    if len(standing.outcomes) > 1:
        verb = "differs" if differing == 1 else "differ"
        text += f" Of {len(standing.outcomes)} pairs, {differing} {verb}."
    return text


def _victories(standing: Standing, name: str, most_details: int) -> str:
    won = standing.wins_of(name)
    if len(won) <= most_details:
        return f"{name} is better than " + listed([f"{its.behind} ({its.evidence})" for its in won])
    gaps = sorted(outcome.gap for outcome in won)
    span = " to ".join(dict.fromkeys(distinctly([gap], 3)[0] for gap in (gaps[0], gaps[-1])))
    whom, beaten = listed([outcome.behind for outcome in won]), {its.behind for its in won}
    rest = [other for other in standing.order if other != name and other not in beaten]
    if len(won) > max(MOST_DETAILS, 2 * len(rest)):
        whom = f"all others but {listed(rest)}" if rest else f"all {len(won)} others"
    return (
        f"{name} is better than {whom} (by {span} in the median; "
        f"adjusted p at most {p_text(max(outcome.p for outcome in won))})"
    )


def baseline_findings(results: Results, problems: list[str]) -> Iterator[Remark]:
    record, lead = results.record, results.indicators[0]
    sign = 1 if lead.higher_is_better else -1
    rows = [sign * results.scores[problem].medians(lead.name) for problem in problems]
    for baseline in record.baselines:
        place = record.algorithms.index(baseline)
        met = [row for row in rows if not math.isnan(row[place])]
        ahead = {
            name: count
            for index, name in enumerate(record.algorithms)
            if name in record.contenders and (count := sum(row[index] > row[place] for row in met))
        }
        if not met:
            continue
        who = listed([name + f" (on {n})" * (len(problems) > 1) for name, n in ahead.items()])
        own = f"Over {counted(len(met), 'problem')}, its {lead.name}"
        if len(problems) == 1:
            own = f"Its {lead.name} of {distinctly([sign * met[0][place]], 4, [1])[0]}"
        median = f"the median of {who}" if ahead else "no algorithm's median"
        yield Remark(f"{baseline} is a baseline, and is not tested. {own} is bettered by {median}.")
