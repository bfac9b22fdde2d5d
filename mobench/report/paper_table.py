"""The table that papers print: one indicator, a row a problem and a column an algorithm."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mobench.report.budget_words import at_budget
from mobench.report.cells import SPREADS, in_one_notation, value_cells
from mobench.report.file_names import table_label
from mobench.report.indicator_table import algorithm_header
from mobench.report.labels import printed_name
from mobench.report.page import Cell, PaperTable, Remark
from mobench.report.rounding import counted, listed
from mobench.report.scale import caption_sentences
from mobench.report.tuning_sentences import tuning_caption
from mobench.report.volumes import error_text
from mobench.results.across_problems import Overall
from mobench.results.catalogue import Indicator
from mobench.results.frames import Results

SIGNS = {"better": "+", "worse": "-", "tie": "=", "undecided": "?"}
_TURNED = {"better": "worse", "worse": "better"}


@dataclass(frozen=True)
class Layout:
    """What a table shows. With no `control`, the first algorithm that is tested stands in."""

    results: Results
    indicator: Indicator
    statistic: str
    control: str | None

    @property
    def against(self) -> str | None:
        contenders = self.results.record.contenders
        if len(contenders) < 2:
            return None
        return contenders[0] if self.control is None else self.control

    def verdicts(self, problem: str) -> dict[int, str]:
        """By position: how each algorithm fares against the control, where both have values."""
        if self.against is None:
            return {}
        control = self.results.record.algorithms.index(self.against)
        samples = self.results.scores[problem].samples(self.indicator.name)
        found: dict[int, str] = {}
        for pair in self.results.comparisons[problem, self.indicator.name]:
            if pair.second == control:
                found[pair.first] = pair.verdict
            elif pair.first == control:
                found[pair.second] = _TURNED.get(pair.verdict, pair.verdict)
        return {i: its for i, its in found.items() if len(samples[i]) and len(samples[control])}


def study_table(results: Results, indicator: Indicator) -> PaperTable:
    """As the study asks for it."""
    record = results.record
    return paper_table(Layout(results, indicator, record.statistic, record.control))


def paper_table(layout: Layout) -> PaperTable:
    results, indicator, statistic = layout.results, layout.indicator, layout.statistic
    values = in_one_notation([_cells(layout, problem) for problem in results.scores])
    rows = [[Cell(problem), *row] for problem, row in zip(results.scores, values, strict=True)]
    undecided = any(cell.tone == "undecided" for row in rows for cell in row)
    closing = [_totals(layout, rows, undecided)] if layout.against is not None else []
    overall = results.overall[indicator.name]
    if statistic == "median" and len(rows) > 1 and len(overall.ranks) > 1:
        places = range(len(results.record.algorithms))
        closing.append([Cell("mean rank"), *(rank_cell(overall, place) for place in places)])
    where = at_budget(results)
    return PaperTable(
        title=f"{statistic.capitalize()}s of {indicator.name} ({indicator.direction}){where}",
        header=_header(layout),
        rows=[*rows, *closing],
        legend=[Remark(" ".join(_caption(layout, undecided, in_print=False)))],
        caption=" ".join(_caption(layout, undecided, in_print=True)),
        label=table_label(
            results.record, indicator.name, statistic, layout.control, results.which_budget
        ),
        dense=True,
        closing=len(closing),
    )


def rank_cell(overall: Overall, place: int) -> Cell:
    if place not in overall.ranks:
        return Cell("")
    rank, ranks = overall.ranks[place], overall.ranks.values()
    return Cell(f"{rank:.2f}", best=rank == min(ranks) < max(ranks))


def _header(layout: Layout) -> list[Cell]:
    corner, *cells = algorithm_header(layout.results.record)
    return [
        replace(corner, text="problem"),
        *(
            replace(cell, details=(*cell.details, *["control"] * (cell.text == layout.against)))
            for cell in cells
        ),
    ]


def _cells(layout: Layout, problem: str) -> list[Cell]:
    cells = value_cells(layout.results.scores[problem], layout.indicator, layout.statistic)
    for place, verdict in layout.verdicts(problem).items():
        cells[place] = replace(cells[place], tone=verdict, after=SIGNS[verdict])
    return cells


def _totals(layout: Layout, rows: list[list[Cell]], undecided: bool) -> list[Cell]:
    record, signs = layout.results.record, list(SIGNS.values())[: 3 + undecided]
    totals = [Cell("/".join(signs))]
    for column, name in enumerate(record.algorithms, start=1):
        counts = Counter(row[column].after for row in rows)
        tested = name in record.contenders and name != layout.against
        totals.append(Cell("/".join(str(counts[sign]) for sign in signs) * tested))
    return totals


def _caption(layout: Layout, undecided: bool, *, in_print: bool) -> Iterator[str]:
    results, indicator, statistic = layout.results, layout.indicator, layout.statistic
    record = results.record
    name = printed_name(indicator.name) if in_print else indicator.name
    yield (
        f"{statistic.capitalize()} ({SPREADS[statistic]}) of {name} over {_runs(layout)}"
        f"{at_budget(results)}; {indicator.direction}."
    )
    yield from caption_sentences(results, indicator)
    yield from tuning_caption(record)
    if error := error_text(results.scores.values(), indicator.name):
        yield f"It is estimated {error}, and no sign rests on a difference within that error."
    if layout.against is not None:
        yield f"The best {statistic} of a row is {'in bold' if in_print else 'marked *'}."
        yield from _key(layout, undecided, "\N{MINUS SIGN}" if in_print else "-")
    if failed := sum(len(scores.failures) for scores in results.scores.values()):
        yield f"The table leaves out {counted(failed, 'failed run')}."
    if record.baselines:
        yield f"Baselines ({listed(record.baselines)}) have one front, and are not tested."


def _key(layout: Layout, undecided: bool, minus: str) -> Iterator[str]:
    record = layout.results.record
    role = "the first algorithm" if layout.control is None else "the control"
    pairs = len(record.contenders) > 2
    yield (
        f"Against {layout.against}, {role}, a column's algorithm is significantly better (+), "
        f"significantly worse ({minus}) or not shown to differ (=), by the two-sided Mann-Whitney "
        f"test at the {record.alpha:g} level"
        + " with Holm's correction over all pairs on the problem" * pairs
        + "."
    )
    if undecided:
        yield "A question mark means that the runs are too few for any verdict."


def _runs(layout: Layout) -> str:
    record = layout.results.record
    sizes = {
        len(sample)
        for scores in layout.results.scores.values()
        for name, sample in zip(
            record.algorithms, scores.samples(layout.indicator.name), strict=True
        )
        if name in record.contenders and len(sample)
    } or {0}
    return f"{min(sizes)} to " * (len(sizes) > 1) + counted(max(sizes), "run")
