"""The rows that are no points of a front: unfinished trials and infeasible solutions."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from mobench.errors import unknown
from mobench.imports.grids import Grid
from mobench.imports.roles import VIOLATIONS, Roles

TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_STATES = {"pruned": "pruned", "fail": "failed", "running": "unfinished", "waiting": "unfinished"}

Mask = NDArray[np.bool_]


def kept_rows(grid: Grid, roles: Roles, asked: Mask, lines: Counter[str]) -> Mask:
    """Of the rows that were `asked` for. Counts each of those in `lines`."""
    kept = asked.copy()
    for place in roles.places("state"):
        texts, codes = grid.labels(place)
        for code, cell in enumerate(texts):
            state, rows = cell.lower().removeprefix("trialstate."), codes == code
            if state in _STATES:
                lines[_STATES[state]] += int((kept & rows).sum())
                kept &= ~rows
            elif state != "complete":
                known = [its.upper() for its in ("complete", *_STATES)]
                raise grid.fault(int(rows.argmax()), f"has an {unknown('state', cell, known)}")
    for place in roles.places(*VIOLATIONS):
        violation = _violation(grid, place, roles.of[place])
        for row in np.flatnonzero(kept & np.isnan(violation))[:1]:
            raise grid.bad_number(int(row), place)
        lines["infeasible"] += int((kept & (violation > 0)).sum())
        kept &= violation <= 0
    lines["point"] += int(kept.sum())
    return kept


def _violation(grid: Grid, place: int, role: str) -> NDArray[np.float64]:
    """Above 0 where a row is infeasible, and NaN where its cell does not tell."""
    if role in ("feasible", "infeasible"):
        texts, codes = grid.labels(place)
        truths = (
            TRUTHS.get(re.sub(r"[.,]0*(e\+0+)?$", "", its.lower().strip("[ ]"))) for its in texts
        )
        flags = [np.nan if its is None else float(its != (role == "feasible")) for its in truths]
        return np.array(flags)[codes]
    if grid.title(place).endswith(("attrs_constraints", "attrs_constraint")):
        texts, codes = grid.labels(place)
        return np.array([_greatest(its) for its in texts])[codes]
    values = grid.numbers([place])[:, 0]
    return values if role == "inequality" else np.abs(values)


def _greatest(cell: str) -> float:
    """Optuna writes a trial's constraints as one tuple or list."""
    items = cell.replace("np.float64", "").translate(str.maketrans("()[],", "     ")).split()
    try:
        return float(np.max([float(item) for item in items]))
    except ValueError:
        return np.nan
