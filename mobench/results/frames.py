"""A study's results as DataFrames."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from functools import cached_property
from itertools import permutations, product
from typing import Self

import numpy as np
import pandas as pd

from mobench.results import descriptive_statistics
from mobench.results.across_problems import Overall
from mobench.results.budgets import AskedBudget, named_budget, of_all_budgets, of_last_budget
from mobench.results.catalogue import STAND_IN, VOLUMES, Indicator, OwnIndicators, chosen_indicators
from mobench.results.scored import as_scored
from mobench.results.scoring import ProblemScores, score_problem
from mobench.results.tuning import trials_frame, tuning_frame
from mobench.results.yardstick import natural_signs
from mobench.statistics.across import CONTEST_COLUMNS
from mobench.statistics.rank_tests import a12_magnitude
from mobench.statistics.verdicts import Comparison, compare
from mobench.store.failed_evaluations import failed_in
from mobench.store.records import RunRecord, StudyRecord

_PROVENANCE = (
    "cpu_seconds ended code compiled parameters "
    "platform python mobench pymoo numba numpy scipy traceback"
)
# Hypervolume gives up the lead where it is 0 for this share of the runs, on this share of problems.
_MANY_RUNS, _MANY_PROBLEMS = 0.25, 0.25


class Results:
    """Everything that follows from a study's record, each part computed when first asked for.

    Rows stand in the study's order, whatever the order in which the runs ended. With several
    budgets, the DataFrames hold them all, under a `budget` column, and the rest is of the last.
    """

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
        records = (*self.record.other_budgets, replace(self.record, other_budgets=()))
        parts = [type(self)(record, self._own) for record in records]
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

    @cached_property
    @of_all_budgets
    def runs(self) -> pd.DataFrame:
        """One row a run, failed or not. An imported run has no seed, evaluations or seconds.

        `failed_evaluations` is empty where they were not counted.
        """
        runs = [run for runs in self._runs_by_problem.values() for run in runs]
        rows = [
            (
                *(run.problem, run.algorithm, run.run, run.seed),
                "ok" if run.error is None else "failed",
                *(run.evaluations, run.seconds, run.error or ""),
            )
            for run in runs
        ]
        frame = _frame(rows, "problem algorithm run seed status evaluations seconds error")
        if any(imported := [run.imported is not None for run in runs]):
            frame = frame.astype({"seed": "UInt64", "evaluations": "Int64"})
            frame.loc[imported, ["seed", "evaluations", "seconds"]] = None
        return frame.assign(failed_evaluations=pd.array([*map(failed_in, runs)], dtype="Int64"))

    @cached_property
    @of_all_budgets
    def provenance(self) -> pd.DataFrame:
        """One row a run: what made it, where, and any traceback."""
        runs = [run for runs in self._runs_by_problem.values() for run in runs]
        keys = self.runs[["problem", "algorithm", "run", "seed", "seconds"]]
        facts = pd.DataFrame([run.provenance for run in runs], columns=_PROVENANCE.split())
        return keys.join(facts.assign(traceback=[r.provenance.get("traceback", "") for r in runs]))

    @cached_property
    @of_all_budgets
    def fronts(self) -> pd.DataFrame:
        """One row a point, in natural signs; NaN where a problem has fewer objectives."""
        problems = {problem.label: problem for problem in self.record.problems}
        runs = [run for runs in self._runs_by_problem.values() for run in runs]
        runs = [run for run in runs if run.error is None and len(run.front)]
        sizes = np.array([len(run.front) for run in runs], dtype=np.intp)
        width = max((len(problem.objectives) for problem in problems.values()), default=0)
        points = np.full((sizes.sum(), width), np.nan)
        for run, end in zip(runs, np.cumsum(sizes), strict=True):
            front = natural_signs(problems[run.problem], run.front)
            points[end - len(front) : end, : front.shape[1]] = front

        keys = _frame([(r.problem, r.algorithm, r.run) for r in runs], "problem algorithm run")
        frame = keys.loc[keys.index.repeat(sizes)].reset_index(drop=True)
        for number, column in enumerate(points.T, start=1):
            frame[f"f{number}"] = column
        frame["solution"] = [text for r in runs for text in r.solutions or [""] * len(r.front)]
        return frame

    @cached_property
    @of_all_budgets
    def metrics(self) -> pd.DataFrame:
        """One row an indicator, for each run that did not fail."""
        rows = [
            (label, run.algorithm, run.run, indicator.name, value)
            for label, scores in self.scores.items()
            for index, run in enumerate(scores.runs)
            for indicator in self.chosen
            if not math.isnan(value := scores.values[indicator.name][index])
        ]
        return _frame(rows, "problem algorithm run indicator value")

    @cached_property
    @of_all_budgets
    def summary(self) -> pd.DataFrame:
        """One row a problem, indicator and algorithm, with the median's bootstrap interval."""
        rows = [
            (
                label,
                indicator.name,
                algorithm,
                *descriptive_statistics.summary(sample, self.record.alpha),
            )
            for label, scores in self.scores.items()
            for indicator in self.chosen
            for algorithm, sample in zip(
                scores.algorithms, scores.samples(indicator.name), strict=True
            )
            if len(sample)
        ]
        return _frame(rows, "problem indicator algorithm runs median iqr ci_low ci_high mean std")

    @cached_property
    @of_all_budgets
    def best(self) -> pd.DataFrame:
        """One row a problem and algorithm: its fronts' mean size, and how often it had the best."""
        rows = [
            (label, *row)
            for label, scores in self.scores.items()
            if scores.has_fronts
            for row in descriptive_statistics.best_fronts(scores)
        ]
        return _frame(rows, "problem algorithm mean_solutions rounds times_best times_dominant")

    @cached_property
    @of_all_budgets
    def coverage(self) -> pd.DataFrame:
        """Mean C(algorithm, other), for each ordered pair in which both have a run to compare."""
        rows = [
            (label, algorithm, other, value)
            for label, scores in self.scores.items()
            for algorithm, other in permutations(self.record.algorithms, 2)
            if scores.has_fronts and (value := scores.mean_coverage(algorithm, other)) is not None
        ]
        return _frame(rows, "problem algorithm other value")

    @cached_property
    @of_all_budgets
    def tests(self) -> pd.DataFrame:
        """One row an unordered pair of algorithms, for each problem and indicator.

        `runs_needed` is about how many of each would show a difference that was not shown.
        """
        names = self.record.algorithms
        rows = [
            (
                *(problem, indicator, names[pair.first], names[pair.second]),
                *(pair.p_omnibus, pair.p_value, pair.p_adjusted, pair.a12, pair.verdict),
                pair.runs_needed,
            )
            for problem, indicator, pairs in self._chosen_comparisons()
            for pair in pairs
        ]
        columns = "problem indicator algorithm other p_omnibus p_value p_adjusted a12 verdict"
        return _frame(rows, f"{columns} runs_needed").astype({"runs_needed": "Int64"})

    @cached_property
    @of_all_budgets
    def effects(self) -> pd.DataFrame:
        """The rows of `tests`, with the difference of the medians and the size of A12 in a word."""
        gaps = [
            gap
            for problem, indicator, pairs in self._chosen_comparisons()
            for gap in descriptive_statistics.median_gaps(
                self.scores[problem].medians(indicator), pairs
            )
        ]
        return self.tests[["problem", "indicator", "algorithm", "other", "a12"]].assign(
            magnitude=[a12_magnitude(value) for value in self.tests.a12], median_difference=gaps
        )

    @cached_property
    @of_all_budgets
    def ranks(self) -> pd.DataFrame:
        """Mean ranks of per-problem medians, 1 the best. An algorithm whose runs failed is last.

        `resampled` says what the bootstrap interval draws again: "problems" or "runs".
        """
        names = self.record.algorithms
        rows = [
            (name, names[place], rank, *overall.rank_intervals[place], overall.resampled or "")
            for name, overall in self._chosen_overall()
            for place, rank in overall.ranks.items()
        ]
        return _frame(rows, "indicator algorithm mean_rank ci_low ci_high resampled")

    @cached_property
    @of_all_budgets
    def friedman(self) -> pd.DataFrame:
        """One row an indicator, if there are several problems and more than two algorithms."""
        rows = [
            (name, *its.problem_ranks.shape, *astuple(its.friedman), its.critical_difference)
            for name, its in self._chosen_overall()
            if its.friedman is not None
        ]
        columns = "indicator problems algorithms chi2 p_chi2 f p_f p_value exact"
        return _frame(rows, f"{columns} critical_difference")

    @cached_property
    @of_all_budgets
    def across(self) -> pd.DataFrame:
        """One row an indicator and pair, or the control and another, if problems are several."""
        names, rows = self.record.algorithms, []
        for name, overall in self._chosen_overall():
            won = self.significant_wins(name)
            for pair in overall.contests:
                i, j, *outcome, needed = astuple(pair)
                rows.append((name, names[i], names[j], *outcome, won[i, j], won[j, i], needed))
        columns = " ".join([*CONTEST_COLUMNS[:-1], "significant_wins significant_losses"])
        frame = _frame(rows, f"indicator {columns} problems_needed")
        return frame.astype({"problems_needed": "Int64"})

    @cached_property
    @of_all_budgets
    def tuning(self) -> pd.DataFrame:
        """One row a tested algorithm, tuned or not: the effort, the settings as JSON, the gain."""
        return tuning_frame(self.record)

    @cached_property
    @of_all_budgets
    def trials(self) -> pd.DataFrame:
        """One row a setting that tuning tried. An algorithm's trial 0 is its defaults."""
        return trials_frame(self.record)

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

    def _chosen_comparisons(self) -> Iterator[tuple[str, str, list[Comparison]]]:
        for problem, its in product(self.scores, self.chosen):
            yield problem, its.name, self.comparisons[problem, its.name]

    def _chosen_overall(self) -> Iterator[tuple[str, Overall]]:
        return ((its.name, self.overall[its.name]) for its in self.chosen)

    @cached_property
    def _runs_by_problem(self) -> dict[str, list[RunRecord]]:
        return _by_problem(self.record, self.record.runs)


def _by_problem(record: StudyRecord, runs: Iterable[RunRecord]) -> dict[str, list[RunRecord]]:
    place = {algorithm: index for index, algorithm in enumerate(record.algorithms)}
    grouped: dict[str, list[RunRecord]] = {problem.label: [] for problem in record.problems}
    for run in sorted(runs, key=lambda run: (place[run.algorithm], run.run)):
        grouped[run.problem].append(run)
    return grouped


def _frame(rows: object, columns: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns.split())
