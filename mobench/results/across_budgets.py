"""One indicator at each of a study's budgets. Each budget is ranked and tested by itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from mobench.results.across_problems import Overall
from mobench.results.catalogue import Indicator
from mobench.results.frames import Results
from mobench.statistics.across import Contest
from mobench.statistics.verdicts import Comparison, Verdict

Verdicts = dict[tuple[int, int], Verdict]
"""By the positions of two algorithms, in either order: how the first fares against the second."""

_TURNED: dict[Verdict, Verdict] = {"better": "worse", "worse": "better"}


@dataclass(frozen=True, eq=False)
class AcrossBudgets:
    results: Results
    indicator: Indicator

    @cached_property
    def overall(self) -> dict[str, Overall]:
        """By budget."""
        return {
            budget: part.overall.get(self.indicator.name)
            or Overall(part.record, list(part.scores.values()), self.indicator)
            for budget, part in self.results.budgets.items()
        }

    @cached_property
    def places(self) -> list[int]:
        """The positions of the algorithms that have a rank at some budget."""
        return sorted({place for its in self.overall.values() for place in its.ranks})

    @cached_property
    def leaders(self) -> dict[str, list[int]]:
        """By budget, if it has ranks: the positions of those with the best mean rank."""
        return {
            budget: [place for place, rank in its.ranks.items() if rank == min(its.ranks.values())]
            for budget, its in self.overall.items()
            if len(its.ranks) > 1
        }

    @property
    def steady_leaders(self) -> list[int]:
        """Those who have or share the lead at every budget that has ranks."""
        return sorted(set.intersection(*map(set, self.leaders.values())))

    @cached_property
    def verdicts(self) -> dict[str, Verdicts]:
        """By budget: those of the tests across problems, or of a lone problem's."""
        first, *others = self.results.scores
        return self.verdicts_on(None if others else first)

    def verdicts_on(self, problem: str | None) -> dict[str, Verdicts]:
        """By budget: those of one problem's tests, or of the tests across problems."""
        found: dict[str, Verdicts] = {budget: {} for budget in self.overall}
        for budget, part in self.results.budgets.items():
            pairs: Sequence[Contest | Comparison] = (
                self.overall[budget].contests
                if problem is None
                else part.compared(problem, self.indicator)
            )
            for pair in pairs:
                found[budget][pair.first, pair.second] = pair.verdict
                found[budget][pair.second, pair.first] = _TURNED.get(pair.verdict, pair.verdict)
        return found


def across_budgets(results: Results) -> list[AcrossBudgets]:
    """For each indicator that ranks several algorithms at some budget, if budgets are several.

    The first leads. It is the stand-in for a hypervolume that is blind at any of the budgets.
    """
    parts = list(results.budgets.values())
    if len(parts) < 2:
        return []
    stand_ins = [part.indicators[0] for part in parts if part.displaced]
    indicators = dict.fromkeys([*stand_ins[-1:], *results.indicators])
    measured = (
        AcrossBudgets(results, indicator)
        for indicator in indicators
        if all(indicator.name in its.values for part in parts for its in part.scores.values())
    )
    return [its for its in measured if its.leaders]
