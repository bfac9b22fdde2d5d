"""Makes runs of a grid whose columns have their roles, and accounts for every row."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mobench.errors import unknown
from mobench.imports.accounts import Account
from mobench.imports.budget_rows import rows_at_budget
from mobench.imports.choices import Choices
from mobench.imports.column_names import is_optuna
from mobench.imports.file_contents import Found, FoundRun, numbered_objectives
from mobench.imports.grids import Codes, Grid, grouped
from mobench.imports.left_out import TRUTHS, Mask, kept_rows
from mobench.imports.roles import VIOLATIONS, Roles, roles_of
from mobench.indicators.points import Points
from mobench.results.catalogue import indicator_name

# What mobench's own CSV files put before text that looks like a formula.
_GUARD = re.compile(r"^'(?='*[=+\-@])")

Key = tuple[str | None, str | None, int | None]


def read_grid(grid: Grid, choices: Choices) -> Found:
    roles, lines = roles_of(grid, choices), Counter(grid.lines)
    if roles.objectives:
        found = Found(_fronts(grid, roles, choices, lines))
    elif roles.places("direction"):
        found = Found(directions=dict(_directions(grid, roles)))
        lines["direction"] += len(found.directions)
    else:
        found = Found(_summary(grid, roles, choices, lines))
    kind, remarks = grid.format, grid.remarks
    if is_optuna([column.name for column in grid.columns]):
        kind = "Optuna's trials"
        taken = "the problem's" if choices.in_study else "minimised, unless --maximise names them"
        remarks += (
            f"a trial is a point; the file has no directions, so they are taken as {taken}",
        )
    found.accounts.append(Account(grid.path, kind, _stated(grid, roles), lines, remarks))
    return found


def _stated(grid: Grid, roles: Roles) -> tuple[tuple[str, str], ...]:
    """Each column's role and title, with the objectives first and in their order."""
    others = (place for place in range(len(roles.of)) if place not in roles.objectives)
    stated = []
    for place in (*roles.objectives, *others):
        role, (name, _, maximised) = roles.of[place], grid.columns[place]
        title = (f'"{name}"' if name.isdigit() else name) if name else f"column {place + 1}"
        title += " (maximised)" * bool(maximised and role == "objective")
        title += " (feasible up to 0)" * (role == "inequality")
        stated.append(("violation" if role in VIOLATIONS else role, title))
    return tuple(stated)


def _fronts(grid: Grid, roles: Roles, choices: Choices, lines: Counter[str]) -> list[FoundRun]:
    values = grid.numbers(roles.objectives)
    asked = rows_at_budget(grid, roles.places("budget"), choices, len(values), lines)
    kept = kept_rows(grid, roles, asked, lines)
    columns = [grid.columns[place] for place in roles.objectives]
    names = tuple(column.name or "" for column in columns)
    named = all(names) and not all(map(str.isdigit, names))
    groups = list(_groups(grid, roles, choices, asked))
    widths = (
        _widths(grid, roles, groups, values) if names == numbered_objectives(len(names)) else {}
    )
    runs = []
    for key, rows in groups:
        width, its = widths.get(key[1], len(names)), rows[kept[rows]]
        points = values[:, :width] if len(its) == len(values) else values[its, :width]
        if not np.isfinite(points).all():
            row, column = np.argwhere(~np.isfinite(points))[0]
            raise grid.bad_number(its[row], roles.objectives[column])
        run = FoundRun(grid.path, *key, points, names[:width] if named else None)
        run.maximised = tuple(column.maximised for column in columns[:width])
        runs.append(run)
    return runs


def _widths(
    grid: Grid, roles: Roles, groups: list[tuple[Key, Codes]], values: Points
) -> dict[str | None, int]:
    """In fronts.csv, a problem with fewer objectives than another leaves the rest empty."""
    widths: dict[str | None, int] = {}
    if roles.places("problem") and np.isnan(values[:, -1]).any():
        filled = np.column_stack([grid.filled(place) for place in roles.objectives])
        for (_, problem, _), rows in groups:
            last = np.flatnonzero(filled[rows].any(axis=0)).max(initial=0)
            widths[problem] = max(widths.get(problem, 1), int(last) + 1)
    return widths


