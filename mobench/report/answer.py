"""The two or three sentences that open a report. They name no winner that the tests do not show."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from mobench.report.findings import needed_problems, needed_runs, no_contest
from mobench.report.page import Remark
from mobench.report.rounding import counted, listed, some
from mobench.report.standings import Standing, across_problems, on_problem
from mobench.results.catalogue import Indicator
from mobench.results.frames import Results

Win = tuple[str | None, str, str]
"""The problem, or None across them; the winner; and the loser."""

_MOST_NAMED = 4


def answer(results: Results) -> Remark:
    if reason := no_contest(results, list(results.scores)):
        return reason
    told = _on_one(results) if len(results.scores) == 1 else _on_many(results)
    return Remark(" ".join(told))


def _on_one(results: Results) -> Iterator[str]:
    (problem,), lead = results.scores, results.indicators[0]
    standing = on_problem(results, problem, lead)
    subject = standing.order[0]
    if _is_undecided(standing):
        needed = needed_runs(len(standing.outcomes), results.record.alpha)
        yield f"The runs are too few to show a difference: that takes {needed} of each algorithm."
        yield standing.opening
    elif not _wins(results, lead, problem):
        yield f"No algorithm was shown to be better than another on {problem}."
        yield standing.opening
    else:
        yield standing.opening
        yield _fortunes(standing, subject)
    yield from _other_indicators(results, _claimed(results, standing, subject, problem), [problem])


def _on_many(results: Results) -> Iterator[str]:
    record, lead = results.record, results.indicators[0]
    standing, problems = across_problems(results, lead, omnibus=False), list(results.scores)
    subject = standing.order[0] if record.control is None else record.control
    whole = all(pair.problems == len(problems) for pair in results.overall[lead.name].contests)
    where = f"cross the {len(problems)} problems" if whole else "cross the problems with values"
    if _wins(results, lead, None):
        yield standing.opening
        yield f"A{where}, {_fortunes(standing, subject, inside=True)}"
        yield from _other_indicators(results, _claimed(results, standing, subject, None), [None])
        return
    opening = standing.opening.removesuffix(".")
    if _is_undecided(standing):
        needed = needed_problems(len(standing.outcomes), record.alpha)
        yield f"{opening}, but an overall verdict takes at least {needed} problems with results."
    else:
        control = "it" if record.control == standing.order[0] else record.control
        whom = "" if control is None else f" from {control}"
        yield f"{opening}, but no difference{whom} was shown a{where}."
    text, claimed = _problem_by_problem(results, lead)
    yield text
    yield from _other_indicators(results, claimed, [None, *problems])


def _is_undecided(standing: Standing) -> bool:
    return all(outcome.verdict == "undecided" for outcome in standing.outcomes)


def _fortunes(standing: Standing, name: str, *, inside: bool = False) -> str:
    """How one algorithm fared against each of the others, as a sentence or `inside` one."""
    met: dict[str, list[str]] = {"better": [], "worse": [], "tie": [], "undecided": []}
    for outcome in standing.outcomes:
        if name == outcome.ahead:
            met[outcome.verdict].append(outcome.behind)
        elif name == outcome.behind:
            met["worse" if outcome.is_significant else outcome.verdict].append(outcome.ahead)
    others = sum(map(len, met.values()))
    whom = {
        verdict: f"all {others} others" if len(names) == others > 2 else some(names, _MOST_NAMED)
        for verdict, names in met.items()
        if names
    }
    shown = [
        f"{verdict} than {whom[verdict]}" for verdict in ("better", "worse") if verdict in whom
    ]
    clauses = [f"is {', and '.join(shown)}"] if shown else []
    if "tie" in whom:
        clauses.append(f"was not shown to differ from {whom['tie']}")
    if "undecided" in whom:
        clauses.append(f"has too few results for a verdict against {whom['undecided']}")
    text = f"{name} {clauses[0]}" + "".join(f"; it {clause}" for clause in clauses[1:])
    if shown:
        return f"{'the' if inside else 'The'} tests show that {text}."
    if won := [its for its in standing.outcomes if its.is_significant]:
        text += f", though {won[0].ahead} is better than {won[0].behind}"
    return f"{text}."


def _problem_by_problem(results: Results, lead: Indicator) -> tuple[str, set[Win]]:
    """The sentence, and the wins that it tells of."""
    names, problems = results.record.contenders, list(results.scores)
    won = {problem: _wins(results, lead, problem) for problem in problems}
    swept: dict[str, list[str]] = {}
    for problem, wins in won.items():
        for name in names:
            if sum(winner == name for _, winner, _ in wins) == len(names) - 1:
                swept.setdefault(name, []).append(problem)
    if swept:
        ranked = sorted(swept, key=lambda name: -len(swept[name]))
        rivals = "all others" if len(names) > 2 else next(n for n in names if n != ranked[0])
        first, *rest = (_where(swept[name], problems) for name in ranked)
        text = f"Problem by problem, {ranked[0]} is significantly better than {rivals} on {first}"
        if rest:
            also = [f"{name} on {its}" for name, its in zip(ranked[1:], rest, strict=True)]
            turned = f"the reverse holds on {rest[0]}"
            text += (
                f"; {turned}"
                if len(names) == 2
                else f"; the clear winner is {some(also, _MOST_NAMED)}"
            )
        told = {win for name in swept for its in swept[name] for win in won[its] if win[1] == name}
        return f"{text}.", told
    if any(won.values()):
        return _commonest_wins(names, won)
    pairs = (pair for problem in problems for pair in results.comparisons[problem, lead.name])
    if all(pair.verdict == "undecided" for pair in pairs):
        return "On each problem by itself, the runs are too few for a verdict.", set()
    return "No difference was shown on any problem by itself.", set()


def _commonest_wins(names: Sequence[str], won: dict[str, set[Win]]) -> tuple[str, set[Win]]:
    """Of the pair that differs on most problems, and of any that win on the same ones."""
    places = {
        (winner, loser): [
            problem for problem, wins in won.items() if (problem, winner, loser) in wins
        ]
        for winner, loser in permutations(names, 2)
    }
    (_, loser), problems = max(places.items(), key=lambda item: len(item[1]))
    winners = [name for name in names if places.get((name, loser)) == problems]
    verb = "is" if len(winners) == 1 else "are"
    text = (
        f"Problem by problem, {some(winners, _MOST_NAMED)} {verb} significantly better than "
        f"{loser} on {_where(problems, list(won))}, but no algorithm was shown to be better "
        "than all others on any."
    )
    return text, {(problem, winner, loser) for problem in problems for winner in winners}


def _where(chosen: list[str], problems: list[str]) -> str:
    if len(chosen) == len(problems):
        return "both" if len(problems) == 2 else f"all {len(problems)}"
    return listed(chosen) if len(chosen) <= 2 else counted(len(chosen), "problem")


def _wins(results: Results, indicator: Indicator, problem: str | None) -> set[Win]:
    names = results.record.algorithms
    if problem is None:
        pairs = [(p.first, p.second, p.verdict) for p in results.overall[indicator.name].contests]
    else:
        pairs = [
            (p.first, p.second, p.verdict) for p in results.comparisons[problem, indicator.name]
        ]
    return {
        (problem, names[i], names[j]) if verdict == "better" else (problem, names[j], names[i])
        for i, j, verdict in pairs
        if verdict in ("better", "worse")
    }


def _claimed(results: Results, standing: Standing, name: str, problem: str | None) -> set[Win]:
    """The wins that `_fortunes` tells of."""
    own = {win for win in _wins(results, standing.indicator, problem) if name in win[1:]}
    first = [(problem, o.ahead, o.behind) for o in standing.outcomes if o.is_significant][:1]
    return own or set(first)


def _other_indicators(
    results: Results, claimed: set[Win], scopes: Sequence[str | None]
) -> Iterator[str]:
    found = {
        indicator.name: set[Win]().union(*(_wins(results, indicator, scope) for scope in scopes))
        for indicator in results.indicators[1:]
    }
    if not claimed:
        if differing := [name for name, wins in found.items() if wins]:
            yield f"Some pairs do differ on {listed(differing)}."
        return
    same = [name for name, wins in found.items() if claimed <= wins]
    rest = [name for name in found if name not in same]
    these, not_all = ("this verdict", "not") if len(claimed) == 1 else ("these verdicts", "not all")
    if same:
        but = f", but {not_all} on {listed(rest, 'or')}" * bool(rest)
        verb = "is" if len(claimed) == 1 else "are"
        yield f"{these.capitalize()} {verb} also shown on {listed(same)}{but}."
    elif rest:
        yield f"No other indicator shows {'all ' * (len(claimed) > 1)}{these}."
