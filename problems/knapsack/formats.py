"""The format of Lopes's mobkp-instances: sizes, capacity, items, and perhaps the exact front."""

from pathlib import Path

from mobench import InputError
from mobench.modelling import NumberLines
from mobench.problems.knapsack.instance import (
    MOST_ITEMS,
    MOST_OBJECTIVES,
    MOST_TOTAL,
    MOST_VALUE,
    Instance,
)

MOST_POINTS = 1_000_000


def read_instance(path: Path) -> Instance:
    lines = NumberLines(path)
    items, objectives = lines.row("the numbers of items and objectives", 2, MOST_ITEMS, least=1)
    if objectives > MOST_OBJECTIVES:
        raise lines.error(
            f"{objectives} objectives, and the most is {MOST_OBJECTIVES}; the items come first"
        )
    capacity = lines.number("the capacity", MOST_TOTAL)
    rows = [
        lines.row(
            f"the weight and profits of item {item + 1} of {items}", 1 + objectives, MOST_VALUE
        )
        for item in range(items)
    ]
    front = _front(lines, items, objectives)
    weights, profits = [row[0] for row in rows], [row[1:] for row in rows]
    try:
        return Instance(weights, profits, capacity, front or None, path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _front(lines: NumberLines, items: int, objectives: int) -> list[list[int]]:
    if lines.at_end():
        return []
    size = lines.number(f"the size of the front, which follows item {items},", MOST_POINTS)
    front = [
        lines.row(f"point {point + 1} of {size} of the front", objectives, MOST_TOTAL)
        for point in range(size)
    ]
    lines.finish(f"the front's {size} points")
    return front
