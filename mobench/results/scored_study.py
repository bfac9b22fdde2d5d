"""A study's scores and tests, from which its DataFrames and its report are made."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Self

from mobench.results.across_problems import Overall
from mobench.results.budgets import AskedBudget, named_budget, of_last_budget
from mobench.results.catalogue import STAND_IN, VOLUMES, Indicator, OwnIndicators, chosen_indicators
from mobench.results.scored import as_scored
from mobench.results.scoring import ProblemScores, score_problem
from mobench.statistics.verdicts import Comparison, compare
from mobench.store.records import RunRecord, StudyRecord, each_budget

# Hypervolume gives up the lead where it is 0 for this share of the runs, on this share of problems.
_MANY_RUNS, _MANY_PROBLEMS = 0.25, 0.25


class ScoredStudy:
    """Each part is computed when first asked for. With several budgets, it is of the last."""

    def __init__(self, record: StudyRecord, own: OwnIndicators | None = None) -> None:
        """Without the user's `own` indicators, their stored values stand."""
        self.record, self._own = as_scored(record), own or {}
        self._beside: tuple[StudyRecord, ...] = ()

    def __repr__(self) -> str:
        runs = sum(len(its.record.runs) for its in self.budgets.values())
        return f"<Results of {self.record.name!r}: {runs} runs>"

    @property
    def budgets(self) -> dict[str, Self]:
        """Each budget's results alone, by its words, such as "50,000 evaluations"."""
        return self._parts or {self.record.budget: self}

    def at(self, budget: AskedBudget) -> Self:
        """One budget's results: `at(50_000)` for evaluations, or `at({"seconds": 1})`.

        Raises:
            InputError: if the study has no such budget.
        """
        return self.budgets[named_budget(budget, list(self.budgets))]

    @property
    def which_budget(self) -> str | None:
        """The budget of `scores`, if the study has others from which it must be told."""
        return self.record.budget if self.record.other_budgets or self._beside else None

    @cached_property
    def _parts(self) -> dict[str, Self]:
        if not self.record.other_budgets:
            return {}
        parts = [type(self)(record, self._own) for record in each_budget(self.record)]
        for part in parts:
            part._beside = tuple(other.record for other in parts if other is not part)
        return {part.record.budget: part for part in parts}

    @cached_property
    def chosen(self) -> tuple[Indicator, ...]:
        """Those in the DataFrames: the study's, less any that cannot be had."""
        # An own indicator's values are stored when the runs have ended.
        absent = (
            self.record.own_indicators.keys() - self._own.keys() - self.record.own_values.keys()
        )
        chosen = tuple(its for its in chosen_indicators(self.record) if its.name not in absent) or (
            STAND_IN,
        )
        if all(scores.has_fronts and not scores.has_volume for scores in self.scores.values()):
            return tuple(its for its in chosen if its.name not in VOLUMES) or (STAND_IN,)
        return chosen

    @cached_property
    def indicators(self) -> tuple[Indicator, ...]:
        """Those in the report. The first leads the findings, and may be a stand-in."""
        if self.displaced is None:
            return self.chosen
        lead = next((its for its in self.chosen if its.is_a_distance), STAND_IN)
        return lead, *(its for its in self.chosen if its != lead)

    @cached_property
    def displaced(self) -> Indicator | None:
        """The first chosen indicator, if it is a hypervolume that cannot tell the runs apart."""
        first = chosen_indicators(self.record)[0]
        if first.name not in VOLUMES or self.record.scaling == "all" or self.record.reported:
            return None
        shares = [scores.share_without(first.name) for scores in self.scores.values()]
        blind = sum(share >= _MANY_RUNS for share in shares)
        return first if blind and blind >= _MANY_PROBLEMS * len(shares) else None

    @property
    def own_values(self) -> dict[str, dict[str, float]]:
        """As `StudyRecord` keeps them: of one budget."""
        return {
            name: {
                run.key: value
                for scores in self.scores.values()
                for run, value in zip(scores.runs, scores.values[name].tolist(), strict=True)
            }
            for name in self.record.own_indicators
        }

    def significant_wins(self, indicator: str) -> Counter[tuple[int, int]]:
        """By the positions of winner and loser: on how many problems `tests` says so."""
        return Counter(
            (pair.first, pair.second) if pair.verdict == "better" else (pair.second, pair.first)
            for problem in self.scores
            for pair in self.comparisons[problem, indicator]
            if pair.verdict in ("better", "worse")
        )

    @cached_property
    @of_last_budget
    def scores(self) -> dict[str, ProblemScores]:
        """By problem: what the report draws on. Unlike the DataFrames, its form may change."""
        runs = self._runs_by_problem
        beside = _by_problem(self.record, (run for its in self._beside for run in its.runs))
        return {
            its.label: score_problem(
                self.record, its, runs[its.label], self._own, beside[its.label]
            )
            for its in self.record.problems
        }

    @cached_property
    @of_last_budget
    def comparisons(self) -> dict[tuple[str, str], list[Comparison]]:
        """By problem and indicator: what the report draws on. Its form, too, may change."""
        return {
            (label, indicator.name): self.compared(label, indicator)
            for label, indicator in product(self.scores, self.indicators)
        }

    def compared(self, problem: str, indicator: Indicator) -> list[Comparison]:
        """Every pair of tested algorithms, also on an indicator that is scored but not reported."""
        places = [self.record.algorithms.index(name) for name in self.record.contenders]
        scores = self.scores[problem]
        samples = [scores.samples(indicator.name)[place] for place in places]
        bounds = scores.errors(indicator.name)
        errors = bounds and [bounds[place] for place in places]
        return [
            replace(pair, first=places[pair.first], second=places[pair.second])
            for pair in compare(samples, indicator.higher_is_better, self.record.alpha, errors)
        ]

    @cached_property
    @of_last_budget
    def overall(self) -> dict[str, Overall]:
        """By indicator: what the report draws on. Its form, too, may change."""
        scores = list(self.scores.values())
        return {its.name: Overall(self.record, scores, its) for its in self.indicators}

    @cached_property
    def _runs_by_problem(self) -> dict[str, list[RunRecord]]:
        return _by_problem(self.record, self.record.runs)


def _by_problem(record: StudyRecord, runs: Iterable[RunRecord]) -> dict[str, list[RunRecord]]:
    place = {algorithm: index for index, algorithm in enumerate(record.algorithms)}
    grouped: dict[str, list[RunRecord]] = {problem.label: [] for problem in record.problems}
    for run in sorted(runs, key=lambda run: (place[run.algorithm], run.run)):
        grouped[run.problem].append(run)
    return grouped
