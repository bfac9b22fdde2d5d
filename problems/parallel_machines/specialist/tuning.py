"""The search's constants, chosen on generated instances."""

from typing import NamedTuple

from mobench.problems.parallel_machines.compiled.instance_arrays import END, Shop


class Style(NamedTuple):
    """Of ruin and recreate. A share is that of the steps, or of the strings."""

    exchanges: int
    """How many are tried between two steps."""
    strings: int = 4
    """The most in one step."""
    string: int = 3
    """The most jobs in a string that goes back job by job."""
    block: int = 12
    """The most in one that goes back whole."""
    blocks: float = 0.3
    """The share that go back whole."""
    seams: int = 3
    """Each end of those is at the longest of so many setups."""
    focus: float = 0.0
    """The share that begin on the machine that ends last."""
    partner: float = 0.6
    """The share that lie after a job which suits one that is out already."""
    near: float = 0.7
    """The share of the others that run at about the time of the first."""
    wide: float = 0.1
    """The share that try all machines, and not only those that have lost jobs."""
    barred: float = 0.5
    """The share whose first piece may not go back to where it was."""
    blink: float = 0.01
    """The share of positions that are passed over."""


class Mix(NamedTuple):
    """Of the exchanges, mostly as shares of them."""

    single: float = 0.3
    """Blocks of one job."""
    length: float = 3.0
    """About the mean of the other blocks."""
    swap: float = 0.55
    """The second block is not empty."""
    even: float = 0.5
    """It is then as long as the first."""
    follow: float = 0.6
    """The first block goes after a job that suits it, and not to about its own place."""
    reach: float = 2.0
    """The standard deviation from that place."""
    tails: float = 0.1
    """Identical machines exchange all the rest of their jobs."""
    runs: float = 0.25
    """The blocks reach from one long setup to the next."""


class Tuning(NamedTuple):
    """Lengths are in sweeps, of one evaluation for each job and position."""

    style: Style
    mix: Mix = Mix()
    long: float = 1000
    """The length of an epoch that can rebuild the schedule."""
    epochs: int = 40
    """Once a run has room for so many of those, they get longer."""
    short: float = 30
    """That of one which only adapts it to other weights."""
    deep: float = 0.6
    """The share of the run for long epochs, with several objectives."""
    polish: float = 0.15
    """The share for the last ones, which each start from any member of the archive."""
    lean: float = 0.06
    """The weight of the other objectives in an epoch for one."""
    hot: float = 1.1
    cold: float = 0.3
    """A long epoch's temperatures, as multiples of the price of a job's waste."""
    reheat: float = 2.5
    """A later epoch starts up to so many times hotter than 0.7 of that."""
    depth: float = 0.35
    """An epoch is hotter or cooler by this power of its length."""
    quench: float = 0.15
    """The last share of an epoch, in which the temperature falls tenfold more."""
    thrift: float = 0.1
    """What due dates add to the price of a machine's end, which makes room for later moves."""
    lax: float = 0.05
    strict: float = 3.0
    """The price of overtime as a multiple of that of the end, as an epoch starts and ends."""
    ambition: tuple[float, float] = (0.7, 0.7)
    """Where the cap lies from the best makespan to the mean end, at first and from halfway."""
    toll: float = 0.1
    """By how much a stage raises the prices of a machine that is past the cap."""


LOADS = Tuning(
    Style(exchanges=0, focus=0.4, partner=0.3, wide=0.7),
    long=1500,
    hot=2.0,
    cold=1.05,
    reheat=1.6,
    quench=0.1,
    lax=2.0,
    strict=2.0,
    ambition=(0.5, 0.0),
    toll=0.2,
)
"""For the makespan alone, on unrelated machines without release dates."""


def tuning_for(shop: Shop) -> Tuning:
    # A step of ruin and recreate takes longer with more jobs, and an exchange does not.
    style = Style(exchanges=max(80, len(shop.family) // 2))
    if len(shop.objectives) > 1:
        return Tuning(style)
    if shop.objectives[0] != END and len(shop.processing) == 1:
        # One machine's order freezes into one of many deep optima, so many cool tries do better.
        return Tuning(style, long=400, epochs=200, hot=0.8)
    loads = shop.objectives[0] == END and not (shop.release.any() or are_identical(shop))
    return LOADS if loads else Tuning(style, long=2000)


def are_identical(shop: Shop) -> bool:
    """Whether a block of jobs takes equally long on all machines."""
    return not ((shop.processing != shop.processing[0]).any() or shop.matrix_row.any())
