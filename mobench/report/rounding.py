"""Numbers as text, rounded no further than keeps different values different."""

import math
from collections.abc import Sequence

# Values that are not noise differ within 13 digits (see `statistics.samples.TOLERANCE`).
_MOST_DIGITS = 14


def distinctly(values: Sequence[float], digits: int, landmarks: Sequence[float] = ()) -> list[str]:
    """Round to `digits` significant digits, or to more if two values would otherwise look equal.

    Nor may a value look equal to a landmark, such as a ratio of 1, unless it is.
    """
    values = [float(f"{value:.{_MOST_DIGITS}g}") for value in values]
    different = {*values, *landmarks}
    for enough in range(digits, _MOST_DIGITS + 1):
        if len({float(rounded(value, enough)) for value in different}) == len(different):
            break
    return [rounded(value, enough) for value in values]


def rounded(value: float, digits: int) -> str:
    """Trailing zeros show that a value was rounded. Whole parts are never rounded."""
    if math.isinf(value):
        return str(value)
    if value == int(value) and abs(value) < 1e15:
        return str(int(value))
    if 1 <= abs(value) < 1e15:
        digits = max(digits, len(str(int(abs(value)))) + 1)
    return min(f"{value:#.{digits}g}", repr(float(value)), key=len)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def some(words: Sequence[str], most: int) -> str:
    """A list that counts what is past `most`."""
    if len(words) <= most + 1:
        return listed(words)
    return listed([*words[:most], f"{len(words) - most:,} more"])


def p_text(p_value: float, *landmarks: float) -> str:
    """Two digits, or as many as show on which side of alpha it lies."""
    return distinctly([max(p_value, 1e-300)], 2, landmarks)[0]


def percent(share: float, certain: bool = True) -> str:
    """Never rounded to 0% or 100%. A share that is not `certain` is never either."""
    if not 0.005 < share < 0.995 and not (certain and share in (0, 1)):
        return ">99%" if share > 0.5 else "<1%"
    return f"{share:.0%}"