def _summary(grid: Grid, roles: Roles, choices: Choices, lines: Counter[str]) -> list[FoundRun]:
    """With a row a value, or a column an indicator."""
    places = roles.places("indicator value") or roles.places("indicator")
    values, runs = grid.numbers(places), []
    for row, column in np.argwhere(np.isnan(values))[:1]:
        raise grid.bad_number(row, places[column])
    long = _labels(grid, roles, "indicator name")
    ours = {name: indicator_name(name) for name in (long[0] if long else map(grid.title, places))}
    asked = rows_at_budget(grid, roles.places("budget"), choices, len(values), lines)
    for key, rows in _groups(grid, roles, choices, asked):
        runs.append(run := FoundRun(grid.path, *key))
        for row in rows.tolist():
            for place, value in zip(places, values[row].tolist(), strict=True):
                theirs = long[0][long[1][row]] if long else grid.title(place)
                if ours[theirs] in run.values:
                    remedy = ", or if these are fronts, name their columns with --objectives"
                    remedy = "give each run its own number" + remedy * (not long)
                    raise grid.fault(row, f"repeats a run's {theirs!r}; {remedy}")
                run.values[ours[theirs]] = value
    lines["values"] += int(asked.sum())
    return runs


def _directions(grid: Grid, roles: Roles) -> Iterator[tuple[str, bool]]:
    names, answers = (
        _labels(grid, roles, "indicator name"),
        grid.labels(roles.of.index("direction")),
    )
    assert names is not None
    for row, (name, code) in enumerate(zip(names[1], answers.codes, strict=True)):
        if (answer := answers.texts[code].lower()) not in TRUTHS:
            raise grid.fault(row, f"has an {unknown('answer', answer, ('true', 'false'))}")
        yield indicator_name(names[0][name]), TRUTHS[answer]


def _groups(grid: Grid, roles: Roles, choices: Choices, asked: Mask) -> Iterator[tuple[Key, Codes]]:
    """Each run's rows, of those that were `asked` for."""
    labels = [_labels(grid, roles, role) for role in ("algorithm", "problem")]
    numbers = _run_numbers(grid, roles)
    if numbers is None and choices.run is None:
        numbers = grid.sets()
    columns = [its[1] for its in labels if its] + ([] if numbers is None else [numbers])
    every = np.flatnonzero(asked)
    if not (columns and len(every)):
        yield grid.named, every
        return
    codes = grouped([column[every] for column in columns], len(every))
    ends = np.cumsum(np.bincount(codes))[:-1]
    for rows in np.split(every[np.argsort(codes, kind="stable")], ends):
        algorithm, problem = (its and its[0][its[1][rows[0]]] for its in labels)
        run = grid.named[2] if numbers is None else int(numbers[rows[0]])
        yield (algorithm or grid.named[0], problem or grid.named[1], run), rows


def _labels(grid: Grid, roles: Roles, role: str) -> tuple[list[str], Codes] | None:
    if role not in roles.of:
        return None
    texts, codes = grid.labels(roles.of.index(role))
    if "" in texts:
        row = int(np.argmax(codes == texts.index("")))
        raise grid.fault(row, f"names no {role.split()[0]}; fill it in on every line")
    names = [unicodedata.normalize("NFC", _GUARD.sub("", its)) for its in texts]
    first: dict[str, int] = {}
    alike = [first.setdefault(name, code) for code, name in enumerate(names)]
    return names, np.array(alike, dtype=np.int64)[codes]


def _run_numbers(grid: Grid, roles: Roles) -> NDArray[np.int64] | None:
    if "run" not in roles.of:
        return None
    (texts, codes), numbers = grid.labels(roles.of.index("run")), []
    for code, cell in enumerate(texts):
        try:
            value = float(cell.replace(",", "."))
        except ValueError:
            value = np.nan
        if not (value.is_integer() and 0 <= value < 2**53):
            row = int(np.argmax(codes == code))
            raise grid.fault(row, f"has {cell[:40]!r} for the run; give a whole number, 0 or more")
        numbers.append(int(value))
    return np.array(numbers, dtype=np.int64)[codes]
