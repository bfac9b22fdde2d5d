"""What undermines a study's answer, and so stands beside it."""

from collections import Counter
from collections.abc import Iterator

from mobench.report.budget_words import in_all_budgets
from mobench.report.page import Remark
from mobench.report.rounding import counted, listed, some
from mobench.report.scale import outlier_text
from mobench.report.standings import Standing, across_problems, on_problem, pairs_text
from mobench.report.volumes import volume_cautions
from mobench.results.frames import Results
from mobench.results.yardstick import flattened

# How the notes begin that say the runs are incomplete, or were no fair contest.
_GRAVE_NOTES = (
    *("The study is unfinished", "Made by older code", "Stopped before the budget"),
    *("This time budget pits", "Overran the time budget", "Failed evaluations"),
)
_MOST_PROBLEMS, _MOST_POINTS = 3, 3


@in_all_budgets
def cautions(results: Results) -> list[Remark]:
    notes = [note for note in results.record.notes if note.startswith(_GRAVE_NOTES)]
    texts = [*notes, *_lost_runs(results), *volume_cautions(results), *_outliers(results)]
    texts += [
        *_flattened(results),
        *_inherited_scale(results),
        *_units(results),
        *_reversals(results),
    ]
    return [Remark(text, warning=True) for text in texts]


@in_all_budgets
def other_notes(results: Results) -> list[Remark]:
    return [Remark(note) for note in results.record.notes if not note.startswith(_GRAVE_NOTES)]


def _lost_runs(results: Results) -> Iterator[str]:
    record = results.record
    if failed := [run.algorithm for run in record.runs if run.error is not None]:
        whose = _whose(failed, record.algorithms)
        yield (
            f"{len(failed):,} of {counted(len(record.runs), 'run')} failed ({whose}). They are "
            "left out, which flatters an algorithm that fails when the search goes badly."
        )
    scored = (run for its in results.scores.values() if its.has_fronts for run in its.runs)
    if empty := [run.algorithm for run in scored if not len(run.front)]:
        text = f"An empty front has the worst score, as in {counted(len(empty), 'run')}"
        yield f"{text} ({_whose(empty, record.algorithms)})."


def _whose(owners: list[str], names: tuple[str, ...]) -> str:
    counts = Counter(owners)
    return listed([f"{counts[name]:,} of {name}" for name in names if name in counts])


def _outliers(results: Results) -> Iterator[str]:
    affected = [label for label, scores in results.scores.items() if len(scores.outliers)]
    for label in affected[:_MOST_PROBLEMS]:
        yield f"On {label}, {outlier_text(results.scores[label], _MOST_POINTS)}"
    if rest := affected[_MOST_PROBLEMS:]:
        yield f"Such points are left out on {some(rest, _MOST_PROBLEMS)} too; see their sections."


def _flattened(results: Results) -> Iterator[str]:
    scaled = (its for its in results.scores.values() if its.problem.bounds is None and not its.raw)
    found = [
        f"{its.problem.objectives[place]} on {its.problem.label}"
        for its in scaled
        if not its.reference_is_given and (place := flattened(its.reference)) is not None
    ]
    if found:
        yield (
            f"Most of the pooled front lies within a thousandth of the range of {some(found, 4)}, "
            "so the scores all but ignore that objective. If its large values are penalties, give "
            "the problem bounds, or return NaN in their place."
        )


def _inherited_scale(results: Results) -> Iterator[str]:
    record = results.record
    if record.scaling_is_inherited and not record.reported:
        step = 'set scaling = "reference" in the study and run it with --keep, which repeats no run'
        if record.is_comparison:
            step = "repeat mobench compare with --scaling reference"
        yield (
            'This folder keeps scaling = "all", the rule under which it was made: the worst point '
            "of any run sets the scale, and can decide a verdict. To scale by the reference "
            f'front, {step}. Naming "all" keeps the rule and ends this warning.'
        )


def _units(results: Results) -> Iterator[str]:
    overall = results.overall[results.indicators[0].name]
    if overall.units_warning and any(pair.verdict != "undecided" for pair in overall.contests):
        yield overall.units_warning


def _reversals(results: Results) -> Iterator[str]:
    lead, *others = _standings(results)
    won = {(outcome.ahead, outcome.behind) for outcome in lead.outcomes if outcome.is_significant}
    turning: dict[str, list[str]] = {}
    for other in others:
        turned = [o for o in other.outcomes if o.is_significant and (o.behind, o.ahead) in won]
        if turned and not other.indicator.is_of_shape and not lead.indicator.is_of_shape:
            pairs = pairs_text(turned, len(other.outcomes))
            turning.setdefault(pairs, []).append(other.indicator.name)
    for pairs, names in turning.items():
        verb = "reverses" if len(names) == 1 else "reverse"
        yield f"{listed(names)} {verb} the verdict of {lead.indicator.name} for {pairs}."


def _standings(results: Results) -> list[Standing]:
    if len(results.scores) == 1:
        return [on_problem(results, next(iter(results.scores)), its) for its in results.indicators]
    return [across_problems(results, indicator) for indicator in results.indicators]
