"""The names of a study's files, which are safe on Linux, macOS and Windows whatever the labels."""

import hashlib
import re
import unicodedata
from collections import Counter

from mobench.results.catalogue import STAND_IN, VOLUMES, chosen_indicators
from mobench.store.records import StudyRecord, each_budget

CSV_FRAMES = (
    *("runs", "fronts", "metrics", "coverage", "tests", "ranks", "provenance"),
    *("summary", "effects", "best", "friedman", "across"),
)
TUNING_FRAMES = ("tuning", "trials")
REPORT, LATEX, WORKBOOK = "report.html", "tables.tex", "tables.xlsx"
OVERVIEW, BUDGETS, TUNING = "study/findings", "study/budgets", "study/tuning"
QUALITY = "study/quality"

_PROBLEM_FIGURES = ("fronts", "attainment", "differences", "boxplots", "convergence")
_LONGEST_STEM = 60
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def output_names(record: StudyRecord) -> list[str]:
    """Every relative POSIX path that may be written for the study. It needs no runs."""
    names = [f"{frame}.csv" for frame in csv_frames(record)]
    names += [REPORT, LATEX, WORKBOOK, *table_files(OVERVIEW), *figure_files(QUALITY, "targets")]
    names += [*(table_files(TUNING) if _is_tuned(record) else ()), *_budget_files(record)]
    for stem in indicator_stems(record).values():
        names += [*table_files(stem), *figure_files(stem, "ranks")]
        names += table_files(pairs_stem(stem))
    for stem in problem_stems(record).values():
        names += table_files(stem)
        names += [name for kind in _PROBLEM_FIGURES for name in figure_files(stem, kind)]
    for stem in contest_stems(record).values():
        names += table_files(stem)
        names += [
            name
            for its in problem_stems(record).values()
            for name in figure_files(f"{stem}/{its}", "best")
        ]
    return names


def csv_frames(record: StudyRecord) -> tuple[str, ...]:
    return CSV_FRAMES + TUNING_FRAMES * _is_tuned(record)


def _is_tuned(record: StudyRecord) -> bool:
    return any(its.tuning is not None for its in each_budget(record))


def _budget_files(record: StudyRecord) -> list[str]:
    if not record.other_budgets:
        return []
    pages = [OVERVIEW, *(indicator_stems(record) or problem_stems(record)).values()]
    stems = [f"{folder}/{page}" for folder in budget_stems(record).values() for page in pages]
    return [
        *(name for stem in (BUDGETS, *stems) for name in table_files(stem)),
        *(name for stem in rank_stems(record).values() for name in figure_files(stem, "budgets")),
    ]


def table_files(stem: str) -> tuple[str, str]:
    return f"tables/{stem}.md", f"tables/{stem}.tex"


def figure_files(stem: str, kind: str) -> tuple[str, str]:
    return f"figures/{stem}-{kind}.png", f"figures/{stem}-{kind}.pdf"


def problem_stems(record: StudyRecord) -> dict[str, str]:
    return _stems([problem.label for problem in record.problems])


def contest_stems(record: StudyRecord) -> dict[str, str]:
    stems = _stems([contest.title for contest in record.contests])
    return {title: f"contests/{stem}" for title, stem in stems.items()}


def indicator_stems(record: StudyRecord) -> dict[str, str]:
    """None for a study of one problem."""
    return rank_stems(record) if len(record.problems) > 1 else {}


def budget_stems(record: StudyRecord) -> dict[str, str]:
    """The folders of each budget's own tables. None for a study of one budget."""
    budgets = [its.budget for its in each_budget(record) if record.other_budgets]
    return {budget: f"budgets/{_budget_slug(budget)}" for budget in budgets}


def _budget_slug(budget: str) -> str:
    return re.sub(r"[^\w.]+", "-", budget.replace(",", ""), flags=re.ASCII)


def rank_stems(record: StudyRecord) -> dict[str, str]:
    """By indicator, for its ranks against the budget, which one problem has too."""
    return {name: f"indicators/{stem}" for name, stem in _stems(_indicator_names(record)).items()}


def _indicator_names(record: StudyRecord) -> list[str]:
    """With the one that may have to stand in for a hypervolume."""
    chosen = chosen_indicators(record)
    alone = chosen[0].name in VOLUMES and not any(its.is_a_distance for its in chosen)
    return [its.name for its in (*chosen, *[STAND_IN] * (alone and not record.reported))]


def pairs_stem(indicator_stem: str) -> str:
    """No other stem ends so; see `_stems`."""
    return f"{indicator_stem}--pairs"


def table_label(
    record: StudyRecord, indicator: str, statistic: str, control: str | None, budget: str | None
) -> str:
    """For LaTeX's \\label. Tables that differ in any argument can stand in one paper."""
    stem = _stems(_indicator_names(record))[indicator]
    parts = ["tab", _slug(record.name), stem, statistic, budget and _budget_slug(budget)]
    if control is not None and control != record.control:
        parts.append(_stems(list(record.algorithms))[control])
    return ":".join(filter(None, parts))


def _stems(labels: list[str]) -> dict[str, str]:
    """No slug holds two hyphens in a row, so a stem with a digest cannot meet one without."""
    stems = {label: _slug(label) for label in labels}
    uses = Counter(slug.lower() for slug in stems.values())
    for label, slug in stems.items():
        if not slug or uses[slug.lower()] > 1 or _WINDOWS_DEVICE.fullmatch(slug):
            digest = hashlib.sha256(label.encode(errors="surrogatepass")).hexdigest()
            stems[label] = f"{slug or 'label'}--{digest[:10]}"
    return stems


def _slug(label: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    return "-".join(re.findall(r"\w+", "".join(letters), re.ASCII))[:_LONGEST_STEM].rstrip("-")
