"""What the report says of tuning: who was tuned and how, and what makes the comparison unfair."""

from collections.abc import Iterator

from mobench.report.budget_words import budgets_text, in_all_budgets
from mobench.report.page import Remark
from mobench.report.rounding import counted, listed, some
from mobench.report.settings_text import setting_text
from mobench.results.frames import Results
from mobench.results.tuning import gain_verdict, tuned_algorithms
from mobench.store.records import StudyRecord
from mobench.store.tuning import TunedAlgorithm, TuningRecord

_MOST_NAMED = 6
_MOST_VALUES = 24
"""Of the chosen settings in the methods. More are read better in their table."""
_FORTUNES = {
    "better": "fresh training runs show a gain over the defaults",
    "worse": "fresh training runs show a loss against the defaults",
    "tie": "no gain over the defaults was shown",
    "undecided": "the fresh training runs are too few to show a gain",
    "kept": "the defaults were kept",
    "failed": "the defaults failed in training",
    "vain": "no new setting could be run",
}


def tunings(results: Results) -> list[tuple[TuningRecord, list[str]]]:
    """Each tuning that was made, and the budgets whose runs have its settings."""
    found: list[tuple[TuningRecord, list[str]]] = []
    for budget, part in results.budgets.items():
        if found and found[-1][0] == part.record.tuning:
            found[-1][1].append(budget)
        elif part.record.tuning is not None:
            found.append((part.record.tuning, [budget]))
    return found


def tuning_answer(results: Results) -> list[Remark]:
    """For the opening. Nothing if no algorithm was tuned."""
    if not (made := tunings(results)) or not made[-1][0].algorithms:
        return []
    tuning, record = made[-1][0], results.record
    names = [its.label for its in tuning.algorithms]
    others = [name for name in record.contenders if name not in names]
    if len(names) == len(record.contenders) > 1:
        who = "Both algorithms were" if len(names) == 2 else f"All {len(names)} algorithms were"
    elif len(others) < _MOST_NAMED < len(names):
        who = f"All but {listed(others)} were"
    else:
        who = f"{some(names, _MOST_NAMED)} {'was' if len(names) == 1 else 'were'}"
    outcome = _outcome(tuning, record.alpha)
    outcome = (
        f"At {tuning.budget}, {outcome}" if len(made) > 1 else outcome[0].upper() + outcome[1:]
    )
    problems = counted(len(tuning.problems), "training problem")
    return [
        Remark(f"{who} tuned{_when(results)}, with {_effort(results)} on {problems}. {outcome}.")
    ]


def _when(results: Results) -> str:
    """What follows "tuned"."""
    made, budgets = tunings(results), list(results.budgets)
    if len(made) > 1:
        served = [budget for _, its in made for budget in its]
        return " anew at each budget" if served == budgets else f" at {budgets_text(served)}"
    budget = made[0][0].budget
    return "" if budgets == [budget] else f"{' once,' * (len(budgets) > 1)} at {budget}"


def _effort(results: Results) -> str:
    made = [tuning for tuning, _ in tunings(results)]
    spent = sorted({its.runs for tuning in made for its in tuning.algorithms})
    each = " each" * (len(made[-1].algorithms) > 1)
    return f"{spent[0]:,} to " * (len(spent) > 1) + counted(spent[-1], "run") + each


def _outcome(tuning: TuningRecord, alpha: float) -> str:
    groups: dict[str, list[str]] = {fortune: [] for fortune in _FORTUNES}
    for its in tuning.algorithms:
        groups[_fortune(its, alpha)].append(its.label)
    return "; ".join(
        f"{_FORTUNES[fortune]} for {some(names, _MOST_NAMED)}"
        for fortune, names in groups.items()
        if names
    )


def _fortune(tuned: TunedAlgorithm, alpha: float) -> str:
    if tuned.trials[0].error is not None:
        return "failed"
    if tuned.was_in_vain:
        return "vain"
    return "kept" if tuned.kept_defaults else gain_verdict(tuned, alpha)


@in_all_budgets
def tuning_cautions(results: Results) -> list[Remark]:
    return [Remark(text, warning=True) for text in _unfairness(results.record)]


