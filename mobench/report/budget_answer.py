"""Would another budget give another winner? It claims no change that the tests do not show."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from mobench.report.budget_words import budgets_text
from mobench.report.page import Remark
from mobench.report.rounding import counted, listed, some
from mobench.results.across_budgets import AcrossBudgets, Verdicts, across_budgets
from mobench.results.frames import Results

Pair = tuple[int, int]

_MOST_NAMED = 3


def budget_answer(results: Results) -> list[Remark]:
    """Nothing for a study of one budget."""
    if len(results.budgets) < 2:
        return []
    ranked = across_budgets(results)
    told = [*_sentences(ranked[0]), *_other_indicators(ranked)] if ranked else []
    rest = f"Findings and tables that name no budget are those at {results.record.budget}."
    return [Remark(" ".join([*told, rest]))]


def _sentences(across: AcrossBudgets) -> Iterator[str]:
    leaders = across.leaders
    if unranked := [budget for budget in across.overall if budget not in leaders]:
        yield f"There are no ranks at {budgets_text(unranked)}."
    if len(leaders) < 2:
        return
    if across.steady_leaders:
        yield from _same_leader(across, across.steady_leaders)
        told = []
    else:
        told = _rivals(across)
        yield _change(across)
        yield from _evidence(across, told)
    if turned := [pair for pair in _reversals(across.verdicts) if pair not in told]:
        names = across.results.record.algorithms
        pairs = some([f"{names[i]} against {names[j]}" for i, j in turned], _MOST_NAMED)
        but = "Among other pairs, the" if told else "The"
        yield f"{but} tests' verdict reverses with the budget for {pairs}."


def _other_indicators(ranked: list[AcrossBudgets]) -> Iterator[str]:
    lead, *others = ranked
    changing = [its.indicator for its in others if not its.steady_leaders]
    if lead.steady_leaders and (names := [its.name for its in changing if not its.is_of_shape]):
        yield f"On {listed(names)}, the best {_measure(lead)} does change hands."


def _same_leader(across: AcrossBudgets, steady: list[int]) -> Iterator[str]:
    leaders, on = across.leaders, f"on {across.indicator.name}"
    everywhere = "both budgets" if len(leaders) == 2 else f"all {len(leaders)} budgets"
    if len(steady) == len(across.places):
        yield f"No budget has a leader: {on}, all have the same {_measure(across)} at {everywhere}."
        return
    verb = "has" if all(len(its) == 1 for its in leaders.values()) else "has or shares"
    yield (
        f"The leader is the same at {everywhere}: {on}, {_names(across, steady)} "
        f"{verb if len(steady) == 1 else 'share'} the best {_measure(across)}."
    )
    if len(steady) == 1:
        yield _clear_lead(across, steady[0])


def _clear_lead(across: AcrossBudgets, leader: int) -> str:
    record, budgets = across.results.record, list(across.leaders)
    rivals = [place for place in across.places if place != leader]
    whom = "all others" if len(rivals) > 1 else record.algorithms[rivals[0]]
    met = {at: {across.verdicts[at].get((leader, its)) for its in rivals} for at in budgets}
    if clear := [budget for budget in budgets if met[budget] == {"better"}]:
        where = "each" if clear == budgets else f"{budgets_text(clear)} only"
        return f"The tests show it to be better than {whom} at {where}."
    if all(None in its for its in met.values()):
        return f"It is tested only against {record.control}."
    if all(its == {"undecided"} for its in met.values()):
        return f"The {_units(across)} are too few for a test to confirm that."
    return f"At none was it shown to be better than {whom}."


def _change(across: AcrossBudgets) -> str:
    led: dict[tuple[int, ...], list[str]] = {}
    for budget, places in across.leaders.items():
        led.setdefault(tuple(places), []).append(budget)
    parts = [f"to {_names(across, who)} at {budgets_text(where)}" for who, where in led.items()]
    pause = ", " if len(parts) == 2 else "; "
    return (
        f"The leader changes with the budget: on {across.indicator.name}, the best "
        f"{_measure(across)} goes {pause.join(parts[:-1])}{pause}and {parts[-1]}."
    )


def _rivals(across: AcrossBudgets) -> list[Pair]:
    """The pairs of which each leads at some budget without the other."""
    groups = list(across.leaders.values())
    return [
        (i, j)
        for i, j in combinations(sorted({place for its in groups for place in its}), 2)
        if {(True, False), (False, True)} <= {(i in its, j in its) for its in groups}
    ]


def _evidence(across: AcrossBudgets, rivals: list[Pair]) -> Iterator[str]:
    """A lead at one budget and none at another is no reversal: that takes a verdict each way."""
    verdicts, names = across.verdicts, across.results.record.algorithms
    if shown := [pair for pair in _reversals(verdicts) if pair in rivals]:
        texts = [_both_ways(verdicts, pair, names) for pair in shown[:_MOST_NAMED]]
        rest = len(shown) - len(texts)
        more = f"; and likewise for {counted(rest, 'more pair')}" * bool(rest)
        yield f"The tests show a reversal: {'; '.join(texts)}{more}."
        if len(shown) < len(rivals):
            yield "They show none between the other leaders."
        return
    met = {its.get(pair) for its in verdicts.values() for pair in rivals} - {None}
    if not met:
        yield f"Only pairs with {across.results.record.control} are tested, and these are not."
    elif met == {"undecided"}:
        yield f"The {_units(across)} are too few for a test to confirm that."
    else:
        yield "The tests show no reversal between them, so the change may be chance."
    yield from _problem_by_problem(across, rivals)


def _problem_by_problem(across: AcrossBudgets, rivals: list[Pair]) -> Iterator[str]:
    problems = list(across.results.scores)
    if len(problems) > 1:
        found = [its for its in problems if {*rivals} & {*_reversals(across.verdicts_on(its))}]
        if found:
            where = listed(found) if len(found) <= 2 else f"{len(found)} of the {len(problems)}"
            yield f"Problem by problem, the tests show a reversal between leaders on {where}."


def _reversals(verdicts: dict[str, Verdicts]) -> list[Pair]:
    won = {
        pair for its in verdicts.values() for pair, verdict in its.items() if verdict == "better"
    }
    return sorted((i, j) for i, j in won if i < j and (j, i) in won)


def _both_ways(verdicts: dict[str, Verdicts], pair: Pair, names: Sequence[str]) -> str:
    better, worse = (
        budgets_text([budget for budget, its in verdicts.items() if its.get(pair) == verdict])
        for verdict in ("better", "worse")
    )
    return f"{names[pair[0]]} is better than {names[pair[1]]} at {better}, and worse at {worse}"


def _names(across: AcrossBudgets, places: Sequence[int]) -> str:
    return some([across.results.record.algorithms[place] for place in places], _MOST_NAMED)


def _measure(across: AcrossBudgets) -> str:
    return "mean rank" if len(across.results.scores) > 1 else "median"


def _units(across: AcrossBudgets) -> str:
    return "problems" if len(across.results.scores) > 1 else "runs"
