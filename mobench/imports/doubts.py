"""Columns that have two readings: settled by their values, or refused with the option to give."""

import re

import numpy as np

from mobench.errors import InputError
from mobench.imports.choices import Choices
from mobench.imports.column_names import kind_of
from mobench.imports.grids import Codes, Grid, grouped
from mobench.tables import plain

_OWN_COLUMNS = {"schedule", "status", "proven", "evaluations"}

_ROW_NAME = re.compile(r"i|j|no|nr|num|number|row|point|sol|ind|individual|rank")


def settle_run(grid: Grid, choices: Choices, kinds: list[str]) -> None:
    """A seed numbers the runs if nothing else does. A trial may be a run or a point."""
    trials, seeds = ([p for p, k in enumerate(kinds) if k == its] for its in ("trial", "seed"))
    if "run" not in kinds and trials:
        by_trial = _groups(grid, kinds, trials[0])
        single = len(by_trial) > len(np.unique(_groups(grid, kinds))) and _is_distinct(by_trial)
        if seeds and not np.array_equal(by_trial, _groups(grid, kinds, seeds[0])):
            either = (choices.option("run", grid.title(its[0])) for its in (trials, seeds))
            raise _doubt(grid, "two columns may number the runs", " or ".join(either))
        if single and not seeds:
            name = grid.title(trials[0])
            raise _doubt(
                grid,
                f"each {name} has one row, so it may be a point or a run",
                f"{choices.option('run', 'none')} if the rows are the points of one run, or "
                f"{choices.option('run', name)} if each is a run",
            )
    for place in trials + seeds:
        other = "index" if place in trials else "ignored"
        kinds[place] = other if "run" in kinds else "run"


def check_index(grid: Grid, choices: Choices, kinds: list[str]) -> None:
    """Frames that pandas has joined repeat their index."""
    name = plain(grid.columns[0].name or "")
    is_pandas = re.fullmatch(r"|index|number|(level|unnamed) ?0", name)
    if choices.run is not None or "run" in kinds or kinds[0] != "index" or not is_pandas:
        return
    if not _is_distinct(_groups(grid, kinds, 0)):
        raise _doubt(
            grid,
            "the index in column 1 repeats, so the file may hold several runs",
            f"{choices.option('run', 'COLUMN')} for a column that numbers them, or "
            f"{choices.option('run', 'none')} for one run",
        )


def check_pooled(grid: Grid, choices: Choices, kinds: list[str]) -> None:
    """A column with no role that parts a run's rows into blocks may tell several fronts apart."""
    places = [p for p, kind in enumerate(kinds) if kind in ("free", "counter")]
    if choices.run is not None or not places or grid.columns[0].name is None:
        return
    runs = _groups(grid, kinds)
    for place in places:
        name, blocks = grid.title(place), _groups(grid, kinds, place)
        count = blocks.max(initial=0) + 1
        together = np.count_nonzero(np.diff(blocks)) + 1 == count
        if together and runs.max(initial=0) + 1 < count <= len(blocks) / 2:
            raise _doubt(
                grid,
                f"column {name} parts a run's rows, so they may be several fronts",
                f"{choices.option('run', name)} if it numbers the runs, or "
                f"{choices.option('run', _run_title(grid, kinds))} to score the rows together; "
                "or head it algorithm, or keep only the last generation",
            )


def _run_title(grid: Grid, kinds: list[str]) -> str:
    return grid.title(kinds.index("run")) if "run" in kinds else "none"


def check_violations(grid: Grid, choices: Choices, kinds: list[str]) -> None:
    """Tools differ in the sign of a constraint that is met."""
    for place, kind in enumerate(kinds):
        if kind == "constraint" or (
            kind == "total violation" and (grid.numbers([place]) < 0).any()
        ):
            name = grid.title(place)
            raise _doubt(
                grid,
                f"it is not clear which values of {name!r} are feasible",
                f"{choices.option('violation', name)} if those up to 0 are, or "
                f"{choices.option('violation', 'none')} to keep every point",
            )


def check_numbered(grid: Grid, choices: Choices, numbered: list[int], free: list[int]) -> None:
    """A lone f1 beside other numbers may be the F1 score."""
    named = any(grid.title(place).isdigit() for place in numbered)
    if (len(numbered) == 1 or named) and (others := [p for p in free if _has_numbers(grid, p)]):
        raise _which(grid, choices, others[0], sorted(numbered + others))


def seconds_as_objective(grid: Grid, choices: Choices, kinds: list[str]) -> list[int]:
    """Not in mobench's own tables, nor where it is the duration of a whole run."""
    names = {plain(column.name or "") for column in grid.columns}
    if "seconds" not in kinds:
        return []
    place, free = kinds.index("seconds"), [p for p, kind in enumerate(kinds) if kind == "free"]
    if len(free) < 2 and not (free and "proven" in names):
        return [place]
    if names & _OWN_COLUMNS:
        return []
    runs = _groups(grid, kinds)
    if not _is_distinct(runs) and np.array_equal(runs, _groups(grid, kinds, place)):
        return []
    raise _which(grid, choices, place, sorted([*free, place]))


