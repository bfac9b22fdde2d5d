"""The methods paragraph: all that a reader needs to judge the numbers, or to repeat them."""

from collections import Counter
from collections.abc import Iterator
from importlib.metadata import version

from mobench.indicators.utility import WEIGHTS
from mobench.report.anytime import target_sentences
from mobench.report.budget_words import budget_methods
from mobench.report.page import Remark
from mobench.report.rounding import counted, listed
from mobench.report.scale import reference_point_text, reference_sentences, scaling_rule, scored_set
from mobench.report.tuning_sentences import tuning_methods
from mobench.report.volumes import NO_VOLUME, estimate_sentence, lacks
from mobench.results.across_problems import LEAST_PROBLEMS
from mobench.results.catalogue import VOLUMES, chosen_indicators
from mobench.results.frames import Results
from mobench.results.target_curves import TargetCurves
from mobench.statistics import rank_tests, signed_ranks
from mobench.statistics.power import POWER
from mobench.statistics.summaries import RESAMPLES
from mobench.store.failed_evaluations import failure_counts
from mobench.store.notes import unrepeatable
from mobench.store.records import RunRecord, StudyRecord

_SEARCH = {
    "mobench": "mobench",
    "pymoo": "pymoo",
    "numba": "numba",
    "numpy": "NumPy",
    "scipy": "SciPy",
    "python": "Python",
}
_SCORING = {"mobench": "mobench", "moocore": "moocore", "numpy": "NumPy", "scipy": "SciPy"}


def methods(results: Results) -> list[Remark]:
    parts = (_design, tuning_methods, _scoring, _tests, _versions)
    return [Remark(text) for part in parts if (text := " ".join(part(results)))]


def _design(results: Results) -> Iterator[str]:
    record = results.record
    runs = [run for run in record.runs if run.algorithm not in record.baselines]
    sizes = sorted(set(Counter((run.problem, run.algorithm) for run in runs).values())) or [0]
    span = f"{sizes[0]} to " * (len(sizes) > 1) + counted(sizes[-1], "run")
    yield (
        f"The study has {counted(len(record.contenders), 'algorithm')} "
        f"({listed(record.contenders)}) and {counted(len(record.problems), 'problem')}, with "
        f"{span} of each algorithm on each problem."
    )
    if any(run.imported is None for run in runs):
        yield from budget_methods(results)
        yield f"Its result is {scored_set(record)}."
        yield from _seeds(record, [run for run in runs if run.imported is None])
        if record.scored == "population":
            yield "An algorithm with no population has its archive thinned to its rivals' size."
    if record.front_size is not None:
        yield (
            f"A front of more than {counted(record.front_size, 'point')} is thinned to that size, "
            "by keeping its ends and then always the point farthest from those kept."
        )
    if failure_counts(record):
        yield "An evaluation that gives NaN or an infinite objective is spent, and enters no front."
    imported = {run.algorithm for run in runs if run.imported}
    if names := [name for name in record.algorithms if name in imported]:
        who = "All runs" if len(names) == len(record.contenders) else f"The runs of {listed(names)}"
        yield f"{who} were imported: their budgets, seeds and archives are not known to mobench."
    if record.baselines:
        role = "They are in no test, rank or other run's score"
        if record.scaling == "all":
            role = (
                "They count in the scaling and in a pooled reference front, but in no test, rank "
                "or run's coverage"
            )
        yield f"Baselines ({listed(record.baselines)}) have one front a problem. {role}."


def _seeds(record: StudyRecord, runs: list[RunRecord]) -> Iterator[str]:
    if all(run.provenance.get("unrepeatable") for run in runs):
        yield "provenance.csv has the parameters."
    else:
        seed = "" if record.seed is None else f" ({record.seed})"
        yield (
            f"Its seed derives from the study's seed{seed}, the problem, the algorithm's label "
            "and the run's number. runs.csv has the seeds, and provenance.csv the parameters."
        )
    yield from unrepeatable(record)
    if record.evaluations is None or any("overrun" in run.provenance for run in runs):
        yield (
            "A run with a time budget cannot be repeated from its seed, as its course depends on "
            "the machine's speed and load."
        )


