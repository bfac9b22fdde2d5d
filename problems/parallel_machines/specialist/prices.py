"""The one number that the search lowers: a sum over jobs and machines, whatever the objectives."""

from typing import Any, NamedTuple

from mobench.modelling import kernel, larger


class Prices(NamedTuple):
    """Each is for one tick. A greatest value is no sum, so its excess over a cap stands for it."""

    end: float = 0.0
    overtime: float = 0.0
    """Of a machine's end past `end_cap`."""
    end_cap: float = 0.0
    tardiness: float = 0.0
    weighted: float = 0.0
    overdue: float = 0.0
    """Of a job's tardiness past `tardiness_cap`."""
    tardiness_cap: float = 0.0
    tardy: float = 0.0
    """Of one late job."""
    completion: float = 0.0
    setup: float = 0.0
    timed: bool = True
    """False if a machine's price follows from its sums of setups and of processing times."""
    rare: bool = True
    """False if `overdue`, `tardy` and `completion` are 0."""


@kernel
def job_price(prices: Prices, rate: float, due: float, end: float) -> tuple[float, float]:
    """What a job costs if it ends then, and for each tick more. `rate` is that of its tardiness."""
    slope = rate if end > due else 0.0
    price = slope * (end - due)
    if prices.rare:
        excess = end - due - prices.tardiness_cap
        price += prices.overdue * larger(excess, 0.0) + prices.completion * end
        price += prices.tardy if end > due else 0.0
        slope += prices.completion + (prices.overdue if excess > 0 else 0.0)
    return price, slope


@kernel
def end_price(prices: Prices, machine: Any, end: float) -> float:
    overtime = larger(end - prices.end_cap, 0.0)
    return float(machine["toll"] * (prices.end * end + prices.overtime * overtime))
