"""The reference directions of an algorithm that spreads its population along them."""

from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.search import parameters
from mobench.search.weights import lattice_within

_USUAL_COUNT = 100


def checked_directions(ref_dirs: Any) -> Floats | int | None:
    """For a constructor: `ref_dirs` as a matrix with a direction in each row, a count or None."""
    if not isinstance(ref_dirs, list | tuple | np.ndarray):
        return parameters.optional(parameters.count, "ref_dirs", ref_dirs)
    try:
        rows = np.array(ref_dirs, dtype=float, order="C")
    except (TypeError, ValueError):
        rows = np.empty(0)
    if rows.ndim != 2 or not rows.size:
        raise InputError("ref_dirs must be a count, or rows with a number for each objective")
    sound = np.isfinite(rows).all(axis=1) & (rows >= 0).all(axis=1) & rows.any(axis=1)
    if not sound.all():
        raise InputError(
            "a row of ref_dirs must have finite numbers, none negative and not all 0, "
            f"unlike {rows[~sound][0].tolist()}"
        )
    return rows


def directions_for(ref_dirs: Floats | int | None, pop_size: int | None, n_obj: int) -> Floats:
    """The given rows, or the finest lattice within their count, or `pop_size`, or 100."""
    if isinstance(ref_dirs, np.ndarray):
        if ref_dirs.shape[1] != n_obj:
            raise InputError(f"ref_dirs needs {n_obj} numbers in each row, one an objective")
        return ref_dirs
    if ref_dirs is not None:
        parameters.count("ref_dirs", ref_dirs, least=n_obj)
    count = ref_dirs or pop_size or _USUAL_COUNT
    # One objective has one direction, which would make a population of one.
    return lattice_within(count, n_obj) if n_obj > 1 else np.ones((count, 1))


def topped_up(directions: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Exactly `count` directions: each new one is the farthest from the rest, of a random pool."""
    if len(directions) >= count:
        return directions[:count]
    pool = rng.dirichlet(np.ones(directions.shape[1]), size=10 * count)
    rows, gaps = list(directions), np.full(len(pool), np.inf)
    for row in range(count):
        if row == len(rows):
            rows.append(pool[gaps.argmax()])
        gaps = np.minimum(gaps, np.linalg.norm(pool - rows[row], axis=1))
    return np.array(rows)