def _scoring(results: Results) -> Iterator[str]:
    record, scores = results.record, results.scores.values()
    yield f"The indicators are {listed([indicator.name for indicator in results.indicators])}."
    if record.reported:
        yield "Their values are as imported, with the other tool's scaling and reference point."
        return
    yield from _definitions(results)
    ratio = "; hypervolume_ratio always scales by the reference front"
    differs = record.scaling != "reference" or any(its.problem.bounds is not None for its in scores)
    yield (
        f"On each problem, objectives are {scaling_rule(record)}"
        f"{ratio * (differs and 'hypervolume_ratio' in results.overall)}."
    )
    if "hypervolume" in results.overall or (not differs and "hypervolume_ratio" in results.overall):
        yield f"The hypervolume's reference point is {reference_point_text(record)}."
    yield from reference_sentences(results)
    if outliers := sum(len(its.outliers) for its in scores):
        yield f"The reference fronts leave out {counted(outliers, 'outlying point')} in all."
    yield "Each problem's scaling table has its bounds and reference point in its own units."
    if any(lacks(its, chosen.name) for its in scores for chosen in chosen_indicators(record)):
        yield f"{NO_VOLUME}."
    if text := estimate_sentence(scores, [name for name in VOLUMES if name in results.overall]):
        yield f"Where an exact value would take too long, {text}"
    if traced := TargetCurves(record, list(scores)).problems:
        yield from target_sentences(traced)
    yield "Failed runs are left out, and an empty front has the worst score."


def _definitions(results: Results) -> Iterator[str]:
    """Of the indicators that other tools define otherwise, or not at all."""
    names = [indicator.name for indicator in results.indicators]
    if means := [name for name in names if name in ("igd", "igd_plus", "gd", "gd_plus")]:
        yield f"For {listed(means)}, the nearest distances are averaged by their plain mean."
    if "r2" in names:
        yield (
            "r2 is the mean weighted Tchebycheff distance from the reference front's ideal point, "
            f"over all weights for two objectives, and over {WEIGHTS:,} fixed ones for more."
        )
    for own in (indicator for indicator in results.indicators if indicator.is_own):
        yield f"The study defines {own.name} itself ({own.direction})."


def _tests(results: Results) -> Iterator[str]:
    record = results.record
    yield (
        f"Medians have {100 * (1 - record.alpha):g}% percentile bootstrap intervals "
        f"({RESAMPLES:,} resamples, seed 0)."
    )
    if len(record.contenders) < 2:
        return
    yield (
        f"Tests are two-sided, at alpha = {record.alpha:g}. On each problem, every pair of "
        "algorithms meets in the Mann-Whitney test (exact while the product of the sample sizes "
        f"is at most {rank_tests.EXACT_LIMIT}), with Holm's correction within the problem and "
        "indicator. The effect size is Vargha and Delaney's A12: small from 0.56, medium from "
        "0.64 and large from 0.71."
    )
    if len(record.problems) > 1:
        pairs = "every pair" if record.control is None else f"{record.control} with each other one"
        yield (
            f"Across problems, on the per-problem medians, Wilcoxon's signed-rank test compares "
            f"{pairs} (zeros split; exact up to {signed_ranks.EXACT_LIMIT} problems), with Holm's "
            "correction within the indicator. The Bayesian signed-rank test of Benavoli et al. "
            f"(2017) has a region of practical equivalence of {record.rope:g} either way, a prior "
            f"of weight 0.5 at zero, and {signed_ranks.DRAWS:,} draws from seed 0."
        )
    if any(overall.friedman for overall in results.overall.values()):
        yield (
            "Mean ranks are tested as in Demšar (2006): by Friedman's test in Iman and Davenport's "
            "form, or exactly for a small table, and by Nemenyi's critical difference."
        )
    yield from _rank_intervals(results)
    yield (
        "Where no difference was shown, the runs or problems that would show one are from "
        f"Noether's (1987) formulas, corrected for ties, for {POWER:.0%} power at the level that "
        "Holm's correction left for the pair."
    )
    yield "Nothing corrects for looking at several indicators, or at the problems one by one."


def _rank_intervals(results: Results) -> Iterator[str]:
    resampled = {overall.resampled for overall in results.overall.values()}
    if "problems" in resampled:
        yield (
            "Intervals of mean ranks are from a Bayesian bootstrap of the problems, with half an "
            f"imaginary problem at each end of the ranks ({RESAMPLES:,} draws, seed 0)."
        )
    if "runs" in resampled:
        yield (
            f"On fewer than {LEAST_PROBLEMS} problems, intervals of mean ranks are from a "
            f"bootstrap of each problem's runs ({RESAMPLES:,} resamples, seeded by the labels)."
        )


def _versions(results: Results) -> Iterator[str]:
    runs = [run for part in results.budgets.values() for run in part.record.runs]

    def used(key: str) -> str:
        found = {str(run.provenance[key]) for run in runs if key in run.provenance}
        return " or ".join(sorted(found))

    if libraries := [f"{name} {used(key)}" for key, name in _SEARCH.items() if used(key)]:
        yield f"The runs used {listed(libraries)}, on {used('platform') or 'an unknown platform'}."
    scoring = [f"{name} {version(key)}" for key, name in _SCORING.items()]
    yield f"The scores and tests come from {listed(scoring)}."
