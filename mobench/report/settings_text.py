"""Parameters' values and ranges, as a study file would write them."""

from collections.abc import Mapping
from typing import Any

from mobench.report.rounding import listed


def setting_text(value: Any, digits: int = 4) -> str:
    """A real number is rounded.

    >>> [setting_text(its) for its in (0.123456, 20000, 12345.6, True, None, "weak")]
    ['0.1235', '20000', '12350', 'true', 'unset', 'weak']
    """
    if value is None:  # "none" would read as no mutation, say, where it means the usual one
        return "unset"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):.15g}"
    return str(value)


def range_text(its: Any) -> str:
    """Bounds and choices keep all their digits.

    >>> range_text({"low": 10, "high": 200, "log": True}), range_text([False, True])
    ('10 to 200, log scale', 'false or true')
    """
    if not isinstance(its, Mapping):
        return listed([setting_text(choice, 15) for choice in its], "or")
    span = f"{setting_text(its['low'], 15)} to {setting_text(its['high'], 15)}"
    span += f" times {its['times']}" if its.get("times") else ""
    return span + ", log scale" * bool(its.get("log"))
