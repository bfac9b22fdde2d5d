"""The variants that `params` and `grid` describe."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

from mobench.errors import InputError
from mobench.study import grid_labels

MOST_VARIANTS = 1000


def variants(
    params: Mapping[str, Any], grid: Mapping[str, list[Any]]
) -> Iterator[tuple[dict[str, Any], tuple[str, ...]]]:
    """The parameters of each, and the settings that tell its label from the others'."""
    for name in (name for name in grid if name in params):
        raise InputError(f"{name} is in both params and grid; keep one")
    count = math.prod(map(len, grid.values()))
    if count > MOST_VARIANTS:
        raise InputError(f"grid: {count:,} variants; at most {MOST_VARIANTS:,} are supported")
    texts = grid_labels.settings(grid)
    rows = itertools.product(*grid.values()), itertools.product(*texts.values())
    for values, settings in zip(*rows, strict=True):
        yield {**params, **dict(zip(grid, values, strict=True))}, settings
