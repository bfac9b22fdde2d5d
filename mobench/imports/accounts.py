"""States the role that each column and each line was given."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mobench.store.records import HOW_READ

_LINES = {
    "header": "header{s}",
    "comment": "ignored comment{s}",
    "title": "ignored title{s}",
    "point": "point{s}",
    "values": "row{s} of indicator values",
    "direction": "direction{s}",
    "other budget": "row{s} of other budgets left out",
    "infeasible": "infeasible point{s} left out",
    "pruned": "pruned trial{s} left out",
    "failed": "failed trial{s} left out",
    "unfinished": "unfinished trial{s} left out",
}
_MOST_FILES, _MOST_COLUMNS = 3, 12


@dataclass(frozen=True, eq=False)
class Account:
    path: Path
    format: str
    columns: tuple[tuple[str, str], ...]
    """Each one's role and title."""
    lines: Counter[str]
    remarks: tuple[str, ...] = ()


def how_read(accounts: Iterable[Account], skipped: Sequence[Path] = ()) -> tuple[str, ...]:
    """One note for the files that were read alike."""
    groups: dict[object, list[Account]] = {}
    for account in accounts:
        groups.setdefault((account.format, account.columns), []).append(account)
    notes = [_note(group) for group in groups.values()]
    if skipped:
        notes.append(
            f"{HOW_READ}{_files(skipped)}: nothing. Skipped as variables, copies or other files."
        )
    return tuple("".join(c if c.isprintable() else ascii(c)[1:-1] for c in its) for its in notes)


def _note(group: list[Account]) -> str:
    titles: dict[str, list[str]] = {}
    for role, title in group[0].columns:
        titles.setdefault(role, []).append(title)
    columns = "; ".join(f"{role}: {_span(its)}" for role, its in titles.items())
    total = sum((account.lines for account in group), Counter[str]())
    lines = (
        f"{total[role]:,} {words.format(s='s' * (total[role] != 1))}"
        for role, words in _LINES.items()
        if total[role]
    )
    remarks = list(dict.fromkeys(remark for account in group for remark in account.remarks))
    if len(remarks) > _MOST_COLUMNS:
        remarks[_MOST_COLUMNS:] = [f"and {len(remarks) - _MOST_COLUMNS:,} more such remarks"]
    return (
        f"{HOW_READ}{_files([account.path for account in group])}, as {group[0].format}. "
        + f"Columns: {columns}. " * bool(columns)
        + f"Lines: {'; '.join([', '.join(lines) or 'no point', *remarks])}."
    )


def _span(titles: list[str]) -> str:
    if len(titles) > _MOST_COLUMNS:
        return f"{', '.join(titles[:3])}, ..., {titles[-1]} ({len(titles):,} columns)"
    return ", ".join(titles)


def _files(paths: Sequence[Path]) -> str:
    distinct = list(dict.fromkeys(paths))
    alike = len({path.name for path in distinct}) < len(distinct)
    names = ["/".join(path.parts[-3:]) if alike else path.name for path in distinct[:_MOST_FILES]]
    rest = len(distinct) - len(names)
    return ", ".join(names) + f" and {rest:,} more" * bool(rest)
