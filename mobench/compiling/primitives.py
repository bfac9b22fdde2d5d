"""Quicker forms of small operations, for compiled code."""

from typing import Any

import numpy as np

from mobench.compiling.compilation import kernel


@kernel
def larger(one: float, other: float) -> float:
    """One instruction, where `max` takes several to mind NaN."""
    return one if one > other else other


@kernel
def random_index(size: int, rng: np.random.Generator) -> int:
    """Uniform on 0 to size - 1; eight times quicker than `rng.integers`."""
    return int(rng.random() * size)


@kernel
def copy_into(target: Any, source: Any) -> None:
    """`target[:] = source`, for which compiled code might create an array."""
    for i in range(min(len(target), len(source))):
        target[i] = source[i]
