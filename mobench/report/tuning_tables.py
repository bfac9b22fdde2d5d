"""The tables of tuning: the effort and the gain, and the ranges and what was chosen in them."""

from collections.abc import Iterator

from mobench.report.labels import algorithm_cells
from mobench.report.page import Cell, Page, Remark, Table
from mobench.report.remarks import last_line
from mobench.report.rounding import counted, distinctly, some
from mobench.report.settings_text import range_text, setting_text
from mobench.report.tuning_sentences import tuning_answer, tuning_cautions, tunings
from mobench.results.frames import Results
from mobench.results.tuning import gain_interval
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
    header = [
        *(Cell(""), Cell("training runs"), Cell("settings tried"), Cell("score", ("defaults",))),
        *(Cell("score", ("chosen",)), Cell("gain"), Cell("W/T/L")),
    ]
    cells = {its.label: [*_effort(its), *_gain(its, record.alpha)] for its in tuning.algorithms}
    nothing = [Cell("not tuned", tone="worse"), *[Cell("-")] * (len(header) - 2)]
    rows = [[names[name], *cells.get(name, nothing)] for name in record.contenders]
    title = f"Effort and gain of tuning at {tuning.budget}"
    legend = [*map(Remark, _legend(record, tuning)), *_failures(tuning)]
    return Table(title, header, rows, legend, dense=True)


def _effort(tuned: TunedAlgorithm) -> list[Cell]:
    spent = (counted(tuned.evaluations, "evaluation"), f"{tuned.seconds:,.1f} seconds")
    fates = (f"{tuned.dropped:,} dropped early", *[f"{tuned.failed:,} failed"] * bool(tuned.failed))
    return [Cell(f"{tuned.runs:,}", spent), Cell(f"{len(tuned.trials):,}", fates)]


def _gain(tuned: TunedAlgorithm, alpha: float) -> list[Cell]:
    pair = (tuned.default_score, tuned.chosen_score)
    texts = iter(distinctly([its for its in pair if its is not None], 4))
    scores = [Cell("no score" if its is None else next(texts)) for its in pair]
    if tuned.kept_defaults or tuned.gain is None:
        return [
            *scores,
            Cell("defaults kept" if tuned.kept_defaults else "not measured"),
            Cell("-"),
        ]
    gain = Cell(_signed(tuned.gain), ("no interval",))
    if interval := gain_interval(tuned, alpha):
        low, high = interval
        tone = "better" if low > 0 else "worse" if high < 0 else ""
        gain = Cell(gain.text, (f"{_signed(low)} to {_signed(high)}",), tone=tone)
    ties = tuned.pairs - tuned.wins - tuned.losses
    return [*scores, gain, Cell(f"{tuned.wins}/{ties}/{tuned.losses}")]


def _signed(value: float) -> str:
    return "+" * (value > 0) + distinctly([value], 3)[0]


def _legend(record: StudyRecord, tuning: TuningRecord) -> Iterator[str]:
    yield f"Trained on {some(tuning.problems, _MOST_PROBLEMS)}. {tuning.scoring}"
    yield (
        "The defaults and the chosen setting met in pairs of runs, each pair with one training "
        "problem and a fresh seed that had no part in the choice. The scores are their means, and "
        f"the gain is the difference, with Student's {100 * (1 - record.alpha):g}% interval. W/T/L "
        "counts the pairs that the chosen setting won, tied and lost. These runs count in the "
        "effort. The gain on other problems may be smaller."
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
    header = [*map(Cell, ("algorithm", "parameter", "range", "default", "chosen"))]
    rows = [
        [
            *(names[tuned.label], Cell(name), Cell(range_text(its))),
            *(Cell(setting_text(values.get(name))) for values in (tuned.defaults, tuned.chosen)),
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