def check_only_variables(grid: Grid, choices: Choices, free: list[int]) -> None:
    """R heads any matrix X1, X2; but x1 beside g1 is no front."""
    if len({kind_of(grid.columns[place].name) for place in free}) > 1:
        raise _which(grid, choices, free[0], free)


def check_free(grid: Grid, choices: Choices, kinds: list[str], found: list[int]) -> None:
    """The columns that are about to be objectives for want of another role."""
    if "counter" in kinds:
        raise _which(grid, choices, kinds.index("counter"), found)
    values = grid.numbers(found)
    if grid.columns[found[0]].name is not None:
        for place, column in zip(found, values.T, strict=True):
            # A column of words may part the runs, so it is not passed over unasked.
            if len(column) > 1 and np.isnan(column).all() and any(grid.labels(place).texts):
                raise InputError(
                    f"{grid.path}: {grid.title(place)!r} has no numbers; head it algorithm, "
                    f"problem or run, or pick columns with {choices.option('objectives', 'A,B')}"
                )
        named = len(found) > 2 and _ROW_NAME.fullmatch(plain(grid.title(found[0])))
        if named and _is_index(values[:, 0], values[:, 1:], _groups(grid, kinds)):
            raise _which(grid, choices, found[0], found[1:], "may be an index")
        return
    known = len(choices.objectives or choices.expected) == len(found)
    if grid.fixed or known or len(found) < 3 or len(values) < 2:
        return
    if _counts_rows(values[:, 0]) and (values[:, 1:] % 1).any():
        raise _which(grid, choices, found[0], found[1:], "counts the rows, so it may be an index")
    if _is_index(values[:, 0], values[:, 1:], _groups(grid, kinds)):
        raise _which(grid, choices, found[0], found[1:], "may be an index")
    if choices.run is None and _counts_sets(values[:, -1]) and (values[:, :-1] % 1).any():
        raise _doubt(
            grid,
            f"column {found[-1] + 1} may number the runs, or be an objective",
            f"{choices.option('run', str(found[-1] + 1))} or {choices.option('run', 'none')}",
        )


def check_lone(grid: Grid, choices: Choices, kinds: list[str], found: list[int]) -> None:
    """One objective is seldom meant: `violations`, `evaluations` or `params_m` may be a second."""
    if len(found) != 1 or "proven" in map(grid.title, range(len(kinds))):  # mobench's own table
        return
    for place, column in enumerate(grid.columns):
        its = plain(column.name or "")
        doubtful = column.role is None and re.fullmatch(r"violations|evaluations|params? .+", its)
        if doubtful and kinds[place] != "inequality":
            raise _which(grid, choices, place, sorted([*found, place]))


def _is_index(column: np.ndarray, others: np.ndarray, runs: Codes) -> bool:
    """A filtered or sorted frame keeps its row numbers: small, whole, and distinct in a run."""
    if len(column) < 4 or not np.isfinite(column).all() or not (others % 1 > 0).any():
        return False
    small = column.min() >= 0 and column.max() < 10 * len(column) and not (column % 1).any()
    return bool(small) and _is_distinct(grouped([runs, column], len(column)))


def _counts_rows(column: np.ndarray) -> bool:
    starts = (0, 1) if len(column) > 3 else (0,)
    return column[0] in starts and bool((np.diff(column) == 1).all())


def _counts_sets(column: np.ndarray) -> bool:
    steps = np.diff(column)
    rises = np.count_nonzero(steps)
    return bool(np.isin([column[0], *steps], (0, 1)).all() and 0 < rises < len(steps) / 2)


def _has_numbers(grid: Grid, place: int) -> bool:
    return not np.isnan(grid.numbers([place])).all()


def _groups(grid: Grid, kinds: list[str], *more: int) -> Codes:
    places = [p for p, kind in enumerate(kinds) if kind in ("algorithm", "problem", "run")]
    codes = [grid.labels(place).codes for place in (*places, *more)]
    return grouped(codes, len((codes or [grid.labels(0).codes])[0]))


def _is_distinct(groups: Codes) -> bool:
    return bool(groups.max(initial=-1) + 1 == len(groups))


def _doubt(grid: Grid, doubt: str, options: str) -> InputError:
    return InputError(f"{grid.path}: {doubt}; give {options}")


def _which(
    grid: Grid,
    choices: Choices,
    place: int,
    likely: list[int],
    why: str = "may be an objective, or not",
) -> InputError:
    titles = (grid.title(its) for its in likely)
    headed = grid.columns[likely[0]].name is not None
    words = (f"f{int(word) + 1}" if headed and word.isdecimal() else word for word in titles)
    option = choices.option("objectives", ",".join(words))
    return _doubt(grid, f"column {grid.title(place)} {why}", f"the objectives, such as {option}")