def _unfairness(record: StudyRecord) -> Iterator[str]:
    if record.tuning is None or not record.tuning.algorithms:
        return
    made, imported = untuned(record)
    if made:
        yield (
            f"Not tuned: {listed(made)}. As other algorithms were, the comparison may be unfair "
            f"to {'it' if len(made) == 1 else 'them'}."
        )
    if vain := [its.label for its in record.tuning.algorithms if its.was_in_vain]:
        yield (
            f"In effect not tuned: {listed(vain)}. Every new setting failed or was refused; "
            "trials.csv has the errors."
        )
    if hampered := [its.label for its in record.tuning.algorithms if _is_hampered(its)]:
        yield (
            f"Most settings of {listed(hampered)} failed or were refused, so the tuning may be "
            "unequal; trials.csv has the errors."
        )
    if imported:
        yield (
            f"Not tuned by this study: {listed(imported)}. How the settings of imported runs were "
            "chosen is not known."
        )
    if shared := record.tuning.test_problems:
        yield f"{_overlap(shared)}, so the results there may flatter the tuned algorithms."


def _is_hampered(tuned: TunedAlgorithm) -> bool:
    return 2 * tuned.failed > len(tuned.trials) and not tuned.was_in_vain


def untuned(record: StudyRecord) -> tuple[list[str], list[str]]:
    """Of the tested algorithms: those that the study ran, and those whose runs were imported."""
    tuned, imported = tuned_algorithms(record), {r.algorithm for r in record.runs if r.imported}
    names = [name for name in record.contenders if name not in tuned]
    return [its for its in names if its not in imported], [its for its in names if its in imported]


def _overlap(shared: tuple[str, ...]) -> str:
    if len(shared) == 1:
        return f"The test problem {shared[0]} was also a training problem"
    return f"The test problems {listed(shared)} were also training problems"


def tuning_caption(record: StudyRecord) -> Iterator[str]:
    """For a paper's table, which is read without the report."""
    if not (tuning := record.tuning) or not tuning.algorithms:
        return
    tuned = {its.label for its in tuning.algorithms if not its.was_in_vain}
    if not tuned:
        return
    others = [name for name in record.contenders if name not in tuned]
    but = f" but {some(others, _MOST_NAMED)}" * bool(others)
    yield f"The study tuned each tested algorithm{but}, with {counted(tuning.runs, 'run')}."
    if tuning.test_problems:
        yield f"{_overlap(tuning.test_problems)}."


def tuning_methods(results: Results) -> Iterator[str]:
    """For the methods. Nothing if all runs were imported."""
    made = [(tuning, budgets) for tuning, budgets in tunings(results) if tuning.algorithms]
    if not made:
        runs = (run for part in results.budgets.values() for run in part.record.runs)
        if any(run.imported is None and run.algorithm in results.record.contenders for run in runs):
            yield "The study tuned no algorithm: each ran with the settings given, or its defaults."
        return
    tuning, record = made[-1][0], results.at(made[-1][1][-1]).record
    names, problems = [its.label for its in tuning.algorithms], tuning.problems
    yield (
        f"The study tuned {listed(names)}{_when(results)}, with {_effort(results)} on "
        f"{counted(len(problems), 'training problem')} ({listed(problems)})."
    )
    for scoring in dict.fromkeys(its.scoring for its, _ in made):
        yield f"In training, {scoring[:1].lower()}{scoring[1:]}"
    yield (
        "Optuna's tree-structured Parzen estimator proposed settings, which raced against each "
        "other and the defaults by sequential halving: after each round of training problems, the "
        "worse half was dropped. Some of the runs then measured the winner's gain over the "
        "defaults on fresh seeds. No training run enters the results."
    )
    shared = tuning.test_problems
    yield f"{_overlap(shared)}." if shared else "No test problem was a training problem."
    values = sum(len(tuned.ranges) for its, _ in made for tuned in its.algorithms)
    if values <= _MOST_VALUES:
        for its, budgets in made:
            where = f" for {budgets_text(budgets)}" * (len(made) > 1)
            yield f"The settings chosen{where} are: {'; '.join(map(_chosen, its.algorithms))}."
    yield "tuning.csv has the ranges, and the settings with all their digits."
    if others := untuned(record)[0]:
        yield f"Not tuned, and run with the settings given or the defaults: {listed(others)}."


def _chosen(tuned: TunedAlgorithm) -> str:
    values = ", ".join(f"{name} = {setting_text(its)}" for name, its in tuned.chosen.items())
    return f"for {tuned.label}, {'the defaults' if tuned.kept_defaults else values}"
