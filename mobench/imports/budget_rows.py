"""Picks one budget's rows from the files of a study that has several, so that none are mixed."""

import re
import shlex
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from mobench.errors import InputError
from mobench.imports.choices import Choices
from mobench.imports.grids import Grid
from mobench.tables import plain

_BUDGET = re.compile(r"(\d[\d,_]*(?:\.\d*)?(?:e[+-]?\d+)?) ?(?:(evaluation|second)s?)?")


def names_budgets(grid: Grid, place: int) -> bool:
    """Only as a study writes them: a `budget` of bare numbers may be an objective."""
    if plain(grid.columns[place].name or "") != "budget":
        return False
    return all(_parts(text)[1] for text in grid.labels(place).texts)


def rows_at_budget(
    grid: Grid, places: list[int], choices: Choices, size: int, lines: Counter[str]
) -> NDArray[np.bool_]:
    """`places` are the columns that name budgets. Counts the other rows in `lines`."""
    if not (places and size):
        return np.ones(size, dtype=bool)
    texts, codes = grid.labels(places[0])
    meant = [code for code, text in enumerate(texts) if _is_meant(choices.budget, text)]
    if len(meant) != 1:
        option = f"choose one, as in --budget {shlex.quote(texts[-1])}"
        remedy = "keep the rows of one" if choices.in_study else option
        raise InputError(f"{grid.path}: it has runs at {' and at '.join(texts[:12])}; {remedy}")
    rows: NDArray[np.bool_] = codes == meant[0]
    lines["other budget"] += int((~rows).sum())
    return rows


def _is_meant(asked: str | None, text: str) -> bool:
    """The unit may be left out.

    >>> _is_meant("5e4", "50,000 evaluations"), _is_meant("1 second", "1 evaluation")
    (True, False)
    """
    amount, unit = _parts(text)
    return asked is None or _parts(asked) in ((amount, unit), (amount, None))


def _parts(text: str) -> tuple[float | None, str | None]:
    found = _BUDGET.fullmatch(text.strip().lower())
    return (float(re.sub("[,_]", "", found[1])), found[2]) if found else (None, None)
