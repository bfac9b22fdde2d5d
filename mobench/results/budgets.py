"""How the results of a study's several budgets are put together, and how one is picked out."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from mobench.errors import InputError

if TYPE_CHECKING:
    from mobench.results.scored_study import ScoredStudy

AskedBudget = int | Mapping[str, float] | str
"""Evaluations, a table such as `{"seconds": 1}`, or words such as "50,000 evaluations"."""

Whole = TypeVar("Whole", bound="ScoredStudy")
Value = TypeVar("Value")


def of_all_budgets(frame: Callable[[Whole], pd.DataFrame]) -> Callable[[Whole], pd.DataFrame]:
    """Makes a property that is written for one budget give the rows of all."""

    @wraps(frame)
    def every(results: Whole) -> pd.DataFrame:
        if len(results.budgets) == 1:
            return frame(results)
        return stacked({key: getattr(its, frame.__name__) for key, its in results.budgets.items()})

    return every


def of_last_budget(value: Callable[[Whole], Value]) -> Callable[[Whole], Value]:
    """Makes a property that is written for one budget give the last one's value."""

    @wraps(value)
    def last(results: Whole) -> Value:
        *earlier, final = results.budgets.values()
        return getattr(final, value.__name__) if earlier else value(results)

    return last


def stacked(frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One under another, after a `budget` column. An empty frame has no say in the types."""
    filled = {key: frame for key, frame in frames.items() if len(frame)} or frames
    return pd.concat(filled, names=["budget"]).reset_index("budget").reset_index(drop=True)


def amount_and_unit(words: str) -> tuple[str, str]:
    """The unit is in the plural.

    >>> amount_and_unit("1 second")
    ('1', 'seconds')
    """
    amount, _, unit = words.partition(" ")
    return amount, unit.removesuffix("s") + "s"


def named_budget(asked: object, budgets: Sequence[str]) -> str:
    """Which of the budgets is meant: by its words, its evaluations, or a table as in a study.

    >>> named_budget({"seconds": 0.5}, ["50,000 evaluations", "0.5 seconds"])
    '0.5 seconds'
    """
    if isinstance(asked, str) and asked in budgets:
        return asked
    table: Mapping[str, Any] = asked if isinstance(asked, Mapping) else {"evaluations": asked}
    for unit, number in table.items() if len(table) == 1 else ():
        if isinstance(number, Real) and not isinstance(number, bool):
            for words in budgets:
                if amount_and_unit(words) == (f"{float(number):,.15g}", unit):
                    return words
    choices = ", ".join(map(_as_asked, budgets))
    raise InputError(f"these results have no budget {asked!r}; choose from {choices}")


def _as_asked(words: str) -> str:
    amount, unit = amount_and_unit(words)
    number = amount.replace(",", "_")
    return {"evaluations": number, "seconds": f'{{"seconds": {number}}}'}.get(unit, repr(words))
