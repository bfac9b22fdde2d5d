"""The tables of tuning: the effort and the gain, and the ranges and what was chosen in them."""

from collections.abc import Iterator

from mobench.report.labels import algorithm_cells
from mobench.report.page import Cell, Page, Remark, Table
from mobench.report.remarks import last_line
from mobench.report.rounding import counted, distinctly, some
from mobench.report.settings_text import range_text, setting_text
from mobench.report.tuning_sentences import tuning_answer, tuning_cautions, tunings
from mobench.results.frames import Results
from mobench.results.tuning import gain_interval, gain_verdict, least_pairs
from mobench.store.records import StudyRecord
from mobench.store.tuning import TunedAlgorithm, TuningRecord

_MOST_PROBLEMS = 12


def tuning_page(results: Results) -> Page | None:
    made = [tuning for tuning, _ in tunings(results)]
    tables = [table for tuning in made for table in tuning_tables(results.record, tuning)]
    remarks = [*tuning_answer(results), *tuning_cautions(results)]
    return Page(f"{results.record.name}: tuning", remarks, tables) if tables else None


def tuning_tables(record: StudyRecord, tuning: TuningRecord) -> list[Table]:
    if not tuning.algorithms:
        return []
    names = dict(zip(record.algorithms, algorithm_cells(record.algorithms), strict=True))
    return [_gains(record, tuning, names), _settings(tuning, names)]


def _gains(record: StudyRecord, tuning: TuningRecord, names: dict[str, Cell]) -> Table:
    header = [*map(Cell, ("", "gain", "score", "training runs", "settings"))]
    cells = {its.label: [*_gain(its, record.alpha), *_effort(its)] for its in tuning.algorithms}
    nothing = [Cell("not tuned", tone="worse"), *[Cell("-")] * (len(header) - 2)]
    rows = [[names[name], *cells.get(name, nothing)] for name in record.contenders]
    title = f"Effort and gain of tuning at {tuning.budget}"
    legend = [*map(Remark, _legend(record, tuning)), *_failures(tuning)]
    return Table(title, header, rows, legend, dense=True)


def _effort(tuned: TunedAlgorithm) -> list[Cell]:
    spent = (counted(tuned.evaluations, "evaluation"), f"{tuned.seconds:,.1f} seconds")
    fates = (f"{tuned.dropped:,} dropped", *[f"{tuned.failed:,} failed"] * bool(tuned.failed))
    return [Cell(f"{tuned.runs:,}", spent), Cell(f"{len(tuned.trials):,} tried", fates)]


def _gain(tuned: TunedAlgorithm, alpha: float) -> list[Cell]:
    pair = (tuned.chosen_score, tuned.default_score)
    texts = iter(distinctly([its for its in pair if its is not None], 4))
    chosen, before = ("no score" if its is None else next(texts) for its in pair)
    if tuned.kept_defaults:
        return [Cell("defaults kept"), Cell(chosen)]
    score = Cell(chosen, (f"from {before}",))
    if tuned.gain is None:
        return [Cell("not measured"), score]
    interval = " to ".join(map(_signed, gain_interval(tuned, alpha) or ())) or "no interval"
    tally = f"W/T/L {tuned.wins}/{tuned.pairs - tuned.wins - tuned.losses}/{tuned.losses}"
    return [Cell(_signed(tuned.gain), (interval, tally), tone=gain_verdict(tuned, alpha)), score]


def _signed(value: float) -> str:
    return "+" * (value > 0) + distinctly([value], 3)[0]


def _legend(record: StudyRecord, tuning: TuningRecord) -> Iterator[str]:
    yield f"Trained on {some(tuning.problems, _MOST_PROBLEMS)}. {tuning.scoring}"
    yield (
        "The chosen setting and the defaults met in pairs of runs, each pair with one training "
        "problem and a fresh seed that had no part in the choice. The score is the chosen "
        "setting's mean, from that of the defaults, and the gain is the difference, with Student's "
        f"{100 * (1 - record.alpha):g}% interval. W/T/L counts the pairs that the chosen setting "
        "won, tied and lost. These runs count in the effort. On other problems the gain may be "
        "smaller."
    )
    if any(0 < its.pairs < least_pairs(record.alpha) for its in tuning.algorithms):
        yield (
            f"On fewer than {least_pairs(record.alpha)} pairs an interval is rough, and shows no "
            "gain. More tuning runs give more pairs."
        )


def _failures(tuning: TuningRecord) -> Iterator[Remark]:
    for tuned in tuning.algorithms:
        if failed := [trial for trial in tuned.trials if trial.error is not None]:
            first = "the defaults" if failed[0].number == 0 else f"trial {failed[0].number}"
            yield Remark(
                f"{len(failed):,} of the {counted(len(tuned.trials), 'setting')} of {tuned.label} "
                f"failed or were refused; trials.csv has the errors. The first was {first}: "
                f"{last_line(failed[0].error)}"
            )


def _settings(tuning: TuningRecord, names: dict[str, Cell]) -> Table:
    header = [*map(Cell, ("algorithm", "parameter", "chosen", "default", "range"))]
    rows = [
        [
            *(names[tuned.label], Cell(name)),
            *(Cell(setting_text(values.get(name))) for values in (tuned.chosen, tuned.defaults)),
            Cell(range_text(its)),
        ]
        for tuned in tuning.algorithms
        for name, its in tuned.ranges.items()
    ]
    legend = (
        "A default is what the algorithm would have had without tuning. The study's runs have the "
        "chosen values. tuning.csv has all their digits, and trials.csv every setting that was "
        "tried."
    )
    return Table(f"Settings tuned at {tuning.budget}", header, rows, [Remark(legend)], keys=2)
