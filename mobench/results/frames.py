"""A study's results as DataFrames."""

import math
from collections.abc import Iterator
from dataclasses import astuple
from functools import cached_property
from itertools import permutations, product

import numpy as np
import pandas as pd

from mobench.results import descriptive_statistics
from mobench.results.across_problems import Overall
from mobench.results.budgets import of_all_budgets
from mobench.results.scored_study import ScoredStudy
from mobench.results.tuning import trials_frame, tuning_frame
from mobench.results.yardstick import natural_signs
from mobench.statistics.across import CONTEST_COLUMNS
from mobench.statistics.rank_tests import a12_magnitude
from mobench.statistics.verdicts import Comparison
from mobench.store.failed_evaluations import failed_in

_PROVENANCE = (
    "cpu_seconds ended code compiled parameters "
    "platform python mobench pymoo numba numpy scipy traceback"
)


class Results(ScoredStudy):
    """Everything that follows from a study's record, each part computed when first asked for.

    Rows stand in the study's order, whatever the order in which the runs ended. With several
    budgets, the DataFrames hold them all, under a `budget` column, and the rest is of the last.
    """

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

    def _chosen_comparisons(self) -> Iterator[tuple[str, str, list[Comparison]]]:
        for problem, its in product(self.scores, self.chosen):
            yield problem, its.name, self.comparisons[problem, its.name]

    def _chosen_overall(self) -> Iterator[tuple[str, Overall]]:
        return ((its.name, self.overall[its.name]) for its in self.chosen)


def _frame(rows: object, columns: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns.split())
