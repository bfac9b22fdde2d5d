"""Compares two evaluations of the same solutions, and names one on which they differ."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pymoo.core.individual import calc_cv

from mobench.compiling.arrays import Floats
from mobench.execution.inspection import Broken
from mobench.registry.names import describe

AS_IN_A_RUN = 1e-9
"""The relative difference that a study allows when it evaluates a run's front again."""

ROUNDING = 1e-5
"""Python adds single-precision numbers in single precision, where compiled code widens them."""


def scores(problem: Any, X: Any) -> Floats:
    """By pymoo's `evaluate`: for each row the objectives, and then the total violation."""
    F, G, H = problem.evaluate(X, return_values_of=["F", "G", "H"])
    return np.column_stack([F, calc_cv(G, H) if problem.n_constr else np.zeros(len(X))])


def failed(values: Floats) -> np.ndarray:
    return np.asarray(~np.isfinite(values[:, :-1]).all(axis=1) | np.isnan(values[:, -1]))


def first_difference(one: Floats, other: Floats, tolerance: float) -> int | None:
    """The row. Near 0, the tolerance is taken of a thousandth of the column's usual size."""
    sizes = np.median(np.abs(np.nan_to_num(other, posinf=0, neginf=0)), axis=0)
    close = np.isclose(one, other, rtol=tolerance, atol=tolerance * np.maximum(sizes, 1) / 1000)
    rows = np.flatnonzero(~(close.all(axis=1) | (failed(one) & failed(other))))
    return int(rows[0]) if len(rows) else None


def require_same(X: Any, ways: dict[str, Floats], tolerance: float, advice: str = "") -> None:
    """`ways` has the two evaluations, by the words that tell them apart."""
    one, other = ways.values()
    if (row := first_difference(one, other, tolerance)) is not None:
        both = " but ".join(f"{as_text(values[row])} {way}" for way, values in ways.items())
        raise Broken(f"x = {shown(X[row])} gives {both}{advice and '; '}{advice}")


def as_text(values: Floats) -> str:
    objectives = ", ".join(f"{value:.15g}" for value in values[:-1])
    return f"({objectives})" + (f" with violation {values[-1]:.15g}" if values[-1] else "")


def shown(x: Any) -> str:
    """In full, so that it can be pasted into a test."""
    return repr(x.tolist() if isinstance(x, np.ndarray) else x)


@contextlib.contextmanager
def blaming(place: Callable[[], str]) -> Iterator[None]:
    """Say where an error came about."""
    try:
        yield
    except Broken:
        raise
    except Exception as error:
        raise Broken(f"{place()} raises {describe(error)}") from error


def blaming_solution(x: Any) -> contextlib.AbstractContextManager[None]:
    return blaming(lambda: f"x = {shown(x)}")


def require_unchanged(x: np.ndarray, after: np.ndarray) -> None:
    if not np.array_equal(x, after):
        raise Broken(f"it changes x = {shown(x)} into {shown(after)}; work on a copy")


def remarks_on(values: Floats) -> list[str]:
    lost = failed(values)
    if lost.all():
        raise Broken("no solution has finite objectives and a violation that is a number")
    remarks = []
    if lost.any():
        remarks.append(f"{lost.sum():,} of {len(lost):,} evaluations gave NaN or infinity.")
    if (values[~lost, -1] > 0).all():
        remarks.append("No solution tried was feasible. A constraint holds at 0 or below.")
    return remarks
