"""A contest's page: some of a study's algorithms, by the measures of Baesler et al. (2008)."""

from dataclasses import replace

from mobench.report.page import Cell, Page, Remark, Table
from mobench.report.rounding import distinctly
from mobench.report.volumes import best_rule
from mobench.results.descriptive_statistics import best_fronts
from mobench.results.frames import Results
from mobench.results.scoring import ProblemScores
from mobench.store.records import ContestRecord, StudyRecord

_MEASURES = ("non-dominated, mean", "times best", "times dominant", "hypervolume_ratio")


def contest_results(record: StudyRecord, contest: ContestRecord) -> Results:
    """As if the study had these algorithms alone, so that no other moves the scaling."""
    names = contest.algorithms
    runs = tuple(run for run in record.runs if run.algorithm in names)
    baselines = tuple(name for name in record.baselines if name in names)
    alone = replace(record, algorithms=names, runs=runs, baselines=baselines, control=None)
    return Results(replace(alone, indicators=("hypervolume_ratio",), other_budgets=()))


def contest_page(record: StudyRecord, contest: ContestRecord, results: Results) -> Page:
    common, names = _short_names(contest.algorithms)
    owners = map(record.algorithms.index, contest.algorithms)
    header = [Cell(common), *(Cell(name, owner=i) for name, i in zip(names, owners, strict=True))]
    tables = [
        Table(f"{contest.title}: {label}", header, _rows(scores), [])
        for label, scores in results.scores.items()
    ]
    legend = (
        "Runs of the same number compete, among these columns alone. The best has "
        f"{best_rule(results.scores.values())}, with ties shared; a dominant front dominates all "
        "the others. "
        + "A baseline has one front, which competes every time. " * bool(results.record.baselines)
        + "hypervolume_ratio is the median. These tables describe; the problems' pages test."
    )
    tables[-1] = replace(tables[-1], legend=[Remark(legend)])
    remarks = [f"Budget of a run: {record.budget_text}.", *record.notes]
    return Page(f"{record.name}: {contest.title}", [*map(Remark, remarks)], tables)


def _short_names(labels: tuple[str, ...]) -> tuple[str, list[str]]:
    """The first word, if all labels share it as a grid's do, and what is left of each."""
    parts = [label.partition(" ") for label in labels]
    if all(first == parts[0][0] and rest for first, _, rest in parts):
        return parts[0][0], [rest for _, _, rest in parts]
    return "", list(labels)


def _rows(scores: ProblemScores) -> list[list[Cell]]:
    found = {name: rest for name, *rest in best_fronts(scores)}
    columns: list[tuple[str, ...]] = []
    for name, ratio in zip(scores.algorithms, scores.medians("hypervolume_ratio"), strict=True):
        if name in found:
            size, rounds, best, dominant = found[name]
            tallies = (f"{round(best, 2):g} of {rounds}", f"{dominant} of {rounds}")
            median = distinctly([ratio], 3, [1])[0] if scores.has_volume else "no value"
            columns.append((f"{size:.1f}", *tallies, median))
        else:
            columns.append(("no runs",) * len(_MEASURES))
    return [
        [Cell(measure), *map(Cell, values)]
        for measure, *values in zip(_MEASURES, *columns, strict=True)
    ]
